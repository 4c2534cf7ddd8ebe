import { afterAll, beforeAll, onTestFinished } from "vitest";
import { Cluster, PASSWORD, POSTGRES } from "../../bench/standby/postgres.ts";
import { addressOf } from "../../src/adapters/postgres/address.ts";
import { Election } from "../../src/adapters/postgres/election.ts";
import { startServer } from "../helpers/processes.ts";
import { lacks } from "../helpers/requirements.ts";

export const lacksPostgres = lacks(POSTGRES, "PostgreSQL (apt install postgresql)");
const CANDIDATE = { server: "one", release: "1.0.0", plant: "digest", replacesPlant: false };
/** So long that no pause of a busy machine ends a term. */
export const LONG_LEASE = 300;

/** One PostgreSQL server for the tests of a suite. Call the result for it. */
export function usePostgres(options?) {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await Cluster.start(options);
  });
  afterAll(() => cluster?.remove());
  return () => cluster;
}

/** As if the leader had last renewed its lease that much earlier. By default, the lease is then over. */
export function ageLease(cluster, { name }, seconds = LONG_LEASE + 1) {
  return cluster.query(name, `UPDATE tropifleet.terms SET renewed = renewed - interval '${seconds} s'`);
}

export function electionAt(url, { lease = LONG_LEASE, ...candidate } = {}) {
  const address = addressOf("--data", `${url}?password=${encodeURIComponent(PASSWORD)}`, {});
  const election = new Election(address, { ...CANDIDATE, ...candidate }, lease);
  onTestFinished(() => election.close());
  return async (check = () => {}) => {
    const outcome = await election.contest(check);
    if (outcome.close) onTestFinished(() => outcome.close());
    return outcome;
  };
}

/** `tropifleet serve` on a database. */
export async function serveOn(url, { args = [], lease = LONG_LEASE, env = {}, ...rest } = {}) {
  const server = await startServer({
    ...rest,
    data: url,
    args: [...args, "--lease", lease],
    env: { PGPASSWORD: PASSWORD, ...env },
  });
  const health = async () => {
    const response = await fetch(`${server.address}/healthz`, { signal: AbortSignal.timeout(20_000) });
    return { role: response.headers.get("tropifleet-role"), ...(await response.json()), status: response.status };
  };
  return { ...server, health };
}

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { Cluster } from "../../bench/standby/postgres.ts";
import { eventually, scratchFolder } from "../helpers/processes.ts";
import { lacksPostgres, serveOn } from "./database.ts";
import { startRelay } from "./relay.ts";

async function forThisTest(starting) {
  const cluster = await starting;
  onTestFinished(() => cluster.remove());
  return cluster;
}

describe.skipIf(lacksPostgres)("the manual's ways to set up PostgreSQL:", () => {
  it("no order is lost or doubled when the primary crashes and a synchronous replica is promoted", async () => {
    const primary = await forThisTest(Cluster.start());
    const { urlAt } = await primary.newDatabase();
    const replica = await forThisTest(primary.startReplica());
    await primary.query("postgres", "ALTER SYSTEM SET synchronous_standby_names = '*'");
    await primary.query("postgres", "SELECT pg_reload_conf()");
    await eventually(async () =>
      expect(await primary.query("postgres", "SELECT sync_state FROM pg_stat_replication")).toEqual([
        { sync_state: "sync" },
      ]),
    );
    const name = await startRelay(primary.port);
    const { post, get } = await serveOn(urlAt(name.port), { lease: 3 });

    const acknowledged = [];
    const caller = { goesOn: true };
    onTestFinished(() => {
      caller.goesOn = false;
    });
    const placing = (async () => {
      while (caller.goesOn) {
        const id = `order ${acknowledged.length}`;
        const answer = await post("/orders", { id, station: "S1" }).catch(() => undefined);
        if (answer?.status < 300) acknowledged.push(id);
        await sleep(20);
      }
    })();
    const tenMore = (count = acknowledged.length + 10) =>
      eventually(() => expect(acknowledged.length).toBeGreaterThan(count));

    await tenMore();
    await primary.halt("crash");
    name.target = replica.port;
    await expect(serveOn(urlAt(name.port))).rejects.toThrow("it is a read-only replica");
    await replica.query("postgres", "SELECT pg_promote()");
    await tenMore();
    caller.goesOn = false;
    await placing;
    await eventually(async () => {
      const { trips } = await get("/trips?limit=1000");
      expect(trips.map(({ order }) => order)).toEqual(expect.arrayContaining(acknowledged));
      expect(new Set(trips.map(({ order }) => order)).size).toBe(trips.length);
    });
  });

  it("a client certificate takes the place of the password", async () => {
    const folder = scratchFolder();
    const selfSign = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=plant";
    execFileSync("openssl", `${selfSign} -keyout plant.key -out plant.crt`.split(" "), { cwd: folder, stdio: "pipe" });
    const files = {
      "clients.crt": readFileSync(join(folder, "plant.crt"), "utf8"),
      "pg_hba.conf": "host all postgres 127.0.0.1/32 scram-sha-256\nhostssl all plant 127.0.0.1/32 cert\n",
    };
    const postgres = await forThisTest(Cluster.start({ hasTls: true, settings: ["ssl_ca_file=clients.crt"], files }));
    const { url } = await postgres.newDatabase();
    const env = { PGPASSWORD: "", PGSSLMODE: "verify-ca", PGSSLROOTCERT: postgres.certificate };
    await expect(serveOn(url, { env })).rejects.toThrow("requires a valid client certificate");
    const missing = { PGSSLCERT: join(folder, "none.crt"), PGSSLKEY: join(folder, "plant.key") };
    await expect(serveOn(url, { env: { ...env, ...missing } })).rejects.toThrow(/error: postgres:.*none\.crt/);
    const { post } = await serveOn(url, { env: { ...env, ...missing, PGSSLCERT: join(folder, "plant.crt") } });
    await eventually(async () => expect((await post("/orders", { id: "O", station: "S1" })).status).toBeLessThan(300));
  });
});

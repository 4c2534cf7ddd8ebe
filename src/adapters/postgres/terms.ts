import type { Candidate, LastTerm } from "../../storage/leadership.ts";
import type { Connection } from "./connections.ts";
import { LOCK_CLASS } from "./migrations.ts";

// A term is one server's time as the leader, and one row of `terms`. Every commit updates that row first, and a
// takeover locks it, so the two never overlap. The leader's session also holds an advisory lock, which PostgreSQL
// drops when the process dies. That is what lets a takeover after a crash come sooner than after a freeze.

const TERMS_KEPT = 1000;

const sessionsOf = (number: string) => `
  FROM pg_locks
  WHERE locktype = 'advisory' AND classid = ${LOCK_CLASS} AND objid = ${number} AND objsubid = 2
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;

export interface TermKey {
  readonly number: number;
  readonly token: string;
}

export interface LeaseTimes {
  readonly leaseMs: number;
  readonly shortLeaseMs: number;
}

export async function lastTermOf(connection: Connection): Promise<LastTerm | undefined> {
  const [term] = await connection.query<LastTerm>(`
    SELECT number, server, release, plant, "isAttended", ending IS NOT DISTINCT FROM 'stopped' AS "wasStopped",
      ending IS NOT NULL OR clock_timestamp() >= renewed + CASE WHEN "isAttended" THEN lease ELSE short_lease END AS "isOver"
    FROM (SELECT * FROM terms ORDER BY number DESC LIMIT 1) AS last,
      LATERAL (SELECT EXISTS (SELECT ${sessionsOf("last.number")}) AS "isAttended") AS presence`);
  return term;
}

/** Waits for a commit that is under way, and keeps any further one out until the transaction ends. */
export async function lockLastTerm(connection: Connection): Promise<void> {
  await connection.query("SELECT FROM terms ORDER BY number DESC LIMIT 1 FOR UPDATE");
}

/** A session that is frozen or cut off may hold the term's row. Only the same role may end it; else it times out. */
export async function endOtherSessions(connection: Connection, term: number): Promise<void> {
  await connection
    .query(`SELECT pg_terminate_backend(pid) ${sessionsOf("$1")} AND pid <> pg_backend_pid()`, [term])
    .catch(() => {});
}

export async function attend(connection: Connection, term: number): Promise<void> {
  await connection.query("SELECT pg_advisory_lock_shared($1, $2)", [LOCK_CLASS, term]);
}

/** After `lockLastTerm`. */
export async function beginTerm(
  connection: Connection,
  key: TermKey,
  who: Candidate,
  times: LeaseTimes,
): Promise<void> {
  await connection.query("UPDATE terms SET ending = 'replaced' WHERE ending IS NULL");
  await connection.query("DELETE FROM terms WHERE number <= $1", [key.number - TERMS_KEPT]);
  await connection.query(
    "INSERT INTO terms VALUES ($1, $2, $3, $4, $5, clock_timestamp(), clock_timestamp(), $6, $7, 0, NULL)",
    [key.number, key.token, who.server, who.release, who.plant, `${times.leaseMs} ms`, `${times.shortLeaseMs} ms`],
  );
  await attend(connection, key.number);
}

/**
 * Renews the lease and counts `added` commits, unless the term is over by the database's clock. It also fails if the
 * database has another count of commits than the leader: then one of them knows something that the other does not.
 */
export async function renew(connection: Connection, key: TermKey, commits: number, added: number): Promise<boolean> {
  const renewed = await connection.query(
    `UPDATE terms SET renewed = clock_timestamp(), commits = commits + $4
    WHERE number = $1 AND token = $2 AND commits = $3 AND ending IS NULL AND clock_timestamp() < renewed + lease
    RETURNING number`,
    [key.number, key.token, commits, added],
  );
  return renewed.length === 1;
}

/** It reads by writing: so it waits for a commit that is still under way, and for a synchronous replica to have that. */
export async function settledCommitsOf(connection: Connection, { number, token }: TermKey): Promise<number> {
  const [term] = await connection.query<{ commits: number }>(
    "UPDATE terms SET commits = commits WHERE number = $1 AND token = $2 RETURNING commits",
    [number, token],
  );
  return term?.commits ?? 0;
}

export async function stopTerm(connection: Connection, { number, token }: TermKey): Promise<void> {
  const sql = "UPDATE terms SET ending = 'stopped' WHERE number = $1 AND token = $2 AND ending IS NULL";
  await connection.query(sql, [number, token]);
}

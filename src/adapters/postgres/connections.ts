import { Socket } from "node:net";
import { PostgresQueryCompiler } from "kysely";
import pg from "pg";
import { compilerFor, type Work } from "../../sql/work.ts";
import { InputError } from "../../support/input-error.ts";
import { plainCauseOf } from "../../support/network-failure.ts";
import { type Address, SCHEMA } from "./address.ts";

const LONGEST_CONNECT_MS = 5000;
const READERS = 4;

/**
 * Not sent as start-up options, which a pooler refuses or drops. With fewer digits a time would not come back as it was
 * stored. Where a commit must also reach a replica, that stays so. A session that waits for a lock does not notice that
 * its client has given up, so it must give up first, or such sessions would pile up.
 */
const SET_UP_SESSION = `
  SELECT set_config('search_path', '${SCHEMA}', false),
    set_config('extra_float_digits', '3', false),
    set_config('synchronous_commit', coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), false),
    set_config('idle_in_transaction_session_timeout', $1, false),
    set_config('lock_timeout', $2, false)`;

const timeoutsOf = (patienceMs: number) => [Math.round(patienceMs), Math.round(patienceMs / 2)];

const compile = compilerFor(new PostgresQueryCompiler());
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);

/** The database did not do what it was asked, or did not answer. The message is for the user, and holds no secret. */
export class DatabaseFailure extends Error {
  constructor(cause: unknown) {
    const { message = "", code = "" } = Object(cause);
    const words = plainCauseOf(cause) ?? (message || code);
    if (/password must be a string|password authentication/.test(words)) super("the login failed; check PGPASSWORD");
    else super(/timeout/.test(words) && !(cause instanceof pg.DatabaseError) ? "no reply in time" : words);
  }
}

export function noLongerLeading(): DatabaseFailure {
  return new DatabaseFailure(new Error("this server no longer leads"));
}

/** For a command that cannot go on without the database. */
export function explained({ name }: Address, error: unknown): unknown {
  const isTheUsers = error instanceof DatabaseFailure || error instanceof InputError;
  return isTheUsers && !error.message.includes(name) ? new InputError(`${name}: ${error.message}`) : error;
}

/** One session with the database. Any method may reject with a DatabaseFailure. */
export class Connection {
  readonly #client: pg.Client | pg.PoolClient;
  #isBroken = false;

  constructor(client: pg.Client | pg.PoolClient) {
    this.#client = client;
  }

  /** A query that is unanswered after `patienceMs` ends the session. With 0 it may take any time. */
  static async open(address: Address, patienceMs: number): Promise<Connection> {
    const client = await failing(async () => new pg.Client(settingsFor(address, patienceMs)));
    const connection = new Connection(client);
    client.on("error", () => connection.close());
    try {
      await failing(() => client.connect());
      await connection.query(SET_UP_SESSION, timeoutsOf(patienceMs));
      return connection;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  get isBroken(): boolean {
    return this.#isBroken || this.#client.connection.stream.destroyed;
  }

  /** It is sent at once, even while earlier ones are unanswered. */
  async query<Row = unknown>(text: string, values: readonly unknown[] = [], patienceMs?: number): Promise<Row[]> {
    // PostgreSQL's text cannot hold a NUL, and a vehicle's words might.
    const storable = values.map((value) => (typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value));
    const query = { text, values: storable, query_timeout: patienceMs };
    return (await failing(() => this.#client.query(query))).rows;
  }

  /** Statements that return nothing travel together, so that a commit costs few round trips. */
  async perform<Result>(work: Work<Result>): Promise<Result> {
    const unanswered: Promise<unknown>[] = [];
    let step = work.next();
    while (!step.done) {
      const { sql, parameters } = compile(step.value);
      const rows = this.query(sql, parameters);
      rows.catch(() => {});
      unanswered.push(rows);
      if (step.value.wantsRows) await Promise.all(unanswered.splice(0));
      step = work.next(step.value.wantsRows ? await rows : []);
    }
    await Promise.all(unanswered);
    return step.value;
  }

  /** Never waits for the database, which may be gone. What is not committed is rolled back. */
  close(): void {
    this.#isBroken = true;
    this.#client.connection.stream.destroy();
  }
}

/** Sessions for reading, so that a long search does not hold up a commit. */
export class Readers {
  readonly #pool: pg.Pool;
  readonly #closed = new AbortController();

  constructor(address: Address, patienceMs: number) {
    const sockets = new Set<Socket>();
    const stream = () => {
      const socket = new Socket();
      sockets.add(socket);
      return socket.once("close", () => sockets.delete(socket));
    };
    const onConnect = (client: pg.ClientBase) =>
      client.on("error", () => {}).query(SET_UP_SESSION, timeoutsOf(patienceMs));
    this.#pool = new pg.Pool({ ...settingsFor(address, patienceMs), min: 1, max: READERS, stream, onConnect });
    // A session that has failed fails its query too, and the pool replaces it.
    this.#pool.on("error", () => {});
    this.#closed.signal.addEventListener("abort", () => {
      void this.#pool.end();
      for (const socket of sockets) socket.destroy();
    });
  }

  async perform<Result>(work: Work<Result>): Promise<Result> {
    if (this.#closed.signal.aborted) throw noLongerLeading();
    const client = await failing(() => this.#pool.connect());
    const connection = new Connection(client);
    try {
      return await connection.perform(work);
    } finally {
      client.release(connection.isBroken);
    }
  }

  close(): void {
    this.#closed.abort();
  }
}

function settingsFor({ connectionString }: Address, patienceMs: number): pg.ClientConfig {
  return {
    connectionString,
    types,
    pipeline: true,
    fallback_application_name: "tropifleet",
    connectionTimeoutMillis: LONGEST_CONNECT_MS,
    query_timeout: patienceMs,
    keepAlive: true,
  };
}

async function failing<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw new DatabaseFailure(error);
  }
}

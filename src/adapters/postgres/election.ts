import { randomUUID } from "node:crypto";
import { ownership } from "../../sql/ownership.ts";
import { whyTooNew } from "../../sql/schema.ts";
import { storeOn } from "../../sql/sql-store.ts";
import { type Candidate, type LastTerm, type Standby, whyUnfitToLead } from "../../storage/leadership.ts";
import { type Ownership, type Store, StoreFailure } from "../../storage/store.ts";
import { InputError } from "../../support/input-error.ts";
import type { Address } from "./address.ts";
import { Connection, DatabaseFailure, explained, Readers } from "./connections.ts";
import { OwnLease, present } from "./lease.ts";
import { beginAlone, installationOf, isSetUp, migrate, setUp } from "./migrations.ts";
import { beginTerm, endOtherSessions, type LeaseTimes, lastTermOf, lockLastTerm, type TermKey } from "./terms.ts";
import { Writer } from "./writer.ts";

/** As shares of the lease. */
const SHARES = { shortLease: 3 / 7, patience: 5 / 7, renewal: 1 / 14 };
const LONGEST_READ_MS = 30_000;

type Check = (ownership: Ownership) => void;

/** One server's tries to become the leader of a database. */
export class Election {
  readonly #address: Address;
  readonly #candidate: Candidate;
  readonly #times: LeaseTimes;
  #connection: Connection | undefined;
  #isFirstTry = true;
  #hasSeenLeader = false;
  /** What `check` said of the data during this term. Asking once for each spares the database. */
  #checked: { readonly term: number; readonly refusal: string | undefined } | undefined;

  constructor(address: Address, candidate: Candidate, leaseSeconds: number) {
    this.#address = address;
    this.#candidate = candidate;
    this.#times = {
      leaseMs: Math.round(1000 * leaseSeconds),
      shortLeaseMs: Math.round(1000 * leaseSeconds * SHARES.shortLease),
    };
  }

  /** Only the first try throws, since that is when a slip on the command line shows. Later ones stand by and say why. */
  async contest(check: Check): Promise<Store | Standby> {
    try {
      return await this.#tryToLead(check);
    } catch (error) {
      this.close();
      if (this.#isFirstTry) throw explained(this.#address, error);
      if (error instanceof InputError) return { refusal: error.message };
      if (error instanceof DatabaseFailure) return { outage: error.message };
      throw error;
    } finally {
      this.#isFirstTry = false;
    }
  }

  close(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  async #tryToLead(check: Check): Promise<Store | Standby> {
    const connection = this.#connection ?? (await this.#connect());
    const seen = await lastTermOf(connection);
    this.#hasSeenLeader ||= seen?.isAttended === true && !seen.isOver;
    if (seen && !seen.isOver) return { leader: seen.server, refusal: await this.#whyUnfit(connection, seen, check) };
    const tooNew = whyTooNew((await installationOf(connection)).format);
    if (tooNew) throw new InputError(tooNew);
    const refusal = seen && whyUnfitToLead(this.#candidate, seen, this.#hasSeenLeader);
    if (refusal) return { refusal };

    if (seen) await endOtherSessions(connection, seen.number);
    await beginAlone(connection);
    await lockLastTerm(connection);
    const last = await lastTermOf(connection);
    if (last && (last.number !== seen?.number || !last.isOver)) {
      await connection.query("ROLLBACK");
      return { leader: last.server };
    }
    const { id, format } = await installationOf(connection);
    if (format > 0) check(await connection.perform(ownership()));
    await migrate(connection, format);
    const [key, askedAt] = [{ number: (last?.number ?? 0) + 1, token: randomUUID() }, present()];
    await beginTerm(connection, key, this.#candidate, this.#times);
    await connection.query("COMMIT");
    this.#connection = undefined;
    this.#hasSeenLeader = true;
    return this.#storeFor(key, new OwnLease(key.number, id, this.#times, askedAt), connection);
  }

  #open(): Promise<Connection> {
    return Connection.open(this.#address, this.#times.leaseMs * SHARES.patience);
  }

  async #connect(): Promise<Connection> {
    const connection = await this.#open();
    this.#connection = connection;
    const [server] = await connection.query<{ isReplica: boolean }>('SELECT pg_is_in_recovery() AS "isReplica"');
    if (server?.isReplica) throw new DatabaseFailure(new Error("it is a read-only replica, and not the primary"));
    if (await isSetUp(connection)) return connection;
    // An empty database in the middle of a shift is a mistake, and to lead it would be to forget every order.
    if (!this.#isFirstTry) throw new InputError("the database no longer holds Tropifleet's tables");
    await beginAlone(connection);
    await setUp(connection);
    await connection.query("COMMIT");
    return connection;
  }

  /** So that a standby says early, and not only when it is needed, that it would not take over. */
  async #whyUnfit(connection: Connection, term: LastTerm, check: Check): Promise<string | undefined> {
    if (this.#checked?.term !== term.number) {
      let refusal = whyTooNew((await installationOf(connection)).format);
      const owner = refusal ? undefined : await connection.perform(ownership());
      try {
        if (owner) check(owner);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refusal = error.message;
      }
      // Data belongs to no plant until its first order.
      this.#checked = { term: refusal || owner?.plant ? term.number : 0, refusal };
    }
    return whyUnfitToLead(this.#candidate, term, this.#hasSeenLeader) ?? this.#checked.refusal;
  }

  #storeFor(key: TermKey, lease: OwnLease, connection: Connection): Store {
    const renewEveryMs = this.#times.leaseMs * SHARES.renewal;
    const writer = new Writer({ key, lease, renewEveryMs, connection, reconnect: () => this.#open() });
    const readers = new Readers(this.#address, LONGEST_READ_MS);
    void lease.lost.then(() => readers.close());
    const store = storeOn({
      read: (work) =>
        readers.perform(work).catch((error) => {
          throw error instanceof DatabaseFailure ? new StoreFailure(error, error.message, "reading") : error;
        }),
      write: (work) => writer.write(work),
      close() {
        readers.close();
        return writer.close();
      },
    });
    return { ...store, term: lease };
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import type { Work } from "../../sql/work.ts";
import { StoreFailure } from "../../storage/store.ts";
import { Turns } from "../../support/turns.ts";
import { type Connection, DatabaseFailure, noLongerLeading } from "./connections.ts";
import { type OwnLease, present } from "./lease.ts";
import { attend, endOtherSessions, renew, settledCommitsOf, stopTerm, type TermKey } from "./terms.ts";

/** Long enough for a restart of PostgreSQL, and short enough for a caller to wait. */
const LONGEST_DOUBT_MS = 20_000;
const RETRY_MS = 100;

export interface WriterParts {
  readonly key: TermKey;
  readonly lease: OwnLease;
  readonly renewEveryMs: number;
  /** The one on which the term was won. */
  readonly connection: Connection;
  reconnect(): Promise<Connection>;
}

/** The leader's session. It keeps the lease, and commits only while the database says that the term still holds. */
export class Writer {
  readonly #parts: WriterParts;
  readonly #turns = new Turns();
  readonly #ticker: NodeJS.Timeout;
  #connection: Connection;
  #commits = 0;
  #isRenewing = false;
  #trouble: string | undefined;

  constructor(parts: WriterParts) {
    this.#parts = parts;
    this.#connection = parts.connection;
    this.#ticker = setInterval(() => this.#keepLease(), parts.renewEveryMs / 2);
  }

  write<Result>(work: Work<Result>): Promise<Result> {
    return this.#turns.take(async () => {
      const askedAt = present();
      const result = await this.#prepare(work);
      await this.#connection.query("COMMIT").catch((error) => this.#settle(error));
      this.#commits++;
      this.#parts.lease.noteRenewal(askedAt);
      return result;
    });
  }

  /** Ends the term, so that a standby need not wait for the lease. */
  async close(): Promise<void> {
    const { lease, key } = this.#parts;
    const wasLost = lease.isOver;
    lease.giveUp();
    clearInterval(this.#ticker);
    await this.#turns.take(async () => {
      if (!wasLost) await stopTerm(this.#connection, key).catch(() => {});
      this.#connection.close();
    });
  }

  /** Does all but commit. If it fails, nothing has changed. */
  async #prepare<Result>(work: Work<Result>): Promise<Result> {
    try {
      await this.#reach();
      await Promise.all([this.#connection.query("BEGIN ISOLATION LEVEL READ COMMITTED"), this.#renew(1)]);
      return await this.#connection.perform(work);
    } catch (error) {
      await this.#connection.query("ROLLBACK").catch(() => this.#connection.close());
      throw error instanceof DatabaseFailure ? new StoreFailure(error, error.message, "writing") : error;
    }
  }

  /** The answer to a commit was lost. This resolves if the database shows that it took place. */
  async #settle(cause: Error): Promise<void> {
    const { key, lease } = this.#parts;
    this.#connection.close();
    for (const began = performance.now(); performance.now() - began < LONGEST_DOUBT_MS; await sleep(RETRY_MS)) {
      const commits = await this.#reconnected()
        .then((connection) => settledCommitsOf(connection, key))
        .catch(() => undefined);
      if (commits === this.#commits + 1) return;
      if (commits !== undefined) throw new StoreFailure(cause, cause.message, "writing");
    }
    lease.lose("it is not known whether its last commit took place");
    throw new StoreFailure(cause, cause.message, "committing");
  }

  #keepLease(): void {
    const { lease, renewEveryMs } = this.#parts;
    if (lease.hasRunOut(!this.#connection.isBroken))
      lease.lose(`its lease has run out${this.#trouble ? `, since the database fails: ${this.#trouble}` : ""}`);
    if (lease.isOver || this.#isRenewing || lease.ageMs < renewEveryMs) return;
    this.#isRenewing = true;
    void this.#turns.take(async () => {
      try {
        const askedAt = present();
        await this.#reach();
        await this.#renew(0);
        lease.noteRenewal(askedAt);
        this.#trouble = undefined;
      } catch (error) {
        this.#trouble = Object(error).message;
      }
      this.#isRenewing = false;
    });
  }

  async #renew(addedCommits: number): Promise<void> {
    const { key, lease } = this.#parts;
    if (await renew(this.#connection, key, this.#commits, addedCommits)) return;
    lease.lose("the database says that its term is over");
    throw noLongerLeading();
  }

  async #reach(): Promise<void> {
    if (this.#parts.lease.isOver) throw noLongerLeading();
    await this.#reconnected();
  }

  async #reconnected(): Promise<Connection> {
    const { key, lease, reconnect } = this.#parts;
    if (!this.#connection.isBroken) return this.#connection;
    const connection = await reconnect();
    try {
      await endOtherSessions(connection, key.number);
      if (!lease.isOver) await attend(connection, key.number);
    } catch (error) {
      connection.close();
      throw error;
    }
    this.#connection = connection;
    return connection;
  }
}

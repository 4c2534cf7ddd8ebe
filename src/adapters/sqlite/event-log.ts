import type { LoggedEvent } from "../../storage/history.ts";
import type { Database } from "./driver.ts";

/** A reader that is further behind than this starts afresh from the present state. */
const EVENTS_KEPT = 100_000;

export class EventTable {
  readonly #append;
  readonly #forget;
  readonly #after;
  readonly #range;

  constructor(database: Database) {
    this.#append = database.prepare("INSERT INTO events (type, json) VALUES (?, ?)");
    this.#forget = database.prepare("DELETE FROM events WHERE id <= ?");
    this.#after = database.prepare<[number, number], LoggedEvent>(
      "SELECT * FROM events WHERE id > ? ORDER BY id LIMIT ?",
    );
    this.#range = database.prepare<[], { first: number | null; last: number | null }>(
      "SELECT (SELECT min(id) FROM events) AS first, (SELECT max(id) FROM events) AS last",
    );
  }

  append(type: string, data: object): void {
    const { lastInsertRowid } = this.#append.run(type, JSON.stringify(data));
    this.#forget.run(Number(lastInsertRowid) - EVENTS_KEPT);
  }

  after(id: number, limit: number): LoggedEvent[] {
    return this.#after.all(id, limit);
  }

  get lastId(): number {
    return this.#range.get()?.last ?? 0;
  }

  /** Whether every event after this one is still here. */
  continuesFrom(id: number): boolean {
    const range = this.#range.get();
    return id >= (range?.first ?? 1) - 1 && id <= (range?.last ?? 0);
  }
}

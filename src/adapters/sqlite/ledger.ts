import {
  ACTIVITY_CHANGES_KEPT,
  type ActivityChange,
  type ClosedOrder,
  type Meter,
  READINGS_KEPT,
  type Reading,
  type Span,
} from "../../storage/ledger.ts";
import type { Database } from "./driver.ts";

const STATEMENTS = {
  addReading: "INSERT INTO readings VALUES (?, ?, ?) ON CONFLICT (meter, at) DO UPDATE SET json = excluded.json",
  forgetReadings: `
    DELETE FROM readings
    WHERE meter = ? AND at <= (SELECT at FROM readings WHERE meter = ? ORDER BY at DESC LIMIT 1 OFFSET ${READINGS_KEPT})`,
  readingBefore: "SELECT at, json FROM readings WHERE meter = ? AND at <= ? ORDER BY at DESC LIMIT 1",
  readingAfter: "SELECT at, json FROM readings WHERE meter = ? AND at > ? ORDER BY at LIMIT 1",
  nthPlaced: "SELECT at FROM orders WHERE at > ? ORDER BY at LIMIT 1 OFFSET ?",
  nthClosed: "SELECT closed_at AS at FROM orders WHERE closed_at > ? ORDER BY closed_at LIMIT 1 OFFSET ?",
  placed: "SELECT station, count(*) AS count FROM orders WHERE at > ? AND at <= ? GROUP BY station",
  closed: `
    SELECT at, loading_station AS "from", station, status, robot, due, closed_at AS "closedAt"
    FROM orders WHERE closed_at > ? AND closed_at <= ?`,
  addChange: "INSERT INTO activity_changes (at, robot, activity, place) VALUES (?, ?, ?, ?)",
  forgetChanges: `DELETE FROM activity_changes WHERE id <= (SELECT max(id) FROM activity_changes) - ${ACTIVITY_CHANGES_KEPT}`,
  changes: `
    SELECT at, robot, activity, place FROM activity_changes WHERE at > ? AND at <= ? ORDER BY at DESC, id DESC LIMIT ?`,
  firstChange: "SELECT at FROM activity_changes ORDER BY at LIMIT 1",
};

export class LedgerTables {
  readonly #statements;

  constructor(database: Database) {
    this.#statements = new Map(Object.entries(STATEMENTS).map(([name, sql]) => [name, database.prepare(sql)]));
  }

  addReading({ meter, at, totals }: Reading): void {
    this.#run("addReading", meter, at, JSON.stringify(totals));
    this.#run("forgetReadings", meter, meter);
  }

  addActivityChanges(changes: readonly ActivityChange[]): void {
    for (const { at, robot, activity, place } of changes) this.#run("addChange", at, robot, activity, place ?? null);
    if (changes.length > 0) this.#run("forgetChanges");
  }

  reading(which: "readingBefore" | "readingAfter", meter: Meter, time: number): Reading | undefined {
    const [row] = this.#all<{ at: number; json: string }>(which, meter, time);
    return row && { meter, at: row.at, totals: JSON.parse(row.json) };
  }

  timeOfOrdersAfter(time: number, count: number): number | undefined {
    const rows = (["nthPlaced", "nthClosed"] as const).flatMap((nth) =>
      this.#all<{ at: number }>(nth, time, count - 1),
    );
    return rows.length > 0 ? Math.min(...rows.map(({ at }) => at)) : undefined;
  }

  ordersPlaced({ after, until }: Span): { station: string; count: number }[] {
    return this.#all("placed", after, until);
  }

  ordersClosed({ after, until }: Span): ClosedOrder[] {
    const rows = this.#all<ClosedOrder>("closed", after, until);
    return rows.map((row) => ({ ...row, robot: row.robot ?? undefined, due: row.due ?? undefined }));
  }

  activityChanges({ after, until }: Span, most: number): ActivityChange[] {
    const rows = this.#all<ActivityChange>("changes", after, until, most);
    return rows.reverse().map((row) => ({ ...row, place: row.place ?? undefined }));
  }

  firstActivityChange(): number | undefined {
    return this.#all<{ at: number }>("firstChange")[0]?.at;
  }

  #run(statement: keyof typeof STATEMENTS, ...values: unknown[]): void {
    this.#statements.get(statement)?.run(...values);
  }

  #all<Row>(statement: keyof typeof STATEMENTS, ...values: unknown[]): Row[] {
    return (this.#statements.get(statement)?.all(...values) ?? []) as Row[];
  }
}

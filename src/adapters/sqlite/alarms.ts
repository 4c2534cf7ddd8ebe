import type { Alarm } from "../../alarms/alarm.ts";
import { ALARMS_KEPT, type AlarmWrites, type StoredAlarms } from "../../storage/alarms.ts";
import type { Database } from "./driver.ts";

const STATEMENTS = {
  alarm: `
    INSERT INTO alarms VALUES (?, ?, ?, ?)
    ON CONFLICT (number) DO UPDATE SET ended = excluded.ended, json = excluded.json`,
  forgetAlarms: "DELETE FROM alarms WHERE number <= ? AND ended IS NOT NULL",
  failedOrder: "INSERT INTO failed_orders VALUES (?, ?) ON CONFLICT (id) DO NOTHING",
  forgetFailedOrder: "DELETE FROM failed_orders WHERE id = ?",
  notice: "INSERT INTO owed_notices VALUES (?, ?) ON CONFLICT (number) DO UPDATE SET json = excluded.json",
  forgetNotice: "DELETE FROM owed_notices WHERE number = ?",
};

export class AlarmTables {
  readonly #database: Database;
  readonly #statements;

  constructor(database: Database) {
    this.#database = database;
    this.#statements = new Map(Object.entries(STATEMENTS).map(([name, sql]) => [name, database.prepare(sql)]));
  }

  write({ alarms = [], failedOrders = [], settledOrders = [], notices = [], settledNotices = [] }: AlarmWrites): void {
    for (const alarm of alarms) {
      this.#run("alarm", alarm.number, alarm.since, alarm.endedAt ?? null, JSON.stringify(alarm));
      this.#run("forgetAlarms", alarm.number - ALARMS_KEPT);
    }
    for (const order of failedOrders) this.#run("failedOrder", order.id, JSON.stringify(order));
    for (const id of settledOrders) this.#run("forgetFailedOrder", id);
    for (const notice of notices) this.#run("notice", notice.number, JSON.stringify(notice));
    for (const number of settledNotices) this.#run("forgetNotice", number);
  }

  load(): StoredAlarms {
    return {
      holding: this.#documents("SELECT json FROM alarms WHERE ended IS NULL ORDER BY number"),
      raised: this.#database.prepare<[], number>("SELECT coalesce(max(number), 0) FROM alarms").pluck().get() ?? 0,
      failedOrders: this.#documents("SELECT json FROM failed_orders ORDER BY id"),
      notices: this.#documents("SELECT json FROM owed_notices ORDER BY number"),
    };
  }

  during(from: number, until: number): Alarm[] {
    const sql = "SELECT json FROM alarms WHERE since <= ? AND (ended IS NULL OR ended >= ?) ORDER BY number";
    return this.#documents(sql, until, from);
  }

  #run(statement: keyof typeof STATEMENTS, ...values: unknown[]): void {
    this.#statements.get(statement)?.run(...values);
  }

  #documents<Document>(sql: string, ...values: number[]): Document[] {
    const rows = this.#database.prepare<number[], { json: string }>(sql).all(...values);
    return rows.map(({ json }) => JSON.parse(json));
  }
}

import { FORMAT, migrationsIn } from "../../sql/schema.ts";
import type { Database } from "./driver.ts";
import { turnTripsIntoMissions } from "./format-2-robots.ts";

/** "TRPF": tells our database from any other program's. */
export const APPLICATION_ID = 0x54525046;

export const MIGRATIONS = migrationsIn({
  integer: "INTEGER",
  real: "REAL",
  text: "TEXT",
  serialKey: "INTEGER PRIMARY KEY",
  unreusedKey: "INTEGER PRIMARY KEY AUTOINCREMENT",
  strict: "STRICT",
});

export function formatOf(database: Database): number {
  return Number(database.pragma("user_version", { simple: true }));
}

export function migrate(database: Database, target = FORMAT): void {
  const format = formatOf(database);
  if (format === target) return;
  database.transaction(() => {
    for (const sql of MIGRATIONS.slice(format, target)) database.exec(sql);
    // Only SQLite has ever held data of format 1.
    if (format === 1) turnTripsIntoMissions(database);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${target}`);
  })();
}

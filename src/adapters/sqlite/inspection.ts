import { statSync } from "node:fs";
import type { Ownership } from "../../storage/store.ts";
import { InputError } from "../../support/input-error.ts";
import { type Database, openSqlite } from "./driver.ts";
import { ownershipOf } from "./ownership.ts";
import { APPLICATION_ID, MIGRATIONS } from "./schema.ts";

export const DAMAGED = "the database is damaged; restore it from a backup";

/** Reading every page of a larger file would hold up a restart. There, only the tables of the past go unchecked. */
const LARGEST_CHECKED_WHOLE = 64 * 1024 * 1024;
const TABLES_OF_THE_PAST = ["orders", "trips", "events"];

export interface Inspection {
  readonly whole?: boolean;
  /** Throws to refuse the data. */
  readonly check?: ((ownership: Ownership) => void) | undefined;
}

/** Refuses a database that is not ours, is newer, or is damaged. It only reads, so the file stays as it is. */
export function inspect(file: string, { whole = false, check }: Inspection = {}): void {
  const database = openSqlite(file, { readonly: true });
  try {
    const tables = database.prepare<[], string>("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();
    if (tables.length > 0 && database.pragma("application_id", { simple: true }) !== APPLICATION_ID) {
      throw new InputError("tropifleet.db is another program's database");
    }
    const format = formatOf(database);
    if (format > MIGRATIONS.length) {
      throw new InputError(
        `the data is in format ${format}, from a newer Tropifleet; this one reads up to format ${MIGRATIONS.length}`,
      );
    }
    const checks =
      whole || statSync(file).size <= LARGEST_CHECKED_WHOLE
        ? ["integrity_check(1)"]
        : tables
            .filter((table) => !TABLES_OF_THE_PAST.includes(table))
            .map((table) => `quick_check(${JSON.stringify(table)})`);
    if (checks.some((check) => database.pragma(check, { simple: true }) !== "ok")) throw new InputError(DAMAGED);
    if (format > 0) check?.(ownershipOf(database));
  } finally {
    database.close();
  }
}

export function formatOf(database: Database): number {
  return Number(database.pragma("user_version", { simple: true }));
}

import { statSync } from "node:fs";
import { ownership } from "../../sql/ownership.ts";
import { whyTooNew } from "../../sql/schema.ts";
import type { Ownership } from "../../storage/store.ts";
import { InputError } from "../../support/input-error.ts";
import { openSqlite } from "./driver.ts";
import { APPLICATION_ID, formatOf } from "./migrations.ts";
import { Session } from "./session.ts";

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
    const tooNew = whyTooNew(format);
    if (tooNew) throw new InputError(tooNew);
    const checks =
      whole || statSync(file).size <= LARGEST_CHECKED_WHOLE
        ? ["integrity_check(1)"]
        : tables
            .filter((table) => !TABLES_OF_THE_PAST.includes(table))
            .map((table) => `quick_check(${JSON.stringify(table)})`);
    if (checks.some((check) => database.pragma(check, { simple: true }) !== "ok")) throw new InputError(DAMAGED);
    if (format > 0) check?.(new Session(database).read(ownership()));
  } finally {
    database.close();
  }
}

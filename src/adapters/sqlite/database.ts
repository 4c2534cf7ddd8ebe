import { mkdirSync } from "node:fs";
import { join } from "node:path";
import Sqlite, { type Database } from "better-sqlite3";
import { InputError } from "../../support/input-error.ts";
import { APPLICATION_ID, MIGRATIONS } from "./schema.ts";

export interface OpenDatabase {
  readonly database: Database;
  close(): void;
}

/** Opens the data folder for this process alone, creating it or bringing it up to date as needed. */
export function openDatabase(folder: string): OpenDatabase {
  const opened: Database[] = [];
  const open = (name: string, timeout: number) => {
    const connection = new Sqlite(join(folder, name), { timeout });
    opened.unshift(connection);
    return connection;
  };
  const close = () => {
    for (const connection of opened) connection.close();
  };
  try {
    mkdirSync(folder, { recursive: true });
    // The system drops this lock with the process, however that ends. It is on a file of its own because an
    // exclusive lock on the database would shut out backups too.
    open("tropifleet.lock", 0).exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    const database = open("tropifleet.db", 1000);
    migrate(database);
    return { database, close };
  } catch (error) {
    close();
    throw explained(folder, error);
  }
}

function migrate(database: Database): void {
  const format = Number(database.pragma("user_version", { simple: true }));
  const isEmpty = database.prepare("SELECT 1 FROM sqlite_schema").get() === undefined;
  if (!isEmpty && database.pragma("application_id", { simple: true }) !== APPLICATION_ID) {
    throw new InputError("tropifleet.db is another program's database");
  }
  if (format > MIGRATIONS.length) {
    throw new InputError(
      `the data is in format ${format}, from a newer Tropifleet; this one reads up to format ${MIGRATIONS.length}`,
    );
  }
  database.pragma("journal_mode = WAL");
  database.pragma("synchronous = FULL");
  if (format === MIGRATIONS.length) return;
  database.transaction(() => {
    for (const migration of MIGRATIONS.slice(format)) database.exec(migration);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${MIGRATIONS.length}`);
  })();
}

const CAUSES: readonly (readonly [code: RegExp, cause: string])[] = [
  [/^SQLITE_BUSY/, "another Tropifleet server is using this data; stop it, or choose another folder with --data"],
  [/^SQLITE_(NOTADB|CORRUPT)/, "the database is damaged; restore it from a backup"],
  [/^(EEXIST|ENOTDIR)$/, "a file stands where the data folder should be"],
  [/^(EACCES|EPERM|EROFS|ENOENT|SQLITE_CANTOPEN|SQLITE_READONLY)/, "the data folder cannot be written to"],
];

/** Turns what is the user's to mend into an InputError that names the folder. */
export function explained(folder: string, error: unknown): unknown {
  if (error instanceof InputError) return new InputError(`${folder}: ${error.message}`);
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  const cause = CAUSES.find(([pattern]) => pattern.test(code));
  return cause ? new InputError(`${folder}: ${cause[1]}`) : error;
}

export function isStoreFailure(error: unknown): boolean {
  return error instanceof Sqlite.SqliteError;
}

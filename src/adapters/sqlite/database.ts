import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../support/input-error.ts";
import { type Database, openSqlite } from "./driver.ts";
import { DAMAGED, type Inspection, inspect } from "./inspection.ts";
import { migrate } from "./migrations.ts";

export const DATABASE_FILE = "tropifleet.db";

export interface OpenDatabase {
  readonly database: Database;
  close(): void;
}

/** Opens the data folder for this process alone, creating it or bringing it up to date as needed. */
export function openDatabase(folder: string, check?: Inspection["check"]): OpenDatabase {
  const opened: Database[] = [];
  const open = (name: string, timeout: number) => {
    const connection = openSqlite(join(folder, name), { timeout });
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
    if (existsSync(join(folder, DATABASE_FILE))) inspect(join(folder, DATABASE_FILE), { check });
    const database = open(DATABASE_FILE, 1000);
    database.pragma("journal_mode = WAL");
    database.pragma("synchronous = FULL");
    migrate(database);
    return { database, close };
  } catch (error) {
    close();
    throw explained(folder, error);
  }
}

const CAUSES: readonly (readonly [code: RegExp, cause: string])[] = [
  [/^SQLITE_BUSY/, "another Tropifleet server is using this data; stop it, or choose another folder with --data"],
  [/^SQLITE_(NOTADB|CORRUPT)/, DAMAGED],
  [/^(ENOSPC|SQLITE_FULL)/, "the disk is full"],
  [/^SQLITE_IOERR/, "the disk has failed to read or write; it may be full or read-only"],
  [/^(EEXIST|ENOTDIR)$/, "a file stands where the data folder should be"],
  [/^(EACCES|EPERM|EROFS|ENOENT|SQLITE_CANTOPEN|SQLITE_READONLY)/, "the data folder cannot be written to"],
];

export function inFolder<Result>(folder: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw explained(folder, error);
  }
}

/** Turns what is the user's to mend into an InputError that names the folder. */
function explained(folder: string, error: unknown): unknown {
  if (error instanceof InputError) return new InputError(`${folder}: ${error.message}`);
  const advice = adviceOn(error);
  return advice === undefined ? error : new InputError(`${folder}: ${advice}`);
}

export function adviceOn(error: unknown): string | undefined {
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  return CAUSES.find(([pattern]) => pattern.test(code))?.[1];
}

import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type Sqlite from "better-sqlite3";

export type Database = Sqlite.Database;

const ROOT = new URL("../../../", import.meta.url);

/** Chosen by version, not by trying: better-sqlite3 13 crashes Node.js 20, and a compiled 12 aborts on 24.21. */
const DRIVER =
  Number.parseInt(process.versions.node, 10) >= 22
    ? { module: "better-sqlite3", remedy: "Install Tropifleet again under this version, with optional dependencies." }
    : {
        module: "./sqlite-12/node_modules/better-sqlite3",
        remedy: `Run: node "${fileURLToPath(new URL("scripts/install-sqlite-12.js", ROOT))}"`,
      };

let loaded: typeof Sqlite | undefined;

export function openSqlite(file: string, options?: Sqlite.Options): Database {
  loaded ??= load();
  return new loaded(file, options);
}

export function isSqliteError(error: unknown): error is Error {
  return loaded !== undefined && error instanceof loaded.SqliteError;
}

function load(): typeof Sqlite {
  try {
    const Driver: typeof Sqlite = createRequire(ROOT)(DRIVER.module);
    // The binary is loaded only with the first database.
    new Driver(":memory:").close();
    return Driver;
  } catch (cause) {
    throw new Error(`No SQLite driver loads on Node.js ${process.versions.node}. ${DRIVER.remedy}`, { cause });
  }
}

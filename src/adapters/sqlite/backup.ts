import { closeSync, existsSync, fsyncSync, mkdirSync, mkdtempSync, openSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FORMAT } from "../../sql/schema.ts";
import { type Batch, clearNewTables, ROWS_A_BATCH, restore, type Snapshot } from "../../sql/snapshot.ts";
import { InputError } from "../../support/input-error.ts";
import { DATABASE_FILE, inFolder } from "./database.ts";
import { type Database, openSqlite } from "./driver.ts";
import { inspect } from "./inspection.ts";
import { migrate } from "./migrations.ts";
import { Session } from "./session.ts";

/**
 * Copies one consistent moment of the data, while a server may be writing to it. The copy is a data folder of its own,
 * since a file copied over a database would meet that one's write-ahead log.
 */
export async function copyFolder(data: string, destination: string): Promise<void> {
  const source = join(data, DATABASE_FILE);
  if (!existsSync(source))
    throw new InputError(`${data}: there is no Tropifleet data here; name its folder with --data`);
  await createIn(destination, (file) => {
    inFolder(data, () => inspect(source, { whole: true }));
    const database = openSqlite(source, { readonly: true });
    try {
      inFolder(destination, () => database.prepare("VACUUM INTO ?").run(file));
    } finally {
      database.close();
    }
  });
}

/** It works on a copy, so that data of an earlier format can be migrated and yet stays as it is. */
export async function readFolder(data: string, use: (snapshot: Snapshot) => Promise<void>): Promise<void> {
  const scratch = inFolder(tmpdir(), () => mkdtempSync(join(tmpdir(), "tropifleet-backup-")));
  let database: Database | undefined;
  try {
    await copyFolder(data, scratch);
    const copy = openSqlite(join(scratch, DATABASE_FILE));
    database = copy;
    inFolder(scratch, () => migrate(copy));
    await use({ format: FORMAT, batches: batchesIn(copy) });
  } finally {
    database?.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function writeFolder(destination: string, { format, batches }: Snapshot): Promise<void> {
  return createIn(destination, async (file) => {
    const database = inFolder(destination, () => openSqlite(file));
    try {
      const session = new Session(database);
      inFolder(destination, () => {
        // The file gets its name only once it is whole and synced, so it needs no journal on disk.
        database.exec("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF");
        migrate(database, format);
        session.write(clearNewTables());
      });
      for await (const batch of batches) inFolder(destination, () => session.write(restore(batch)));
    } finally {
      database.close();
    }
  });
}

function* batchesIn(database: Database): Generator<Batch> {
  const names = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'";
  for (const table of database.prepare<[], string>(names).pluck().all()) {
    const rows: object[] = [];
    for (const row of database.prepare<[], object>(`SELECT * FROM ${JSON.stringify(table)}`).iterate()) {
      if (rows.push(row) === ROWS_A_BATCH) yield { table, rows: rows.splice(0) };
    }
    yield { table, rows };
  }
}

async function createIn(destination: string, fill: (file: string) => void | Promise<void>): Promise<void> {
  const copy = join(destination, DATABASE_FILE);
  if (existsSync(copy) || existsSync(`${copy}-wal`))
    throw new InputError(`${destination}: holds data already; name a new folder`);
  const partial = `${copy}.partial`;
  inFolder(destination, () => {
    mkdirSync(destination, { recursive: true });
    rmSync(partial, { force: true });
  });
  try {
    await fill(partial);
    inFolder(destination, () => {
      sync(partial);
      renameSync(partial, copy);
    });
  } finally {
    rmSync(partial, { force: true });
  }
}

function sync(file: string): void {
  const descriptor = openSync(file, "r+");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

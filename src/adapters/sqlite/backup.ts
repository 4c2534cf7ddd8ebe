import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../support/input-error.ts";
import { DATABASE_FILE, inFolder } from "./database.ts";
import { openSqlite } from "./driver.ts";
import { inspect } from "./inspection.ts";

/**
 * Copies one consistent moment of the data, while a server may be writing to it. The copy is a data folder of its own,
 * since a file copied over a database would meet that one's write-ahead log.
 */
export function backUp(data: string, destination: string): void {
  const [source, copy] = [join(data, DATABASE_FILE), join(destination, DATABASE_FILE)];
  if (!existsSync(source))
    throw new InputError(`${data}: there is no Tropifleet data here; name its folder with --data`);
  if (existsSync(copy) || existsSync(`${copy}-wal`))
    throw new InputError(`${destination}: holds data already; name a new folder`);
  inFolder(data, () => inspect(source, { whole: true }));

  const partial = `${copy}.partial`;
  inFolder(destination, () => {
    mkdirSync(destination, { recursive: true });
    rmSync(partial, { force: true });
    const database = openSqlite(source, { readonly: true });
    try {
      database.prepare("VACUUM INTO ?").run(partial);
      sync(partial);
      renameSync(partial, copy);
    } finally {
      database.close();
      rmSync(partial, { force: true });
    }
  });
}

function sync(file: string): void {
  const descriptor = openSync(file, "r+");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

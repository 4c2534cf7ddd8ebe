import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** For `describe.skipIf`. In CI nothing may be skipped, so there a missing program fails the file. */
export function lacks(found, whatToInstall) {
  if (found) return false;
  if (process.env.CI) throw new Error(`These tests need ${whatToInstall}`);
  process.stderr.write(`Skipped: these tests need ${whatToInstall}.\n`);
  return true;
}

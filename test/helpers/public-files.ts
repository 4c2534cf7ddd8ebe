import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./processes.ts";
import { lacks } from "./requirements.ts";

/** Other people's files have licences of their own, so they lie beside the checkout and not in it. */
export const PUBLIC_FILES = join(ROOT, "../shared");

/** For `describe.skipIf`. With no such folder at all even CI skips; with one that lacks these files, CI fails. */
export function lacksPublicFiles(paths, what) {
  if (paths.every((path) => existsSync(path))) return false;
  if (existsSync(PUBLIC_FILES)) return lacks(false, what);
  process.stderr.write(`Skipped: these tests need ${what}.\n`);
  return true;
}

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../helpers/processes.ts";

/** One folder for each release, named after its commit. */
export const RECORDINGS = join(ROOT, "test/fixtures/releases");
export const RELEASES = readdirSync(RECORDINGS);

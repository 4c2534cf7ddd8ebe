import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// This file lies two folders below the package's root, both as source and when built.
const ROOT = new URL("../../", import.meta.url);

export const WEB_FOLDER = fileURLToPath(new URL("dist/web", ROOT));
export const FACTORY_SCENARIO = fileURLToPath(new URL("examples/factory.yaml", ROOT));
export const VERSION: string = JSON.parse(readFileSync(new URL("package.json", ROOT), "utf8")).version;

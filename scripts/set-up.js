// Installs and builds whatever is missing or out of date. It runs before any package is there, so it is
// JavaScript; tsc checks it all the same.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(dirname(dirname(fileURLToPath(import.meta.url))));

const TSC = "node_modules/typescript/bin/tsc";
const BUILD_STAMP = "dist/.built-from";

/** @param {string} command */
function run(command) {
  // Standard output stays free for whatever asked for the set-up, such as `npm pack --json`.
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status === 0) return;
  console.error(`Set-up failed at: ${command}`);
  process.exit(1);
}

/** @param {string} path @returns {string[]} */
function filesAt(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

/** @param {string[]} paths */
function fingerprint(paths) {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesAt)) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

/** @param {string} lockfile @returns {[string, { version?: string, optional?: boolean }][]} */
function packagesIn(lockfile) {
  return existsSync(lockfile) ? Object.entries(JSON.parse(readFileSync(lockfile, "utf8")).packages) : [];
}

function isInstalled() {
  const installed = new Map(packagesIn("node_modules/.package-lock.json"));
  return packagesIn("package-lock.json").every(
    ([path, { version, optional }]) => path === "" || optional || installed.get(path)?.version === version,
  );
}

/** npm leaves it out under Node.js 20, so it is missing after a switch to a later version. */
function lacksSqlite13() {
  return Number.parseInt(process.versions.node, 10) >= 22 && !existsSync("node_modules/better-sqlite3/package.json");
}

function install() {
  console.error("Installing packages.");
  // npm hands its settings down: `--global` would send this installation elsewhere, and `--allow-scripts` would fail it.
  delete process.env.npm_config_allow_scripts;
  // No package needs its scripts, and going by a lockfile npm runs node-gyp on better-sqlite3, which takes Python.
  run("npm ci --include=dev --include=optional --global=false --ignore-scripts --no-audit --no-fund");
}

function build() {
  const sources = fingerprint(["src", "web", "scripts", "tsconfig.json", "tsconfig.build.json", "package-lock.json"]);
  if (existsSync(BUILD_STAMP) && readFileSync(BUILD_STAMP, "utf8") === sources) return;
  console.error("Building.");
  rmSync("dist", { recursive: true, force: true });
  run(`node ${TSC} -p tsconfig.build.json`);
  run("node scripts/bundle-command.js");
  run("node node_modules/vite/bin/vite.js build web");
  chmodSync("dist/cli/main.js", 0o755);
  writeFileSync(BUILD_STAMP, sources);
}

const isPreparing = process.env.npm_lifecycle_event === "prepare";
const npmHasJustInstalled = isPreparing && existsSync(TSC);
if (lacksSqlite13() || (!npmHasJustInstalled && !isInstalled())) install();
// Packing needs no driver, and an installation has run this as `postinstall`.
if (!isPreparing) run("node scripts/install-sqlite-12.js");
build();

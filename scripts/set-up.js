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

/** @param {string} command @param {NodeJS.ProcessEnv} [env] */
function run(command, env = process.env) {
  // Standard output stays free for whatever asked for the set-up, such as `npm pack --json`.
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2], env });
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

function install() {
  console.error("Installing packages. Where SQLite has to be compiled, this takes a minute or two.");
  // `npm install --global` hands its settings down, and would send this installation elsewhere.
  run("npm ci --include=dev --global=false --no-audit --no-fund", { ...process.env, TROPIFLEET_INSTALLING: "1" });
}

function build() {
  const sources = fingerprint(["src", "web", "tsconfig.json", "tsconfig.build.json", "package-lock.json"]);
  if (existsSync(BUILD_STAMP) && readFileSync(BUILD_STAMP, "utf8") === sources) return;
  console.error("Building.");
  rmSync("dist", { recursive: true, force: true });
  run(`node ${TSC} -p tsconfig.build.json`);
  run("node node_modules/vite/bin/vite.js build web");
  chmodSync("dist/cli/main.js", 0o755);
  writeFileSync(BUILD_STAMP, sources);
}

// npm calls this script again from within the installation that it started.
if (!process.env.TROPIFLEET_INSTALLING) {
  const npmHasJustInstalled = process.env.npm_lifecycle_event === "prepare" && existsSync(TSC);
  if (!npmHasJustInstalled && !isInstalled()) install();
  build();
}

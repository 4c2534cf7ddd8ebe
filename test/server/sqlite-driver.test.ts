import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, scratchFolder } from "../helpers/processes.ts";

it.each([
  ["20.19.0", /Run: node ".*install-sqlite-12\.js"/, "./sqlite-12/node_modules/better-sqlite3"],
  ["22.0.0", /Install Tropifleet again/, "better-sqlite3"],
  ["24.21.0", /Install Tropifleet again/, "better-sqlite3"],
])("without its SQLite driver, Node.js %s is told what to do", (version, remedy, driver) => {
  const cwd = scratchFolder();
  cpSync(join(ROOT, "dist/adapters/sqlite/driver.js"), join(cwd, "dist/adapters/sqlite/driver.mjs"));
  const script = `
    Object.defineProperty(process.versions, "node", { value: "${version}" });
    const { openSqlite } = await import("./dist/adapters/sqlite/driver.mjs");
    try { openSqlite(":memory:"); } catch (error) { console.log(error.message, error.cause.message); }`;
  const env = { ...process.env, NODE_PATH: "" };
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "--eval", script], { cwd, env });
  expect(String(stdout)).toContain(`No SQLite driver loads on Node.js ${version}.`);
  expect(String(stdout)).toMatch(remedy);
  expect(String(stdout)).toContain(`Cannot find module '${driver}'`);
});

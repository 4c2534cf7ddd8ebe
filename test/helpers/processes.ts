import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const COMMAND = join(ROOT, "dist/cli/main.js");

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tropifleet-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, typeof content === "string" ? content : JSON.stringify(content));
  return path;
}

/** Starts the built command. It is killed when the test ends, if it still runs. */
export function launch(args, env = {}) {
  // These mostly wait, so optimising their code would take more time than it saves.
  const flags = ["serve", "emulate"].includes(args[0]) ? ["--no-opt"] : [];
  const child = spawn(process.execPath, [...flags, COMMAND, ...args.map(String)], {
    cwd: ROOT,
    env: { ...process.env, TROPIFLEET_TOKEN: "", ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => stop("SIGKILL"));
  return { child, output, ended, stop };
}

export const tropifleet = (...args) => launch(args).ended;

/** Starts a command that prints its address once it is ready. */
export async function launchListening(args, env = {}) {
  const launched = launch(args, env);
  const address = await new Promise((resolve, reject) => {
    launched.child.stdout.on("data", () => {
      const found = /http:\/\/\S+(?=\s)/.exec(launched.output.stdout);
      if (found) resolve(found[0]);
    });
    launched.ended.then(({ stderr }) => reject(new Error(`It ended before it was ready: ${stderr}`)), reject);
  });
  return { ...launched, address };
}

export function apiAt(address) {
  const call = async (method, path, body, headers = {}) => {
    const response = await fetch(`${address}/api/v1${path}`, {
      method,
      headers: { ...(body !== undefined && { "content-type": "application/json" }), ...headers },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    return { status: response.status, headers: response.headers, body: await response.json() };
  };
  return {
    call,
    get: async (path) => (await call("GET", path)).body,
    post: (path, body) => call("POST", path, body),
  };
}

/** `tropifleet serve` as a real process, on a free port. */
export async function startServer({ args = [], data = scratchFolder(), port = 0, timeScale = 1000, env = {} } = {}) {
  const server = await launchListening(
    ["serve", ...args, "--port", port, "--data", data, "--time-scale", timeScale],
    env,
  );
  return { ...server, ...apiAt(server.address), data };
}

/** Repeats a check until it passes. The limit only ends a test that has failed. */
export function eventually(check) {
  let ticks = 0;
  let outcome: Promise<unknown>;
  const checkIfDue = () => {
    // A long wait asks less often, since each question takes time from the process that is waited for.
    if (ticks < 20 || ticks % 4 === 0) outcome = (async () => check())();
    ticks++;
    return outcome;
  };
  return vi.waitFor(checkIfDue, { timeout: 60_000, interval: 25 });
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { eventually, ROOT, scratchFolder } from "../helpers/processes.ts";
import { findProgram, lacks } from "../helpers/requirements.ts";

const page = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
/** A block with a file's name after its language is that file, or a change to it. `text` is what was just printed. */
const blocks = [...page.matchAll(/^```(\w+) ?(\S*)\n(.*?)^```/gms)].map(([, kind, file, text]) => ({
  kind,
  file,
  text,
}));
const USUAL_ADDRESSES = { serve: "http://127.0.0.1:8700", emulate: "mqtt://127.0.0.1:1883" };

/** Types the tutorial's lines as they stand, except that servers get free ports and a faster clock. */
class Reader {
  folder = scratchFolder();
  printed = "";
  ordersDelivered = [];
  #servers = new Map();

  constructor() {
    symlinkSync(join(ROOT, "examples"), join(this.folder, "examples"));
  }

  async type(line) {
    const [program, argument, command] = line.split(" ");
    // The tests run on a build.
    if (line === "npm run build") return;
    if (program === "mkdir") mkdirSync(join(this.folder, argument));
    else if (program === "cd") this.folder = join(this.folder, argument);
    else if (command in USUAL_ADDRESSES) await this.#startServer(USUAL_ADDRESSES[command], line);
    else {
      const { output, ended } = this.#start(line);
      expect(await ended, `${line}\n${output.stderr}`).toBe(0);
      this.printed = output.stdout;
      if (program === "curl") await this.#awaitDelivery(JSON.parse(this.printed));
    }
  }

  edit(file, diff) {
    const [removed, added] = [/^-(.*)/m, /^\+(.*)/m].map((side) => side.exec(diff)[1]);
    const path = join(this.folder, file);
    const text = readFileSync(path, "utf8");
    expect(text.split("\n")).toContain(removed);
    writeFileSync(path, text.replace(removed, added));
  }

  #start(line) {
    let command = line.replace("npx tropifleet", '"$NODE" "$MAIN"');
    for (const [usual, { address }] of this.#servers) command = command.replaceAll(usual, address);
    const child = spawn("sh", ["-c", `exec ${command}`], {
      cwd: this.folder,
      env: { PATH: process.env.PATH, NODE: process.execPath, MAIN: join(ROOT, "dist/cli/main.js") },
    });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].on("data", (text) => {
        output[stream] += text;
      });
    }
    const ended = once(child, "close").then(([status]) => status);
    const stop = (signal) => {
      child.kill(signal);
      return ended;
    };
    onTestFinished(() => stop("SIGKILL"));
    return { output, ended, stop };
  }

  async #startServer(usual, line) {
    await this.#servers.get(usual)?.stop("SIGINT");
    const { output, stop } = this.#start(`${line} --port 0 --time-scale 50`);
    const addressed = /\w+:\/\/127\.0\.0\.1:\d+(?=\s)/;
    await eventually(() => expect(output.stdout, output.stderr).toMatch(addressed));
    this.#servers.set(usual, { address: addressed.exec(output.stdout)[0], stop });
  }

  async #awaitDelivery(answer) {
    expect(answer).toHaveProperty("station");
    const url = `${this.#servers.get(USUAL_ADDRESSES.serve).address}/api/v1/orders/${answer.id}`;
    await eventually(async () => expect(await (await fetch(url)).json()).toMatchObject({ status: "delivered" }));
    this.ordersDelivered.push(answer.id);
  }
}

it.skipIf(lacks(findProgram("curl"), "curl"))(
  "the tutorial works as it is written",
  async () => {
    const reader = new Reader();
    for (const { kind, file, text } of blocks) {
      if (kind === "sh") for (const line of text.replaceAll("\\\n", "").trim().split("\n")) await reader.type(line);
      else if (kind === "text") expect(reader.printed).toContain(text.trim());
      else if (kind === "diff") reader.edit(file, text);
      else writeFileSync(join(reader.folder, file), text);
    }
    expect(readFileSync(join(reader.folder, "size.html"), "utf8")).toContain("<svg");
    expect(new Set(reader.ordersDelivered)).toEqual(new Set(["first", "second"]));
  },
  300_000,
);

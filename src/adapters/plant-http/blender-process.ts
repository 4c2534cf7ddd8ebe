import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../support/input-error.ts";
import { explainedListening } from "../../support/listening.ts";
import { quote } from "../../support/wording.ts";
import { blenderScene } from "./blender-scene.ts";

// This file lies three folders below the package's root, both as source and when built.
const SCRIPT = fileURLToPath(new URL("../../../blender/main.py", import.meta.url));
const MAC_APPLICATION = "/Applications/Blender.app/Contents/MacOS/Blender";
const HOST = "127.0.0.1";
const LINES_KEPT = 30;
const MS_TO_QUIT = 3000;

export interface BlenderOptions {
  readonly blender?: string | undefined;
  readonly headless?: true;
  readonly port: number;
  readonly timeScale: number;
}

export interface BlenderProcess {
  /** Rejects if Blender fails; never settles if it is stopped or closed first. */
  readonly address: Promise<string>;
  /** Resolves once it has been stopped or its window closed, and rejects if it fails. */
  readonly ended: Promise<void>;
  stop(): Promise<void>;
}

/** The script quits when its standard input closes, so Blender cannot outlive this process, however that ends. */
export function startBlender(model: PlantModel, options: BlenderOptions): BlenderProcess {
  const { headless, port, timeScale, blender = existsSync(MAC_APPLICATION) ? MAC_APPLICATION : "blender" } = options;
  const order = JSON.stringify({ port, timeScale, scene: blenderScene(model) });
  // Without --python-exit-code, Blender exits with 0 after an exception in the script.
  const flags = ["--factory-startup", "-noaudio", "--python-exit-code", "1", "--python", SCRIPT];
  const child = spawn(blender, headless ? ["--background", ...flags] : flags);
  child.stdin.on("error", () => {}).write(`${order}\n`);

  const said: string[] = [];
  let [ready, stopping] = [false, false];
  let refusal: unknown;
  const listening = new Promise<string>((resolve) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        const [, news, value] = /^tropifleet: (listening|cannot listen) (\w+)$/.exec(line) ?? [];
        if (news === "cannot listen") refusal = Object.assign(new Error(line), { code: value });
        if (news === "listening") resolve(`http://${HOST}:${value}`);
        ready ||= news === "listening";
        if (said.push(line) > LINES_KEPT) said.shift();
      });
    }
  });
  const ended = new Promise<void>((resolve, reject) => {
    child.on("error", (error) => reject(explainedStart(options, error)));
    child.on("close", (status, signal) => {
      if (stopping || (ready && status === 0)) resolve();
      else if (refusal) reject(explainedListening(HOST, port, refusal));
      else reject(failure(signal ?? `status ${status}`, said, !ready && !headless));
    });
  });
  return {
    address: Promise.race([listening, ended.then(() => listening)]),
    ended,
    async stop() {
      stopping = true;
      child.stdin.destroy();
      const timer = setTimeout(() => child.kill("SIGKILL"), MS_TO_QUIT);
      await ended.catch(() => {});
      clearTimeout(timer);
    },
  };
}

function explainedStart({ blender }: BlenderOptions, error: NodeJS.ErrnoException): Error {
  if (error.code !== "ENOENT" && error.code !== "EACCES") return error;
  return new InputError(
    `${blender === undefined ? "Blender is not on the PATH" : `--blender: ${quote(blender)} is not a program`}. ` +
      "Get Blender 3.4 or later from https://www.blender.org/download/, or on Debian and Ubuntu with " +
      "`sudo apt install blender`, and name it with --blender if it is not on the PATH. " +
      "`tropifleet emulate plant` serves the same API without it.",
  );
}

/** Not our code's fault, so it carries no stack trace of ours. */
export class BlenderFailure extends Error {}

function failure(how: string, said: readonly string[], wantedWindow: boolean): BlenderFailure {
  const hint = wantedWindow ? " Where there is no display, use --headless." : "";
  return new BlenderFailure([`Blender ended with ${how}.${hint}`, ...said].join("\n  "));
}

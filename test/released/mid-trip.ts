import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { expect } from "vitest";
import { eventually, launch, launchListening, scratchFolder } from "../helpers/processes.ts";

export const TIME_SCALE = 50;

/** The folder as `kill -9` left it, write-ahead log and all, with its plant and what else its test needs to know. */
export function zipFolder(data, plant, notes) {
  const files = Object.fromEntries(readdirSync(data).map((name) => [`data/${name}`, readFileSync(join(data, name))]));
  const json = (value) => Buffer.from(JSON.stringify(value));
  return zipSync({ ...files, "plant.json": json(plant), "notes.json": json(notes) }, { level: 9 });
}

export function unzipFolder(zip) {
  const [data, beside] = [scratchFolder(), scratchFolder()];
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(zip)))) {
    writeFileSync(name.startsWith("data/") ? join(data, name.slice("data/".length)) : join(beside, name), bytes);
  }
  return { data, plant: join(beside, "plant.json"), ...JSON.parse(readFileSync(join(beside, "notes.json"), "utf8")) };
}

export async function emulatedPlant(plant) {
  const { address } = await launchListening(["emulate", "plant", plant, "--port", 0, "--time-scale", TIME_SCALE]);
  const call = async (method, path, body) =>
    (await fetch(address + path, { method, body: JSON.stringify(body) })).json();
  return { address, call, status: () => call("GET", "/status/") };
}

export async function emulatedVehicles(plant, broker) {
  const emulator = launch(["emulate", "vehicles", plant, "--broker", broker, "--time-scale", TIME_SCALE]);
  await eventually(() => expect(emulator.output.stdout).toContain("stand-in vehicles"));
}

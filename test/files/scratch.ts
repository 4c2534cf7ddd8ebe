import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import type { ReadOptions } from "../../src/adapters/files/read-options.ts";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import { InputError } from "../../src/support/input-error.ts";
import { afterFile } from "../helpers/after-file.ts";

/** It is there from the first `save` in a file of tests to the end of that file. */
export const folder = join(tmpdir(), `tropifleet-files-${randomUUID()}`);

export const PLANT = `loadingStations:
  - { id: L1, loadTime: 5 }
stations:
  - { id: S1, distance: 30, unloadTime: 5 }
  - { id: Süd, distance: 25, unloadTime: 5 }
  - { id: 007, distance: 25, unloadTime: 5 }
robots:
  - { id: R1, speed: 1 }
  - { id: R2, speed: 0.5 }
`;

export function save(name: string, content: string | Uint8Array): string {
  if (!existsSync(folder)) {
    mkdirSync(folder, { mode: 0o700 });
    afterFile(() => rmSync(folder, { recursive: true }));
  }
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export async function ordersIn(content: string | Uint8Array, options: ReadOptions = {}, name = "orders.csv") {
  const { orders } = await readScenario(save("plant.yaml", PLANT), { ...options, orders: save(name, content) });
  if (!Array.isArray(orders)) throw new Error("Expected a list of orders");
  return orders;
}

/** The message of the InputError that a read ends in, without the scratch folder. */
export async function refusal(read: Promise<unknown>): Promise<string> {
  const outcome = await read.catch((error: unknown) => error);
  if (!(outcome instanceof InputError)) throw new Error("Expected an InputError", { cause: outcome });
  return outcome.message.replaceAll(folder + sep, "");
}

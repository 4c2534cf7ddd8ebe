import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { z } from "zod";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { readScenario } from "../adapters/files/scenario-file.ts";
import { paperPlant } from "../model/paper-plant.ts";
import type { Plant } from "../model/plant.ts";
import { modelOf } from "../model/plant-model.ts";
import { DEFAULT_POLICY, policyNamed } from "../policies/policies.ts";
import { demoTimeScale, withoutDevices } from "../server/demo.ts";
import { FACTORY_TIME_SCALE } from "../server/demo-factory.ts";
import { FACTORY_SCENARIO, VERSION } from "../server/installation.ts";
import { limitsSchema } from "../server/limits.ts";
import type { ServeOptions } from "../server/serve.ts";
import type { OpenStore } from "../storage/store.ts";
import { InputError } from "../support/input-error.ts";
import { type DataPlace, dataPlaceOf } from "./data-place.ts";
import {
  addSettingsOptions,
  DEFAULT_DATA,
  encodingOption,
  numberOption,
  policyOption,
  portOption,
  timeScaleOption,
} from "./options.ts";
import { stopRequested } from "./until-stopped.ts";

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("run the live dispatcher, with its page and HTTP API")
    .argument("[plant]", "a plant file, in YAML or JSON; the paper's plant by default")
    .addOption(portOption(8700))
    .option("--host <address>", "the address to listen on; beyond loopback, set TROPIFLEET_TOKEN", "127.0.0.1")
    .option("--data <folder>", "where orders, trips and estimates are kept: a folder, or postgres://…", DEFAULT_DATA)
    .addOption(numberOption("--lease <seconds>", "on PostgreSQL, how long a leader may be silent", leaseSchema))
    .addOption(policyOption())
    .addOption(timeScaleOption())
    .option("--fleet <sim|url>", "the robots: simulated, a plant at http://…, or vehicles at mqtt://…", "sim")
    .addOption(
      numberOption("--max-queue <orders>", "refuse new orders while this many wait", limitsSchema.shape.maxQueue),
    )
    .addOption(
      numberOption("--rate-limit <requests>", "the most a second from one address", limitsSchema.shape.rateLimit),
    )
    .option("--replace-plant", "use the data though it is another plant's; open orders that do not fit then fail")
    .option("--demo", "simulate random orders and a robot that goes slow, sped up, with data of its own")
    .addOption(
      new Option("--factory", "as --demo, but with no plant file show a small factory").implies({ demo: true }),
    )
    .addOption(encodingOption())
    .action(serveUntilStopped);
  addSettingsOptions(command);
}

const leaseSchema = z.number().min(1).max(600).default(7);

type Flags = ServeOptions & ReadOptions & { readonly factory?: true; readonly lease: number };

/** The paper's policies cannot serve the factory, so they get the demo of the paper's plant. */
function showsFactory(file: string | undefined, { factory, policy = DEFAULT_POLICY }: Flags): boolean {
  return factory === true && file === undefined && !(typeof policy === "string" && policyNamed(policy).keepsToPaper);
}

async function readFactory() {
  const { plant, orders } = await readScenario(FACTORY_SCENARIO);
  if (!("flows" in orders)) throw new InputError(`${FACTORY_SCENARIO}: the demo needs \`flows\` as its orders`);
  return { plant, flows: orders.flows };
}

/** Each plant has a folder of its own, since one plant cannot finish the open orders of another. */
function demoFlags(plant: Plant, timeScale: number, flags: Flags, command: Command): Flags {
  if (flags.fleet !== "sim") throw new InputError("--demo places random orders, so it cannot be used with --fleet");
  const isGiven = (flag: keyof Flags) => command.getOptionValueSource(flag) !== "default";
  return {
    ...flags,
    data: isGiven("data") ? flags.data : join("tropifleet-demo", digestOf(plant).slice(0, 8)),
    timeScale: isGiven("timeScale") ? flags.timeScale : timeScale,
  };
}

async function serveUntilStopped(file: string | undefined, given: Flags, command: Command): Promise<void> {
  const factory = showsFactory(file, given) ? await readFactory() : undefined;
  const described = factory?.plant ?? (file === undefined ? paperPlant : await readPlant(file, given));
  const plant = given.demo ? withoutDevices(described) : described;
  const flags = given.demo
    ? demoFlags(plant, factory ? FACTORY_TIME_SCALE : demoTimeScale(modelOf(plant)), given, command)
    : given;
  const place = dataPlaceOf("--data", flags.data);
  const stopping = stopRequested();
  // Loaded here, so that the other commands start without the server and the database.
  const { serve } = await import("../server/serve.ts");
  const data = await storeAt(place, plant, flags);
  try {
    const server = await serve(plant, data.open, {
      ...flags,
      data: place.name,
      plantFile: factory ? FACTORY_SCENARIO : file && resolve(file),
      factoryFlows: factory?.flows,
    });
    console.log(`Tropifleet is ready at ${server.address}`);
    console.error(`Its data is in ${place.name}. Ctrl+C stops it.`);
    await stopping;
    await server.stop();
  } finally {
    data.close?.();
  }
}

async function storeAt(place: DataPlace, plant: Plant, flags: Flags): Promise<{ open: OpenStore; close?(): void }> {
  if (!place.database) {
    const { openSqliteStore } = await import("../adapters/sqlite/store.ts");
    return { open: (check) => openSqliteStore(place.name, check) };
  }
  const { Election } = await import("../adapters/postgres/election.ts");
  const candidate = {
    server: `${hostname()} (process ${process.pid})`,
    release: VERSION,
    plant: digestOf(plant),
    replacesPlant: flags.replacePlant === true,
  };
  const election = new Election(place.database, candidate, flags.lease);
  return { open: (check) => election.contest(check), close: () => election.close() };
}

/** Of the plant as it was read, so that comments and the layout of its file do not count. */
function digestOf(plant: Plant): string {
  return createHash("sha256").update(JSON.stringify(plant)).digest("hex");
}

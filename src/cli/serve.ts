import { createHash } from "node:crypto";
import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { readScenario } from "../adapters/files/scenario-file.ts";
import { paperPlant } from "../model/paper-plant.ts";
import type { Plant } from "../model/plant.ts";
import { modelOf } from "../model/plant-model.ts";
import { demoTimeScale, withoutDevices } from "../server/demo.ts";
import { FACTORY_TIME_SCALE } from "../server/demo-factory.ts";
import { FACTORY_SCENARIO } from "../server/installation.ts";
import { limitsSchema } from "../server/limits.ts";
import type { ServeOptions } from "../server/serve.ts";
import { InputError } from "../support/input-error.ts";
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
    .option("--data <folder>", "where orders, trips and estimates are kept", DEFAULT_DATA)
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
      new Option("--factory", "the demo of a small factory, in which a robot breaks down").implies({ demo: true }),
    )
    .addOption(encodingOption())
    .action(serveUntilStopped);
  addSettingsOptions(command);
}

type Flags = ServeOptions & ReadOptions & { readonly factory?: true };

async function readFactory(file: string | undefined) {
  if (file !== undefined) throw new InputError("--factory has a plant of its own; for a demo of yours, use --demo");
  const { plant, orders } = await readScenario(FACTORY_SCENARIO);
  if (!("flows" in orders)) throw new InputError(`${FACTORY_SCENARIO}: the demo needs \`flows\` as its orders`);
  return { plant, flows: orders.flows };
}

/** Each plant has a folder of its own, since one plant cannot finish the open orders of another. */
function demoFlags(plant: Plant, flags: Flags, command: Command): Flags {
  if (flags.fleet !== "sim") throw new InputError("--demo places random orders, so it cannot be used with --fleet");
  const isGiven = (flag: keyof Flags) => command.getOptionValueSource(flag) !== "default";
  const digest = createHash("sha256").update(JSON.stringify(plant)).digest("hex");
  return {
    ...flags,
    data: isGiven("data") ? flags.data : join("tropifleet-demo", digest.slice(0, 8)),
    timeScale: isGiven("timeScale")
      ? flags.timeScale
      : flags.factory
        ? FACTORY_TIME_SCALE
        : demoTimeScale(modelOf(plant)),
  };
}

async function serveUntilStopped(file: string | undefined, given: Flags, command: Command): Promise<void> {
  const factory = given.factory && (await readFactory(file));
  const described = factory?.plant ?? (file === undefined ? paperPlant : await readPlant(file, given));
  const plant = given.demo ? withoutDevices(described) : described;
  const flags = given.demo ? demoFlags(plant, given, command) : given;
  const stopping = stopRequested();
  // Loaded here, so that the other commands start without the server and the database.
  const { serve } = await import("../server/serve.ts");
  const { openSqliteStore } = await import("../adapters/sqlite/store.ts");
  const server = await serve(plant, (check) => openSqliteStore(flags.data, check), {
    ...flags,
    plantFile: factory ? FACTORY_SCENARIO : file && resolve(file),
    factoryFlows: factory?.flows,
  });
  console.log(`Tropifleet is ready at ${server.address}`);
  console.error(`Its data is in ${flags.data}. Ctrl+C stops it.`);
  await stopping;
  await server.stop();
}

import type { Command } from "commander";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { paperPlant } from "../model/paper-plant.ts";
import { limitsSchema } from "../server/limits.ts";
import type { ServeOptions } from "../server/serve.ts";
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
    .addOption(encodingOption())
    .action(serveUntilStopped);
  addSettingsOptions(command);
}

async function serveUntilStopped(file: string | undefined, flags: ServeOptions & ReadOptions): Promise<void> {
  const plant = file === undefined ? paperPlant : await readPlant(file, flags);
  const stopping = stopRequested();
  // Loaded here, so that the other commands start without the server and the database.
  const { serve } = await import("../server/serve.ts");
  const server = await serve(plant, flags);
  console.log(`Tropifleet is ready at ${server.address}`);
  console.error(`Its data is in ${flags.data}. Ctrl+C stops it.`);
  await stopping;
  await server.stop();
}

import { type Command, Option } from "commander";
import { z } from "zod";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { paperPlant } from "../model/paper-plant.ts";
import type { ServeOptions } from "../server/serve.ts";
import { addSettingsOptions, encodingOption, numberOption, policyOption } from "./options.ts";

const portSchema = z.int().min(0).max(65_535).default(8700);
const timeScaleSchema = z.number().positive().min(0.001).max(1_000_000).default(1);

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("run the live dispatcher, with its page and HTTP API")
    .argument("[plant]", "a plant file, in YAML or JSON; the paper's plant by default")
    .addOption(numberOption("--port <number>", "the port to listen on; 0 picks a free one", portSchema))
    .option("--host <address>", "the address to listen on; beyond loopback, set TROPIFLEET_TOKEN", "127.0.0.1")
    .option("--data <folder>", "where orders, trips and estimates are kept", "tropifleet-data")
    .addOption(policyOption())
    .addOption(numberOption("--time-scale <factor>", "simulated seconds for each real one", timeScaleSchema))
    .addOption(new Option("--fleet <kind>", "the robots to drive").choices(["sim"]).default("sim"))
    .addOption(encodingOption())
    .action(serveUntilStopped);
  addSettingsOptions(command);
}

async function serveUntilStopped(file: string | undefined, flags: ServeOptions & ReadOptions): Promise<void> {
  const plant = file === undefined ? paperPlant : await readPlant(file, flags);
  const stopRequested = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  // Loaded here, so that the other commands start without the server and the database.
  const { serve } = await import("../server/serve.ts");
  const server = await serve(plant, { ...flags, token: process.env.TROPIFLEET_TOKEN || undefined });
  console.log(`Tropifleet is ready at ${server.address}`);
  console.error(`It drives simulated robots and keeps its data in ${flags.data}. Ctrl+C stops it.`);
  if (plant.kisme) console.error("This version has no KIS.ME link: the call boxes work on screen only.");
  await stopRequested;
  await server.stop();
}

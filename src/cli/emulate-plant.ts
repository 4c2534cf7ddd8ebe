import type { Command } from "commander";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { paperPlant } from "../model/paper-plant.ts";
import { modelOf } from "../model/plant-model.ts";
import { encodingOption, portOption, timeScaleOption } from "./options.ts";
import { stopRequested } from "./until-stopped.ts";

interface Flags extends ReadOptions {
  readonly port: number;
  readonly timeScale: number;
}

export function addEmulatePlantCommand(emulate: Command): void {
  emulate
    .command("plant")
    .description("serve the simulated plant over HTTP, for serve --fleet http://…")
    .argument("[plant]", "a plant file, in YAML or JSON; the paper's plant by default")
    .addOption(portOption(8080))
    .addOption(timeScaleOption())
    .addOption(encodingOption())
    .action(emulateUntilStopped);
}

async function emulateUntilStopped(file: string | undefined, flags: Flags): Promise<void> {
  const model = modelOf(file === undefined ? paperPlant : await readPlant(file, flags));
  const stopping = stopRequested();
  const { emulatePlant } = await import("../emulators/plant/server.ts");
  const plant = await emulatePlant(model, flags.port, flags.timeScale);
  console.log(`The emulated plant is ready at ${plant.address}`);
  console.error("Give serve that address as --fleet, with the same plant file and time scale. Ctrl+C stops it.");
  await stopping;
  await plant.stop();
}

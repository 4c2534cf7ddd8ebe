import type { Command } from "commander";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import type { BlenderOptions } from "../adapters/plant-http/blender-process.ts";
import { paperPlant } from "../model/paper-plant.ts";
import { checkTakesWholeTrips } from "../model/paper-trips.ts";
import { modelOf } from "../model/plant-model.ts";
import { placedAt } from "../support/input-error.ts";
import { encodingOption, portOption, timeScaleOption } from "./options.ts";
import { stopRequested } from "./until-stopped.ts";

export function addBlenderCommand(program: Command): void {
  program
    .command("blender")
    .description("run the plant in Blender, for serve --fleet http://…")
    .argument("[plant]", "a plant file, in YAML or JSON; the paper's plant by default")
    .option("--headless", "open no window; /picture.png shows the hall")
    .addOption(portOption(8080))
    .addOption(timeScaleOption())
    .option("--blender <program>", "Blender's executable, if it is not on the PATH")
    .addOption(encodingOption())
    .action(runUntilStopped);
}

async function runUntilStopped(file: string | undefined, flags: BlenderOptions & ReadOptions): Promise<void> {
  const model = modelOf(file === undefined ? paperPlant : await readPlant(file, flags));
  placedAt(["blender"], () => checkTakesWholeTrips(model));
  const stopping = stopRequested();
  const { BlenderFailure, startBlender } = await import("../adapters/plant-http/blender-process.ts");
  const blender = startBlender(model, flags);
  const announced = blender.address.then((address) => {
    console.log(`The Blender plant is ready at ${address}`);
    console.error("Give serve that address as --fleet, with the same plant file and time scale. Ctrl+C stops it.");
    return blender.ended;
  });
  try {
    await Promise.race([stopping, announced]);
  } catch (error) {
    if (!(error instanceof BlenderFailure)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = 1;
  } finally {
    await blender.stop();
  }
}

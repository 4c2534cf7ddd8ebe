#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { VERSION } from "../server/installation.ts";
import { InputError } from "../support/input-error.ts";
import { addBackupCommand } from "./backup.ts";
import { addBlenderCommand } from "./blender.ts";
import { addCheckVehicleCommand } from "./check-vehicle.ts";
import { addDiagnoseCommand } from "./diagnose.ts";
import { addEmulateKismeCommand } from "./emulate-kisme.ts";
import { addEmulatePlantCommand } from "./emulate-plant.ts";
import { addEmulateVehiclesCommand } from "./emulate-vehicles.ts";
import { addImportCommand } from "./import.ts";
import { addPlanCommand } from "./plan.ts";
import { addServeCommand } from "./serve.ts";
import { addSimulateCommand } from "./simulate.ts";
import { addSizeCommand } from "./size.ts";
import { addStudyCommand } from "./study.ts";

const EXIT = { failed: 1, badInput: 2 };

const program = new Command("tropifleet")
  .description("A dispatcher for fleets of transport robots")
  .version(VERSION)
  .exitOverride();
for (const addCommand of [addServeCommand, addSimulateCommand, addSizeCommand, addPlanCommand, addStudyCommand])
  addCommand(program);
for (const addCommand of [addDiagnoseCommand, addImportCommand, addBlenderCommand, addBackupCommand])
  addCommand(program);
addCheckVehicleCommand(program);
const emulate = program.command("emulate").description("stand in for hardware that you do not have");
for (const addCommand of [addEmulatePlantCommand, addEmulateKismeCommand, addEmulateVehiclesCommand])
  addCommand(emulate);

// A reader such as `head` may leave before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  } else {
    console.error(error instanceof InputError ? `error: ${error.message}` : error);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failed;
  }
}

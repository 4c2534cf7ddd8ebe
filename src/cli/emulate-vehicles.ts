import type { Command } from "commander";

export function addEmulateVehiclesCommand(_parent: Command): void {}

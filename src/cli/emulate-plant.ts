import type { Command } from "commander";

export function addEmulatePlantCommand(_parent: Command): void {}

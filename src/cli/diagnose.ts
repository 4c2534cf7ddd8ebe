import type { Command } from "commander";

export function addDiagnoseCommand(_parent: Command): void {}

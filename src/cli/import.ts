import type { Command } from "commander";

export function addImportCommand(_parent: Command): void {}

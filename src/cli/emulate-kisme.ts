import type { Command } from "commander";

export function addEmulateKismeCommand(_parent: Command): void {}

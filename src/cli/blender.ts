import type { Command } from "commander";

export function addBlenderCommand(_parent: Command): void {}

import type { Command } from "commander";
import { DEFAULT_DATA } from "./options.ts";

export function addBackupCommand(program: Command): void {
  program
    .command("backup")
    .description("copy the data to a new folder, even while the server runs")
    .argument("<destination>", "the folder for the copy")
    .option("--data <folder>", "the data to copy", DEFAULT_DATA)
    .action(async (destination: string, { data }: { data: string }) => {
      const { backUp } = await import("../adapters/sqlite/backup.ts");
      backUp(data, destination);
      console.log(`Copied ${data} to ${destination}. To restore it, give that folder to serve as --data.`);
    });
}

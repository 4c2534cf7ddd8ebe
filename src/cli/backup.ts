import type { Command } from "commander";
import type { Snapshot } from "../sql/snapshot.ts";
import { type DataPlace, dataPlaceOf } from "./data-place.ts";
import { DEFAULT_DATA } from "./options.ts";

export function addBackupCommand(program: Command): void {
  program
    .command("backup")
    .description("copy the data to a new folder or database, even while the server runs")
    .argument("<destination>", "the folder for the copy, or an empty database at postgres://…")
    .option("--data <folder>", "the data to copy: a folder, or a database at postgres://…", DEFAULT_DATA)
    .action(async (destination: string, { data }: { data: string }) => {
      const [from, to] = [dataPlaceOf("--data", data), dataPlaceOf("the destination", destination)];
      await copy(from, to);
      const kind = to.database ? "database" : "folder";
      console.log(`Copied ${from.name} to ${to.name}. To restore it, give that ${kind} to serve as --data.`);
    });
}

async function copy(from: DataPlace, to: DataPlace): Promise<void> {
  const { copyFolder, readFolder, writeFolder } = await import("../adapters/sqlite/backup.ts");
  if (!from.database && !to.database) return copyFolder(from.name, to.name);
  const { readDatabase, writeDatabase } = await import("../adapters/postgres/backup.ts");
  const write = (snapshot: Snapshot) =>
    to.database ? writeDatabase(to.database, snapshot) : writeFolder(to.name, snapshot);
  return from.database ? readDatabase(from.database, write) : readFolder(from.name, write);
}

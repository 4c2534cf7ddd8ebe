import { type Command, Option } from "commander";
import { z } from "zod";
import { MOST_ROBOTS } from "../model/fleet.ts";
import { clearanceSchema } from "../model/floor/traffic-rules.ts";
import { InputError } from "../support/input-error.ts";
import { counted } from "../support/wording.ts";
import { encodingOption, numberOption } from "./options.ts";
import { saveFile, warn } from "./output.ts";
import { textTable } from "./text-table.ts";

interface Flags {
  readonly loading?: string[];
  readonly allStations?: true;
  readonly clearance?: number;
  readonly robots?: number;
  readonly station?: string[];
  readonly keepRoles?: true;
  readonly vehicleType?: string;
  readonly level?: string;
  readonly graph?: number;
  readonly encoding?: string;
  readonly out?: string;
  readonly json?: true;
}

const collect = (value: string, earlier: string[] = []) => [...earlier, value];

export function addImportCommand(program: Command): void {
  program
    .command("import")
    .description("make a plant file from a layout; with the file alone, list its stations")
    .argument(
      "<layout>",
      "a LIF 1.0 file, an openTCS plant model, an Open-RMF building or nav graph, or a Nav2 route graph",
    )
    .option("--loading <id>", "a station or node where robots load; may repeat", collect)
    .addOption(
      new Option("--all-stations", "every station loads and unloads, with traffic control and no drive home").conflicts(
        "loading",
      ),
    )
    .addOption(
      numberOption(
        "--clearance <metres>",
        "with --all-stations, the least distance between two robots' centres; by default from the vehicles' sizes, or 1",
        clearanceSchema.optional(),
      ),
    )
    .addOption(
      numberOption(
        "--robots <count>",
        "with --all-stations, this many equal robots in place of the map's vehicles, each with a parking place",
        z.int().min(1).max(MOST_ROBOTS).optional(),
      ),
    )
    .option("--station <node>", "a node to make a station of; may repeat", collect)
    .option("--keep-roles", "a station only picks, or only drops, where the file says so")
    .option("--level <name>", "of an Open-RMF file, the level; by default the first with lanes")
    .addOption(
      numberOption(
        "--graph <number>",
        "of an Open-RMF building, the fleet's graph; by default the largest",
        z.int().min(0).optional(),
      ),
    )
    .option("--vehicle-type <id>", "of a LIF file, keep only what this type of vehicle may use")
    .option("--out <file>", "write the plant to a file, not to standard output")
    .option("--json", "print the plant as one line of JSON")
    .addOption(encodingOption())
    .action((file: string, flags: Flags) => {
      if (flags.clearance !== undefined && !flags.allStations) {
        throw new InputError("needs --all-stations, which alone writes `traffic`", ["--clearance"]);
      }
      if (flags.robots !== undefined && !flags.allStations) throw new InputError("needs --all-stations", ["--robots"]);
      return flags.loading || flags.allStations ? importFile(file, flags) : list(file, flags);
    });
}

async function importFile(file: string, flags: Flags): Promise<void> {
  const { importPlant } = await import("../adapters/files/layouts/import.ts");
  const { plant, yaml, warnings } = await importPlant(file, { ...flags, stations: flags.station });
  for (const warning of warnings) warn(warning);
  if (flags.out !== undefined) {
    const { checkWritable } = await import("../adapters/report/output-file.ts");
    await checkWritable(flags.out, [file]);
    await saveFile(flags.out, /\.json$/i.test(flags.out) ? `${JSON.stringify(plant)}\n` : yaml);
  }
  if (flags.json) console.log(JSON.stringify(plant));
  else if (flags.out === undefined) process.stdout.write(yaml);
  else {
    const stations = plant.stations.length + (plant.loadingStations?.length ?? 0);
    const robots = plant.robots.reduce((total, { count = 1 }) => total + count, 0);
    console.log(`Wrote ${flags.out}: ${counted(stations, "station")}, ${counted(robots, "robot")}.`);
  }
}

async function list(file: string, flags: Flags): Promise<void> {
  if (flags.out !== undefined || flags.station || flags.keepRoles) {
    throw new InputError(
      "name a loading station with --loading, or give --all-stations; `import` with the file alone lists the stations",
    );
  }
  const { stationsIn } = await import("../adapters/files/layouts/import.ts");
  const { stations, warnings } = await stationsIn(file, flags);
  for (const warning of warnings) warn(warning);
  if (flags.json) {
    console.log(JSON.stringify({ stations }));
    return;
  }
  const rows = stations.map(({ id, nodes, use, roles, description = "" }) =>
    [id, nodes.join(", "), (use === "loads" && roles.join(", ")) || use, description].map((text) =>
      text.replace(/\p{Cc}/gu, " "),
    ),
  );
  if (rows.length > 0) console.log(textTable(["Station", "Nodes", "For", "Description"], rows));
  else console.log("The map marks no stations, so its nodes will serve, or those that you name with --station NODE.");
  console.log(
    "\nTo make a plant file, add --all-stations for loads between any stations, or --loading STATION if all start there.",
  );
}

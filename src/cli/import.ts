import { type Command, Option } from "commander";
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
  readonly station?: string[];
  readonly vehicleType?: string;
  readonly encoding?: string;
  readonly out?: string;
  readonly json?: true;
}

const collect = (value: string, earlier: string[] = []) => [...earlier, value];

export function addImportCommand(program: Command): void {
  program
    .command("import")
    .description("make a plant file from a LIF or openTCS layout; with the file alone, list its stations")
    .argument("<layout>", "a LIF 1.0 file or an openTCS plant model")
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
    .option("--station <node>", "a node to make a station of; may repeat", collect)
    .option("--vehicle-type <id>", "of a LIF file, keep only what this type of vehicle may use")
    .option("--out <file>", "write the plant to a file, not to standard output")
    .option("--json", "print the plant as one line of JSON")
    .addOption(encodingOption())
    .action((file: string, flags: Flags) => {
      if (flags.clearance !== undefined && !flags.allStations) {
        throw new InputError("needs --all-stations, which alone writes `traffic`", ["--clearance"]);
      }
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
  else
    console.log(
      `Wrote ${flags.out}: ${counted(plant.stations.length, "station")}, ${counted(plant.robots.length, "robot")}.`,
    );
}

async function list(file: string, flags: Flags): Promise<void> {
  if (flags.out !== undefined || flags.station) {
    throw new InputError(
      "name a loading station with --loading, or give --all-stations; `import` with the file alone lists the stations",
    );
  }
  const { stationsIn } = await import("../adapters/files/layouts/import.ts");
  const stations = await stationsIn(file, flags);
  if (flags.json) {
    console.log(JSON.stringify({ stations }));
    return;
  }
  const rows = stations.map(({ id, nodes, use, description = "" }) =>
    [id, nodes.join(", "), use, description].map((text) => text.replace(/\p{Cc}/gu, " ")),
  );
  console.log(textTable(["Station", "Nodes", "For", "Description"], rows));
  console.log("\nTo make a plant file, name where robots load: --loading STATION, or --all-stations");
}

import type { Command } from "commander";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { type LoggedTrip, readTripLog } from "../adapters/files/trip-log.ts";
import { diagnose, type Finding, TRIPS_DIAGNOSED } from "../estimation/diagnosis/diagnose.ts";
import { paperPlant } from "../model/paper-plant.ts";
import { modelOf } from "../model/plant-model.ts";
import { counted } from "../support/wording.ts";
import { addReadOptions } from "./options.ts";

interface Flags extends ReadOptions {
  readonly plant?: string;
  readonly json?: true;
}

export function addDiagnoseCommand(program: Command): void {
  const command = program
    .command("diagnose")
    .description("name the slow robots and routes in a trip log")
    .argument("<trips...>", "trip logs, as /api/v1/trips.csv writes them")
    .option("--plant <file>", "the plant that made the trips; the paper's plant by default")
    .option("--json", "print one line of JSON for each log")
    .action(diagnoseFiles);
  addReadOptions(command);
}

async function diagnoseFiles(files: string[], flags: Flags): Promise<void> {
  const plant = flags.plant === undefined ? paperPlant : await readPlant(flags.plant, flags);
  const logs = [];
  for (const file of files) logs.push({ file, trips: await readTripLog(file, plant, flags) });
  for (const { file, trips } of logs) {
    const findings = diagnose(modelOf(plant), trips, { timeOf: timesIn(trips) });
    console.log(flags.json ? JSON.stringify({ findings }) : describe(file, trips.length, findings));
  }
}

function timesIn(trips: readonly LoggedTrip[]) {
  return (time: number): string => {
    const date = trips.find(({ loadStart }) => loadStart === time)?.loadingDate;
    return date?.replace(/^([\d-]{10})T(\d\d:\d\d)[\d:.]*Z$/, "$1 $2 UTC") ?? `${Math.round(time)} s`;
  };
}

function describe(file: string, tripCount: number, findings: readonly Finding[]): string {
  const trips =
    tripCount > TRIPS_DIAGNOSED ? `the last ${counted(TRIPS_DIAGNOSED, "trip")}` : counted(tripCount, "trip");
  const heading = `${file}: ${findings.length > 0 ? counted(findings.length, "finding") : "nothing is slow"} in ${trips}`;
  return [heading, ...findings.map(({ text, evidence }) => `\n${text}.\n  ${evidence}`)].join("\n");
}

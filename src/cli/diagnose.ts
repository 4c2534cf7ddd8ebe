import type { Command } from "commander";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { type LoggedTrip, readTripLog } from "../adapters/files/trip-log.ts";
import { diagnose, tripsDiagnosed } from "../estimation/diagnosis/diagnose.ts";
import type { Finding } from "../estimation/diagnosis/finding.ts";
import { tripReader } from "../estimation/diagnosis/legs-of-trips.ts";
import { timeScaleWarning } from "../estimation/time-scale.ts";
import { paperPlant } from "../model/paper-plant.ts";
import { modelOf, type PlantModel } from "../model/plant-model.ts";
import { counted } from "../support/wording.ts";
import { describeFindings } from "./findings.ts";
import { addReadOptions } from "./options.ts";
import { warn } from "./output.ts";

interface Flags extends ReadOptions {
  readonly plant?: string;
  readonly skipUnknown?: true;
  readonly json?: true;
}

export function addDiagnoseCommand(program: Command): void {
  const command = program
    .command("diagnose")
    .description("name what is slow in a trip log, and why")
    .argument("<trips...>", "trip logs, as /api/v1/trips.csv writes them")
    .option("--plant <file>", "the plant that made the trips; the paper's plant by default")
    .option("--skip-unknown", "leave out the trips of robots and stations that the plant no longer has")
    .option("--json", "print one line of JSON for each log")
    .action(diagnoseFiles);
  addReadOptions(command);
}

async function diagnoseFiles(files: string[], flags: Flags): Promise<void> {
  const plant = flags.plant === undefined ? paperPlant : await readPlant(flags.plant, flags);
  const model = modelOf(plant);
  const logs = [];
  for (const file of files) logs.push({ file, trips: await readTripLog(file, plant, { ...flags, onWarning: warn }) });
  for (const { file, trips } of logs) {
    const findings = diagnose(model, trips, { timeOf: timesIn(trips) });
    const warning = timeScaleWarning(model, trips);
    if (warning !== undefined) warn(`${file}: ${warning}`);
    console.log(flags.json ? JSON.stringify({ findings }) : describe(file, model, trips, findings));
  }
}

function timesIn(trips: readonly LoggedTrip[]) {
  return (time: number): string => {
    const date = trips.find(({ loadStart }) => loadStart === time)?.loadingDate;
    const toTheMinute = (_all: string, day: string, minute: string, zone = "") =>
      `${day} ${minute}${zone && ` ${zone === "Z" ? "UTC" : zone}`}`;
    return date?.replace(/^([\d-]{10})[T ](\d\d:\d\d)[\d:.,]*(Z|[+-][\d:]+)?$/, toTheMinute) ?? `${Math.round(time)} s`;
  };
}

function describe(file: string, model: PlantModel, trips: readonly LoggedTrip[], findings: readonly Finding[]): string {
  const legsOf = tripReader(model, trips);
  const used = Math.min(trips.filter((trip) => legsOf(trip).length > 0).length, tripsDiagnosed(model));
  const verdict =
    findings.length > 0 ? counted(findings.length, "finding") : used > 0 ? "nothing is slow" : "nothing can be said";
  const basis =
    used < trips.length ? `, of which up to ${used} are recent, undisturbed and driven on this plant file` : "";
  const heading = `${file}: ${verdict} in ${counted(trips.length, "trip")}${basis}`;
  return [heading, ...describeFindings(findings)].join("\n");
}

import { readScenario } from "../adapters/files/scenario-file.ts";
import { csvLines } from "../adapters/files/tables/csv-writer.ts";
import { checkWritable } from "../adapters/report/output-file.ts";
import type { Settings } from "../dispatch/dispatcher.ts";
import type { PolicyName } from "../policies/policies.ts";
import { type Design, designStudy, isFixed } from "../study/design.ts";
import type { StudyResult, StudyRun } from "../study/results.ts";
import { runStudy } from "../study/study.ts";
import { headlineOf, tablesOf } from "../study/tables.ts";
import { InputError } from "../support/input-error.ts";
import { paperScenarioIn, type ScenarioFlags } from "./options.ts";
import { saveFile, saveReport, warn } from "./output.ts";
import { withProgressBar } from "./progress-bar.ts";
import { compileForShortRun } from "./short-run.ts";
import { titledTable } from "./text-table.ts";

export interface StudyFlags extends ScenarioFlags, Settings {
  readonly policies?: readonly PolicyName[];
  readonly runs?: number;
  readonly workers?: number;
  readonly report?: string;
  readonly csv?: string;
}

const CSV_COLUMNS: readonly (keyof StudyRun)[] = [
  "scenario",
  "policy",
  "run",
  "seed",
  "rootJ2",
  "meanTimeToDelivery",
  "p95TimeToDelivery",
  "worstTimeToDelivery",
  "utilisation",
  "late",
];

export async function runCommand(name: string, flags: StudyFlags): Promise<void> {
  const { report, csv, orders, json } = flags;
  if (name === "paper" && orders !== undefined) throw new InputError("the paper's study draws its own", ["--orders"]);
  const ofPaper = paperScenarioIn(name, flags);
  const subject =
    name === "paper" || ofPaper !== undefined ? "paper" : await readScenario(name, { ...flags, onWarning: warn });
  const design = designStudy(subject, { ...flags, name }, ofPaper === undefined ? undefined : [ofPaper]);
  if (report !== undefined) await checkWritable(report, [name, orders]);
  if (csv !== undefined) await checkWritable(csv, [name, orders, report]);
  if (subject !== "paper" && isFixed(subject) && design.seeds.length > 1) {
    console.error(`${name} has listed orders and no travelNoise, so every run is the same; --runs 1 is enough.`);
  }

  compileForShortRun();
  const result = await runWithProgress(design, flags);
  console.log(json ? asJson(design, result) : asText(design, result));
  if (csv !== undefined) await saveFile(csv, asCsv(result), isRunsTable);
  if (report !== undefined) {
    const { studyReport } = await import("../adapters/report/study-report.ts");
    await saveReport(report, studyReport(design, result));
  }
}

function runWithProgress(design: Design, { workers }: StudyFlags): Promise<StudyResult> {
  const total = design.entries.length * design.seeds.length;
  return withProgressBar("[{bar}] {value}/{total} runs, {eta_formatted} left", total, (bar) =>
    runStudy(design, { workers, onProgress: (runsDone) => bar.update(runsDone) }),
  );
}

function asJson({ seed, seeds, settings }: Design, { cells, pairwise }: StudyResult): string {
  return JSON.stringify({ cells, pairwise, settings, seed, seeds });
}

function asText(design: Design, result: StudyResult): string {
  return [headlineOf(design), ...tablesOf(design, result).map(titledTable)].join("\n\n");
}

/** A table from before `late` was added counts too. */
function isRunsTable(text: string): boolean {
  return [CSV_COLUMNS, CSV_COLUMNS.slice(0, -1)].some((columns) => text.startsWith(csvLines([columns])));
}

function asCsv({ runs }: StudyResult): string {
  return csvLines([CSV_COLUMNS, ...runs.map((run) => CSV_COLUMNS.map((column) => run[column]))]);
}

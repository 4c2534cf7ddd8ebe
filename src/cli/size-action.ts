import { countedRobotsIn, readScenario } from "../adapters/files/scenario-file.ts";
import { checkWritable } from "../adapters/report/output-file.ts";
import type { Settings } from "../dispatch/dispatcher.ts";
import type { PolicyName } from "../policies/policies.ts";
import type { Scenario } from "../simulation/scenario.ts";
import { designSizing, type SizingDesign } from "../sizing/design.ts";
import { kindsOf } from "../sizing/fleet.ts";
import type { Search } from "../sizing/results.ts";
import { sizeFleet } from "../sizing/size.ts";
import { chargersTable, findingsOf, headlineOf, sizesTable, waitsTable } from "../sizing/words.ts";
import { item } from "../support/item.ts";
import { counted } from "../support/wording.ts";
import type { ScenarioFlags } from "./options.ts";
import { saveReport, warn } from "./output.ts";
import { withProgressBar } from "./progress-bar.ts";
import { compileForShortRun } from "./short-run.ts";
import { titledTable } from "./text-table.ts";

export interface SizeFlags extends ScenarioFlags, Settings {
  readonly p95: number;
  readonly policy: PolicyName;
  readonly robot?: string;
  readonly runs?: number;
  readonly max?: number;
  readonly chargers?: number[];
  readonly workers?: number;
  readonly report?: string;
}

export async function runCommand(file: string, flags: SizeFlags): Promise<void> {
  const { report, workers } = flags;
  compileForShortRun();
  const scenario = await readScenario(file, { ...flags, onWarning: warn });
  const robot = flags.robot ?? (await onlyCountedRobot(file, scenario, flags));
  const design = designSizing(scenario, { ...flags, robot, name: file });
  if (report !== undefined) await checkWritable(report, [file, flags.orders]);

  const searches = await withProgressBar("[{bar}] {value}/{total} runs {step}", design.seeds.length, (bar) =>
    sizeFleet(design, {
      workers,
      onProgress({ robots, chargers, runsDone }) {
        const also = flags.chargers ? ` and ${counted(chargers, "charger")}` : "";
        bar.update(runsDone, { step: `with ${counted(robots, "robot")}${also}` });
      },
    }),
  );
  console.log(flags.json ? asJson(design, searches) : asText(design, searches));
  if (report !== undefined) {
    const { sizingReport } = await import("../adapters/report/sizing-report.ts");
    await saveReport(report, sizingReport(design, searches));
  }
}

/** Of several kinds of robot, the one with a `count` is meant, if only one has. */
async function onlyCountedRobot(file: string, { plant }: Scenario, flags: SizeFlags): Promise<string | undefined> {
  const entries = kindsOf(plant).length > 1 ? await countedRobotsIn(file, flags) : [];
  return entries.length === 1 ? entries[0] : undefined;
}

function asJson({ target, varied, policy, settings, seed, seeds }: SizingDesign, searches: readonly Search[]): string {
  const shown = searches.map(({ sizes, ...search }) => ({
    ...search,
    sizes: sizes.map(({ entries: _entries, seconds: _seconds, others: _others, ...size }) => size),
  }));
  const byChargers = shown.length > 1 ? shown.toReversed() : undefined;
  const robot = item(varied, 0).id;
  return JSON.stringify({ ...item(shown, 0), byChargers, target, robot, policy, settings, seed, seeds });
}

function asText(design: SizingDesign, searches: readonly Search[]): string {
  const search = item(searches, 0);
  const tables = [sizesTable(design, search), waitsTable(design, search), chargersTable(design, searches)];
  const chargers = searches.length > 1 ? `, with ${counted(search.chargers, "charger")}` : "";
  return [
    `${headlineOf(design)}${chargers}`,
    findingsOf(design, search).join("\n"),
    ...tables.filter(({ rows }) => rows.length > 0).map(titledTable),
  ].join("\n\n");
}

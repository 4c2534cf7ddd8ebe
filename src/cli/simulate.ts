import type { Command } from "commander";
import { checkWritable } from "../adapters/report/output-file.ts";
import type { Settings } from "../dispatch/dispatcher.ts";
import type { PolicyName } from "../policies/policies.ts";
import type { Scenario } from "../simulation/scenario.ts";
import { runScenario, type SimulationResult } from "../simulation/simulate.ts";
import { timesToDelivery, useOfBatteries, workOfRobots } from "../simulation/summary.ts";
import { type Trace, traceRun } from "../study/trace.ts";
import { InputError } from "../support/input-error.ts";
import { mean, quantile } from "../support/statistics.ts";
import { counted } from "../support/wording.ts";
import { describeFindings } from "./findings.ts";
import {
  addScenarioOptions,
  addSettingsOptions,
  policyOption,
  readScenarios,
  SCENARIOS_HELP,
  type ScenarioFlags,
} from "./options.ts";
import { saveReport } from "./output.ts";
import { compileForShortRun } from "./short-run.ts";
import { tenths, textTable } from "./text-table.ts";

interface Flags extends ScenarioFlags, Settings {
  readonly policy: PolicyName;
  readonly report?: string;
  readonly moves?: true;
}

export function addSimulateCommand(program: Command): void {
  const command = program
    .command("simulate")
    .description("run the dispatcher against the simulated plant, once for each scenario")
    .argument("<scenario...>", SCENARIOS_HELP)
    .addOption(policyOption())
    .option("--report <file>", "write the figures of each run to one HTML file")
    .option("--moves", "with --json, list every edge that a robot drove")
    .action(simulateFiles);
  addScenarioOptions(command);
  addSettingsOptions(command);
}

async function simulateFiles(files: string[], flags: Flags): Promise<void> {
  const { report } = flags;
  if (flags.moves && !flags.json) throw new InputError("adds to the JSON, so it needs --json", ["--moves"]);
  compileForShortRun();
  const scenarios = await readScenarios(files, flags);
  if (report !== undefined) await checkWritable(report, [...files, flags.orders]);

  const traced: { readonly name: string; readonly trace: Trace }[] = [];
  for (const { file, scenario } of scenarios) {
    const trace = report === undefined ? undefined : traceRun(scenario, flags);
    if (trace) traced.push({ name: file, trace });
    const result = trace ?? runScenario(scenario, { ...flags, findings: true });
    const { policy, j2, rootJ2, late, trips, charges, batteries, moves, findings } = result;
    console.log(
      flags.json
        ? JSON.stringify({ policy, j2, rootJ2, late, trips, charges, batteries, moves, findings })
        : describe(file, scenario, result),
    );
  }
  if (report !== undefined) {
    // Loaded here, so that a run without a report starts without the charts.
    const { simulationReport } = await import("../adapters/report/simulation-report.ts");
    await saveReport(report, simulationReport(traced, flags.seed));
  }
}

function describe(file: string, { plant }: Scenario, result: SimulationResult): string {
  const { policy, rootJ2, trips, late } = result;
  const withDueTimes = trips.filter(({ due }) => due !== undefined).length;
  const times = timesToDelivery(trips);
  const spread = [mean(times), quantile(times, 0.95), quantile(times, 1)].map(tenths);
  const work = workOfRobots(
    plant.robots.map(({ id }) => id),
    result,
  );
  const batteries = new Map(useOfBatteries(plant, result).map((use) => [use.robot, use]));
  const percent = (share: number) => `${Math.round(share * 100)}%`;
  const batteryCells = (robot: string) => {
    const use = batteries.get(robot);
    return use ? [percent(use.charging), `${tenths(use.lowest)}%`] : ["-", "-"];
  };
  return [
    `${file}: ${counted(trips.length, "order")} under ${policy}, √J2 ${tenths(rootJ2)}`,
    ...(trips.length > 0
      ? [`Time to delivery: mean ${spread[0]} s, 95th percentile ${spread[1]} s, worst ${spread[2]} s`]
      : []),
    ...(withDueTimes > 0 ? [`Late: ${late} of ${counted(withDueTimes, "order")} with a due time`] : []),
    ...[...batteries.values()].flatMap(({ warning }) => (warning === undefined ? [] : `Battery: ${warning}`)),
    "",
    textTable(
      ["Robot", "Trips", "Busy", ...(batteries.size > 0 ? ["Charging", "Lowest charge"] : [])],
      work.map(({ robot, trips, utilisation }) => [robot, trips, percent(utilisation), ...batteryCells(robot)]),
    ),
    ...describeFindings(result.findings ?? []),
    "",
  ].join("\n");
}

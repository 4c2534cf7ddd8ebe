import type { Command } from "commander";
import type { Settings } from "../dispatch/dispatcher.ts";
import type { PolicyName } from "../policies/policies.ts";
import type { Scenario } from "../simulation/scenario.ts";
import { runScenario, type SimulationResult } from "../simulation/simulate.ts";
import { timesToDelivery, workOfRobots } from "../simulation/summary.ts";
import { mean, quantile } from "../support/statistics.ts";
import { addScenarioOptions, addSettingsOptions, policyOption, readScenarios, type ScenarioFlags } from "./options.ts";
import { counted, tenths, textTable } from "./text-table.ts";

interface Flags extends ScenarioFlags, Settings {
  readonly policy: PolicyName;
}

export function addSimulateCommand(program: Command): void {
  const command = program
    .command("simulate")
    .description("run the dispatcher against the simulated plant, once for each scenario")
    .argument("<scenario...>", "scenario files, in YAML or JSON")
    .addOption(policyOption())
    .action(simulateFiles);
  addScenarioOptions(command);
  addSettingsOptions(command);
}

async function simulateFiles(files: string[], flags: Flags): Promise<void> {
  for (const { file, scenario } of await readScenarios(files, flags)) {
    const result = runScenario(scenario, flags);
    const { policy, j2, rootJ2, trips } = result;
    console.log(flags.json ? JSON.stringify({ policy, j2, rootJ2, trips }) : describe(file, scenario, result));
  }
}

function describe(file: string, { plant }: Scenario, { policy, rootJ2, trips }: SimulationResult): string {
  const times = timesToDelivery(trips);
  const spread = [mean(times), quantile(times, 0.95), quantile(times, 1)].map(tenths);
  const work = workOfRobots(
    plant.robots.map(({ id }) => id),
    trips,
  );
  return [
    `${file}: ${counted(trips.length, "order")} under ${policy}, √J2 ${tenths(rootJ2)}`,
    ...(trips.length > 0
      ? [`Time to delivery: mean ${spread[0]} s, 95th percentile ${spread[1]} s, worst ${spread[2]} s`]
      : []),
    "",
    textTable(
      ["Robot", "Trips", "Busy"],
      work.map(({ robot, trips, utilisation }) => [robot, trips, `${Math.round(utilisation * 100)}%`]),
    ),
    "",
  ].join("\n");
}

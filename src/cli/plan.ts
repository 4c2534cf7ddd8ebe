import { type Command, Option } from "commander";
import { z } from "zod";
import { type CostName, costs } from "../model/cost.ts";
import type { Search } from "../search/search.ts";
import { DEFAULT_SEARCH, type SearchName, searches } from "../search/searches.ts";
import { type Plan, plan } from "../simulation/plan.ts";
import { counted } from "../support/wording.ts";
import { addScenarioOptions, numberOption, readScenarios, SCENARIOS_HELP, type ScenarioFlags } from "./options.ts";
import { tenths, textTable } from "./text-table.ts";

interface Flags extends ScenarioFlags {
  readonly search: SearchName;
  readonly cost: CostName;
  readonly budget?: number;
}

const TRIPS_SHOWN = 30;

export function addPlanCommand(program: Command): void {
  const command = program
    .command("plan")
    .description("find the best robot for each order, in the given sequence, on nominal times")
    .argument("<scenario...>", SCENARIOS_HELP)
    .addOption(new Option("--search <name>", "how to search").choices(Object.keys(searches)).default(DEFAULT_SEARCH))
    .addOption(new Option("--cost <name>", "what to minimise").choices(Object.keys(costs)).default("j2"))
    .addOption(
      numberOption("--budget <nodes>", "the most nodes to visit; each search has a default", z.int().min(1).optional()),
    )
    .action(planFiles);
  addScenarioOptions(command);
}

async function planFiles(files: string[], flags: Flags): Promise<void> {
  for (const { file, scenario } of await readScenarios(files, flags)) {
    let searchMs = 0;
    const timedSearch: Search = (problem, options) => {
      const start = performance.now();
      const result = searches[flags.search](problem, options);
      searchMs = performance.now() - start;
      return result;
    };
    const { trips, ...found } = plan(scenario, { ...flags, search: timedSearch });
    const result = { ...found, searchMs, trips };
    console.log(flags.json ? JSON.stringify(result) : describe(file, flags, result));
  }
}

function describe(file: string, flags: Flags, result: Plan & { searchMs: number }): string {
  const { cost, optimal, lowerBound, nodes, searchMs, cycleTime = 0, trips } = result;
  const verdict = optimal ? "optimal" : `the best within the budget (no plan costs less than ${tenths(lowerBound)})`;
  const rows = trips
    .slice(0, TRIPS_SHOWN)
    .map(({ order, robot, from, station, at, loadStart, delivered, returned }) => [
      ...[order, robot, from, station],
      ...[at, loadStart, delivered, returned].map(tenths),
    ]);
  const perHour = tenths((trips.length * 3600) / cycleTime);
  return [
    `${file}: ${counted(trips.length, "order")}, ${flags.cost} ${tenths(cost)}, ${verdict}`,
    `The ${flags.search} search visited ${counted(nodes, "node")} in ${tenths(searchMs)} ms.`,
    ...(cycleTime > 0
      ? [`Repeated without a pause, the plan takes ${tenths(cycleTime)} s a round: ${perHour} orders an hour.`]
      : []),
    "",
    textTable(["Order", "Robot", "From", "To", "Placed (s)", "Loading", "Delivered", "Back"], rows),
    ...(trips.length > TRIPS_SHOWN ? [`… and ${trips.length - TRIPS_SHOWN} more; --json prints them all`] : []),
    "",
  ].join("\n");
}

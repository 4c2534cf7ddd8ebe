import { textTable } from "../../src/cli/text-table.ts";
import type { Scenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { item } from "../../src/support/item.ts";
import { extent, mean } from "../../src/support/statistics.ts";
import { lacksHalls, laneHall, timesToDelivery, warehouse } from "./public-halls.ts";

/** Robots, orders a second, and the mean seconds to delivery of PIBT and of RMCA on the orders `a` and `b`. */
const WAREHOUSE = [
  [10, 0.5, [103.02, 96.19], [122.08, 118.38]],
  [10, 1, [285.5, 278.86], [278.04, 281.34]],
  [10, 2, [405.5, 406.2], [373.17, 372.45]],
  [30, 0.5, [24.59, 24.44], [23.29, 22.99]],
  [30, 1, [30.88, 30.63], [27.16, 26.04]],
  [30, 2, [90.73, 85.05], [83.42, 80.5]],
  [50, 0.5, [23.05, 23.09], [22.45, 22.53]],
  [50, 1, [24.23, 24.29], [23.32, 23.08]],
  [50, 2, [41.04, 39.26], [34.31, 31.67]],
] as const;

const LANE_HALLS = ["office", "hotel", "clinic", "airport", "opentcs-demo", "nav2-warehouse"];
const COLUMNS = ["j1: mean", "longest", "j2: mean", "longest"];

function measure(scenario: Scenario): { j1: number; cells: string[] } {
  const runs = (["j1", "j2"] as const).map((cost) => timesToDelivery(runScenario(scenario, { cost })));
  const cells = runs.flatMap((times) => [mean(times).toFixed(1), extent(times)[1].toFixed(0)]);
  return { j1: mean(item(runs, 0)), cells };
}

export async function benchHalls(): Promise<void> {
  if (lacksHalls()) return;
  const [rows, ratios]: [string[][], number[]] = [[], []];
  for (const [robots, rate, pibt, rmca] of WAREHOUSE) {
    for (const [index, orders] of ["a", "b"].entries()) {
      const { j1, cells } = measure(await warehouse(robots, `${orders}-${rate}`));
      const peers = [item(pibt, index), item(rmca, index)];
      const ratio = j1 / Math.min(...peers);
      ratios.push(ratio);
      rows.push([`${robots}, ${rate}, ${orders}`, ...peers.map((peer) => peer.toFixed(1)), ratio.toFixed(3), ...cells]);
    }
  }
  console.log(textTable(["Robots, rate, orders", "PIBT", "RMCA", "j1 ÷ better", ...COLUMNS], rows));
  console.log(
    `Geometric mean ${Math.exp(mean(ratios.map(Math.log))).toFixed(3)}, worst ${extent(ratios)[1].toFixed(3)}\n`,
  );

  const lanes: string[][] = [];
  for (const name of LANE_HALLS) lanes.push([name, ...measure(await laneHall(name)).cells]);
  console.log(textTable(["Hall", ...COLUMNS], lanes));
}

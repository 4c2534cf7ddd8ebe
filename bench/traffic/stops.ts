import { textTable } from "../../src/cli/text-table.ts";
import type { Scenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { item } from "../../src/support/item.ts";
import { seededRandom } from "../../src/support/random.ts";
import { extent, mean, quantile } from "../../src/support/statistics.ts";
import { lacksHalls, timesToDelivery, warehouse } from "./public-halls.ts";

const SECONDS_STOPPED = 400;
const STOPS_TRIED = 5;
const ROBOTS = 30;

/** A robot drawn at random stops silently, at a random time in the first fifth of the orders. */
function withStop(scenario: Scenario, rate: number, seed: number): Scenario {
  const random = seededRandom(seed);
  const [{ id: robot }, from] = [
    item(scenario.plant.robots, random.index(ROBOTS)),
    20 + (random.uniform() * 80) / rate,
  ];
  return { ...scenario, faults: [{ kind: "stop", robot, from, until: from + SECONDS_STOPPED }] };
}

export async function benchStops(): Promise<void> {
  if (lacksHalls()) return;
  const rows: string[][] = [];
  for (const rate of [0.5, 1, 2]) {
    const scenario = await warehouse(ROBOTS, `a-${rate}`);
    const stops = Array.from({ length: STOPS_TRIED }, (_, seed) =>
      withStop(scenario, rate, 10 * rate * STOPS_TRIED + seed),
    );
    for (const keepsFirstOrder of [false, true]) {
      const run = (each: Scenario) => timesToDelivery(runScenario(each, { cost: "j1", keepsFirstOrder }));
      const [healthy, stopped, noisy] = [run(scenario), stops.map(run), run({ ...scenario, travelNoise: 0.4 })];
      const medians = stopped.map((times) => quantile(times, 0.5));
      const figures = [
        mean(healthy),
        quantile(healthy, 0.5),
        mean(medians),
        extent(medians)[1],
        mean(stopped.flat()),
        mean(noisy),
      ];
      rows.push([
        `${rate}, ${keepsFirstOrder ? "first order kept" : "switching"}`,
        ...figures.map((figure) => figure.toFixed(1)),
      ]);
    }
  }
  const columns = ["Healthy: mean", "median", "Stop: median", "worst median", "mean", "Noise 0.4: mean"];
  console.log(textTable(["Orders a second", ...columns], rows));
}

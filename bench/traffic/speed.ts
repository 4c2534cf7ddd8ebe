import { textTable } from "../../src/cli/text-table.ts";
import type { PlantInput } from "../../src/model/plant.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { item } from "../../src/support/item.ts";
import { extent, mean, quantile } from "../../src/support/statistics.ts";
import { measureCommand } from "../process.ts";
import { lacksHalls, timesToDelivery, warehouseFiles } from "./public-halls.ts";

const [COLUMNS, ROWS, ROBOTS] = [122, 77, 300];
const [ORDERS_A_SECOND, SECONDS] = [3, Number(process.env.SECONDS_SIMULATED ?? 600)];

/** A grid of 1 m with rows of shelves, a station beside each shelf's place, and parking in the margins. */
function largeWarehouse(): PlantInput {
  const isShelf = (x: number, y: number) => y % 4 === 2 && x >= 12 && x < COLUMNS - 12 && x % 11 !== 0;
  const cells = Array.from({ length: COLUMNS * ROWS }, (_, cell) => ({
    x: cell % COLUMNS,
    y: Math.floor(cell / COLUMNS),
  }));
  const idOf = (x: number, y: number) => `${x}/${y}`;
  const nodes = cells.filter(({ x, y }) => !isShelf(x, y)).map(({ x, y }) => ({ id: idOf(x, y), x, y }));
  const ids = new Set(nodes.map(({ id }) => id));
  const edges = nodes.flatMap(({ id, x, y }) =>
    [idOf(x + 1, y), idOf(x - 1, y), idOf(x, y + 1), idOf(x, y - 1)].flatMap((to) =>
      ids.has(to) ? { from: id, to } : [],
    ),
  );
  const stations = nodes
    .filter(({ x, y }) => isShelf(x, y + 1) || isShelf(x, y - 1))
    .map(({ id }) => ({ id: `S${id}`, node: id, loadTime: 2, unloadTime: 2 }));
  const parkingPlaces = nodes
    .filter(({ x, y }) => y % 2 === 1 && [1, 4, 7, 10].includes(Math.min(x, COLUMNS - 1 - x)))
    .map(({ id }) => id);
  const robots = [{ id: "R", count: ROBOTS, speed: 1 }];
  return { returnHome: false, traffic: { clearance: 0.8 }, stations, parkingPlaces, robots, layout: { nodes, edges } };
}

export async function benchTrafficSpeed(): Promise<void> {
  if (!lacksHalls()) {
    const [plant, orders] = warehouseFiles(50, "a-2");
    const run = () => measureCommand(["simulate", plant, "--orders", orders, "--cost", "j1", "--json"]).cpuSeconds;
    const seconds = Array.from({ length: 5 }, run).map((each) => each.toFixed(1));
    console.log(`The public warehouse with 50 robots at 2 orders a second: ${seconds.join(", ")} s of CPU\n`);
  }

  const start = performance.now();
  const orders = { generate: "poisson", count: ORDERS_A_SECOND * SECONDS, interval: 1 / ORDERS_A_SECOND } as const;
  const scenario = parseScenario({ plant: largeWarehouse(), orders, travelNoise: 0.1 });
  // From the end of one transition to that of the next, so the simulated robots' time is in it too.
  const ends: number[] = [];
  const run = runScenario(scenario, { cost: "j1" }, () => ends.push(performance.now()));
  const milliseconds = ends.slice(1).map((end, index) => end - item(ends, index));
  const simulated = extent(run.trips.map(({ delivered }) => delivered))[1];
  const figures = {
    Nodes: scenario.plant.layout?.nodes.length ?? 0,
    "Mean to delivery (s)": mean(timesToDelivery(run)),
    "Times real speed": simulated / ((performance.now() - start) / 1000),
    Transitions: milliseconds.length,
    "99th percentile (ms)": quantile(milliseconds, 0.99),
    "Longest (ms)": quantile(milliseconds, 1),
    "Peak MB": process.resourceUsage().maxRSS / 1024,
  };
  const row = Object.values(figures).map((figure) => String(Number(figure.toFixed(1))));
  console.log(textTable(["Robots", ...Object.keys(figures)], [[String(ROBOTS), ...row]]));
}

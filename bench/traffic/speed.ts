import { textTable } from "../../src/cli/text-table.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { item } from "../../src/support/item.ts";
import { extent, mean, quantile } from "../../src/support/statistics.ts";
import { measureCommand } from "../process.ts";
import { lacksHalls, timesToDelivery, warehouseFiles } from "./public-halls.ts";
import { shelvedHall } from "./shelved-hall.ts";

const LARGE = { columns: 122, rows: 81, margin: 12, robots: 300, handling: 2 };
const [ORDERS_A_SECOND, SECONDS] = [3, 600];

export async function benchTrafficSpeed(): Promise<void> {
  if (!lacksHalls()) {
    const [plant, orders] = warehouseFiles(50, "a-2");
    const run = () => measureCommand(["simulate", plant, "--orders", orders, "--cost", "j1", "--json"]).cpuSeconds;
    const seconds = Array.from({ length: 5 }, run).map((each) => each.toFixed(1));
    console.log(`The public warehouse with 50 robots at 2 orders a second: ${seconds.join(", ")} s of CPU\n`);
  }

  const start = performance.now();
  const orders = { generate: "poisson", count: ORDERS_A_SECOND * SECONDS, interval: 1 / ORDERS_A_SECOND } as const;
  const scenario = parseScenario({ plant: shelvedHall(LARGE), orders, travelNoise: 0.1 });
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
  console.log(textTable(["Robots", ...Object.keys(figures)], [[String(LARGE.robots), ...row]]));
}

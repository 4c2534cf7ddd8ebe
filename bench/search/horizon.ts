import { textTable } from "../../src/cli/text-table.ts";
import { exact } from "../../src/search/exact.ts";
import type { SearchProblem } from "../../src/search/search.ts";
import { item } from "../../src/support/item.ts";
import { instances, LOADS, PAPER_SPEEDS } from "./instances.ts";
import { cpuMs, meanMs, median } from "./measure.ts";

const LIMIT_MS = 100;
const SEEDS = 5;
const FLEET_SIZES = [5, 10, 20];
const MOST_ORDERS = 1 << 15;
const BISECTIONS = 3;

const FLEETS: Record<string, (robot: number, count: number) => number> = {
  "the paper's three": (robot) => item(PAPER_SPEEDS, robot % PAPER_SPEEDS.length),
  "all different": (robot, count) => 1 - (0.5 * robot) / (count - 1),
};

export function benchHorizon(): void {
  const rows = Object.entries(FLEETS).flatMap(([name, speedOf]) =>
    FLEET_SIZES.map((count) => {
      const speeds = Array.from({ length: count }, (_, robot) => speedOf(robot, count));
      meanMs(exact, instances(SEEDS, { orders: 5, load: 50, speeds }), 200);
      const cells = LOADS.map((load) => {
        const horizons = instances(SEEDS, { orders: MOST_ORDERS, load, speeds }).map(longestProved);
        return `${median(horizons)} (${Math.min(...horizons)} to ${Math.max(...horizons)})`;
      });
      return [name, count, ...cells];
    }),
  );
  console.log(`Most orders that exact proves optimal in ${LIMIT_MS} ms of CPU: J2, median (range) of ${SEEDS} seeds`);
  console.log(textTable(["Speeds", "Robots", ...LOADS.map((load) => `ΔT ${load}`)], rows));
}

/** Doubles the horizon until the proof takes too long, then narrows it down to an eighth. */
function longestProved(problem: SearchProblem): number {
  const isProved = (orders: number) => {
    const tasks = problem.tasks.slice(0, orders);
    const deadline = cpuMs() + LIMIT_MS;
    const { optimal } = exact({ ...problem, tasks }, { budget: Infinity, shouldStop: () => cpuMs() > deadline });
    return optimal && cpuMs() <= deadline;
  };
  let proved = 1;
  while (proved < MOST_ORDERS && isProved(2 * proved)) proved *= 2;
  for (let round = 0, step = proved >> 1; round < BISECTIONS && step > 0; round++, step >>= 1) {
    if (proved < MOST_ORDERS && isProved(proved + step)) proved += step;
  }
  return proved;
}

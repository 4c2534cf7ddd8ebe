import highsModule from "highs";
import { textTable } from "../../src/cli/text-table.ts";
import { costs } from "../../src/model/cost.ts";
import { exact } from "../../src/search/exact.ts";
import type { SearchProblem } from "../../src/search/search.ts";
import { instances, LOADS } from "./instances.ts";
import { checkSameOptimum, cpuMs, figure, meanMs } from "./measure.ts";
import { milpOf } from "./milp.ts";

// The package's types describe its CommonJS build; its ES module exports the loader itself.
const loadHighs = highsModule as unknown as typeof highsModule.default;

const SEEDS = 5;
/** The paper's longest horizon, and the one of the other benchmark. */
const HORIZONS = [8, 17];

export async function benchAgainstHighs(): Promise<void> {
  const highs = await loadHighs();
  const solveMs = (problem: SearchProblem) => {
    const milp = milpOf(problem);
    const start = cpuMs();
    const { Status, ObjectiveValue } = highs.solve(milp, { output_flag: false, mip_rel_gap: 0 });
    const ms = cpuMs() - start;
    if (Status !== "Optimal") throw new Error(`HiGHS ended with the status ${Status}`);
    checkSameOptimum(
      exact(problem).cost,
      problem.tasks.reduce((total, { at }) => total - at, ObjectiveValue),
    );
    return ms;
  };

  // WebAssembly, like JavaScript, is compiled in earnest only once it has run for a while.
  const warmUp = instances(10, { orders: 10, load: 40, cost: costs.j1 });
  warmUp.forEach(solveMs);
  meanMs(exact, warmUp, 1000);

  const rows = HORIZONS.flatMap((orders) =>
    LOADS.map((load) => {
      const problems = instances(SEEDS, { orders, load, cost: costs.j1 });
      const highsMs = problems.reduce((total, problem) => total + solveMs(problem), 0) / SEEDS;
      const exactMs = meanMs(exact, problems, 100);
      return [orders, load, ...[highsMs, exactMs, highsMs / exactMs].map(figure)];
    }),
  );
  console.log(`exact against a MILP in HiGHS: 3 robots, J1, CPU ms, mean of ${SEEDS} seeds, the same optimum on each`);
  console.log(textTable(["Orders", "ΔT", "HiGHS", "exact", "Times faster"], rows));
}

import { type Cost, costs } from "../../src/model/cost.ts";
import { taskOf } from "../../src/model/order.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { emptyPlantState } from "../../src/model/step.ts";
import type { SearchProblem } from "../../src/search/search.ts";
import { ordersOf, parseScenario } from "../../src/simulation/scenario.ts";

/** ΔT: the paper's seconds between orders. */
export const LOADS = [40, 50, 70];
export const PAPER_SPEEDS = paperPlant.robots.map(({ speed }) => speed);

interface Shape {
  readonly orders: number;
  readonly load: number;
  readonly speeds?: readonly number[];
  readonly cost?: Cost;
}

/** The paper's plant and orders, for the seeds 1 to `count`. A larger fleet gets its orders faster in proportion. */
export function instances(
  count: number,
  { orders, load, speeds = PAPER_SPEEDS, cost = costs.j2 }: Shape,
): SearchProblem[] {
  const scenario = parseScenario({
    plant: { ...paperPlant, robots: speeds.map((speed, index) => ({ id: `R${index + 1}`, speed })) },
    orders: { generate: "periodic", count: orders, interval: (load * PAPER_SPEEDS.length) / speeds.length, jitter: 5 },
  });
  const model = modelOf(scenario.plant);
  return Array.from({ length: count }, (_, index) => ({
    timing: model.nominal,
    start: emptyPlantState(model.nominal),
    tasks: ordersOf(model, scenario, index + 1).map((order) => taskOf(model, order)),
    cost,
  }));
}

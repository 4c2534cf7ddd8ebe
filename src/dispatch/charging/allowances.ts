import type { ChargingStrategy } from "../../model/battery.ts";
import type { Allowance } from "../../model/battery-status.ts";
import type { RobotStatus } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { type Budget, budgetOf, type Moment } from "./budget.ts";
import { PlannedStrategy } from "./planned.ts";
import { chargingOf } from "./state.ts";
import type { Strategy } from "./strategy.ts";
import { thresholdStrategy } from "./thresholds.ts";

/** For a robot that has not said yet how full it is. */
const NOTHING: Allowance = { covers: () => false, reluctance: 0, priceOfDriving: 0 };

export function strategyOf(name: ChargingStrategy, moment: Moment, budgets: readonly Budget[]): Strategy {
  return name === "planned"
    ? new PlannedStrategy(moment, budgets)
    : thresholdStrategy(chargingOf(moment.model).thresholds);
}

/** The robots with what their batteries allow. `shown` may be without the trips that they could still give up. */
export function withAllowances(name: ChargingStrategy, moment: Moment, shown: readonly RobotStatus[]) {
  const { model, state } = moment;
  if (!model.charging) return shown;
  const budgets = state.robots.map((robot, index) => budgetOf(moment, { ...robot, trip: item(shown, index).trip }));
  const known = budgets.filter((budget) => budget !== undefined);
  const strategy = strategyOf(name, moment, known);
  return shown.map((robot, index): RobotStatus => {
    const budget = budgets[index];
    if (budget) return { ...robot, allowance: strategy.allowanceOf(budget) };
    return item(model.plant.robots, index).battery ? { ...robot, allowance: NOTHING } : robot;
  });
}

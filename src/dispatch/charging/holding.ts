import { type Hindrance, isUsable } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import type { Dispatcher } from "../dispatcher.ts";
import type { DispatchState, Robot } from "../state.ts";
import { whyLowOnCharge } from "../vehicles/battery.ts";
import { budgetOf } from "./budget.ts";
import { chargingOf } from "./state.ts";

/** Of the hindrance that keeps a robot from orders until it has charged. */
export const BATTERY = "battery";
/** How full a robot that had to charge usually is when it goes back to work. */
const USUAL_FULLNESS = 0.4;

const isForBattery = ({ source }: Hindrance) => source === BATTERY;

export function isHeldToCharge({ hindrances }: Robot): boolean {
  return hindrances.some(isForBattery);
}

/** Nothing is wrong with it. A vehicle below the limit for its charge is hindered for that too. */
export function isHeldOnlyToCharge({ model, fleet }: Dispatcher, robot: Robot): boolean {
  const { id, hindrances, watch } = robot;
  if (!isHeldToCharge(robot)) return false;
  const limits = fleet.kind === "vehicles" ? fleet.limits[model.robots.indexOf(id)] : undefined;
  const low = watch.condition && limits && whyLowOnCharge(watch.condition, limits.leastCharge, watch.isLowOnCharge);
  const others = hindrances.filter((hindrance) => !isForBattery(hindrance) && hindrance.reason !== low);
  return isUsable({ ...robot, hindrances: others });
}

/** Roughly when a robot that has a charger and is held there can work again. Undefined for any other. */
export function expectedBackAt(dispatcher: Dispatcher, state: DispatchState, robot: Robot): number | undefined {
  const [{ model }, { now }] = [dispatcher, state];
  const budget = isHeldOnlyToCharge(dispatcher, robot) ? budgetOf({ model, state, now }, robot) : undefined;
  if (!budget || !robot.charging) return undefined;
  const { chargers, nodes } = chargingOf(model);
  const way = budget.wayTo(item(nodes, chargers.indexOf(robot.charging.charger)));
  const missing = Math.max(0, USUAL_FULLNESS * budget.capacity - budget.spare);
  return now + budget.ahead.seconds + way.seconds + missing / budget.rates.gainPerSecond;
}

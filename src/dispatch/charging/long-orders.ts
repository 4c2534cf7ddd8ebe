import { canCarry } from "../../model/capability.ts";
import type { AcceptedOrder } from "../../model/order.ts";
import { isUsable } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { least } from "../../support/least.ts";
import type { Budget, Errand, Moment } from "./budget.ts";
import { chargingOf } from "./state.ts";
import { isFitToCharge } from "./visits.ts";

/** Orders further back wait until they have moved up. */
const ORDERS_LOOKED_AT = 20;
const ROUNDING = 1e-6;

/** With margins, unless the robot is full: then there is nothing to wait for. */
export function covers(budget: Budget, order: Errand): boolean {
  return budget.charge >= budget.safeFor(order) || (budget.isFull && budget.charge + ROUNDING >= budget.bareFor(order));
}

/** The chargers from which a robot could carry an order once it is full. */
export function chargersToStartFrom({ model }: Moment, budget: Budget, order: Errand): number[] {
  const { nodes, usable } = chargingOf(model);
  return item(usable, budget.index).filter(
    (charger) => budget.bareFor(order, item(nodes, charger)) <= budget.top + ROUNDING,
  );
}

/**
 * By robot, the order that it is to charge for. Were robots called away whenever they had enough for a short order, a
 * long one would wait for ever. So for each that nobody can carry now, one robot takes no other until it can.
 */
export function savingsFor(moment: Moment, budgets: readonly Budget[]): Map<number, AcceptedOrder> {
  const { model, state } = moment;
  const savings = new Map<number, AcceptedOrder>();
  const fit = budgets.filter(({ robot }) => isFitToCharge(robot));
  const unlimited = [...state.robots.keys()].filter(
    (robot) => !item(model.plant.robots, robot).battery && isUsable(item(state.robots, robot)),
  );
  for (const order of state.queue.first(ORDERS_LOOKED_AT)) {
    const able = fit.filter(({ index }) => canCarry(model, index, order));
    if (unlimited.some((robot) => canCarry(model, robot, order))) continue;
    if (able.some((budget) => savings.has(budget.index) || covers(budget, order))) continue;
    const saver = least(
      able.filter((budget) => chargersToStartFrom(moment, budget, order).length > 0),
      ({ robot }) => (robot.charging ? 0 : 1),
      (budget) => -budget.chargeWhenFree,
    );
    if (saver) savings.set(saver.index, order);
  }
  return savings;
}

import { typicalTripOf } from "../../estimation/speeds.ts";
import { canCarry } from "../../model/capability.ts";
import { type AcceptedOrder, mayPick } from "../../model/order.ts";
import { isUsable, robotsWhere } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { least } from "../../support/least.ts";
import { whySetAside } from "../traffic/waits.ts";
import type { Budget, Errand, Moment } from "./budget.ts";
import { chargingOf } from "./state.ts";
import { isFitToCharge } from "./visits.ts";

/** Orders further back wait until they have moved up. */
const ORDERS_LOOKED_AT = 20;
const TRIPS_TO_SPARE = 4;
const ROUNDING = 1e-6;

/** With margins, unless the robot is full: then there is nothing to wait for. */
export function covers(budget: Budget, order: Errand): boolean {
  return coversSafely(budget, order) || (budget.isFull && budget.charge + ROUNDING >= budget.bareFor(order));
}

export function coversSafely(budget: Budget, order: Errand): boolean {
  return budget.charge >= budget.safeFor(order);
}

/** Whether robots can cost each other charge. If so, only one at a time goes without the margins. */
export function needsMargins({ model }: Moment, { index, rates, chargers }: Budget): boolean {
  const mayWait = rates.perSecond > 0 && item(chargingOf(model).rivals, index) > chargers.length;
  return mayWait || (model.traffic !== undefined && model.robots.ids.length > 1);
}

export function isAnyWithoutMargins({ state }: Moment): boolean {
  return state.robots.some(
    ({ battery, mission, watch: { setOff } }) =>
      battery && mission && (setOff?.mission !== mission.number || setOff.isBare),
  );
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
 * long one would wait for ever. So when an order's turn is near and nobody can carry it, one robot saves for it, and
 * takes no later order until that one has a robot.
 */
export function savingsFor(moment: Moment, budgets: readonly Budget[]): Map<number, AcceptedOrder> {
  const { model, state } = moment;
  const savings = new Map<number, AcceptedOrder>();
  const fit = budgets.filter(({ robot }) => isFitToCharge(robot));
  const unlimited = robotsWhere(state.robots, (robot) => !robot.battery && isUsable(robot));
  /** By robot, how many of the waiting orders that it can carry have been looked at. */
  const ahead = state.robots.map(() => 0);
  for (const order of [...state.deferred.nextBookings(ORDERS_LOOKED_AT), ...state.queue.first(ORDERS_LOOKED_AT)]) {
    const able = fit.filter(({ index }) => canCarry(model, index, order));
    const next = able.filter(({ index }) => item(ahead, index) < able.length && !savings.has(index));
    if (state.queue.get(order.id)) for (const { index } of able) ahead[index] = item(ahead, index) + 1;
    if (next.length === 0 || able.some(({ index }) => savings.has(index))) continue;
    if (unlimited.some((robot) => canCarry(model, robot, order)) || whySetAside(model, state, order, state.robots))
      continue;
    const hasBegun = (budget: Budget) => budget.robot.watch.savesFor === order.id && needsItAll(moment, budget, order);
    const isReady = (budget: Budget) => (needsMargins(moment, budget) ? coversSafely : covers)(budget, order);
    if (!next.some(hasBegun) && able.some(isReady)) continue;
    const saver = least(
      next.filter((budget) => covers(budget, order) || chargersToStartFrom(moment, budget, order).length > 0),
      (budget) => (covers(budget, order) ? 0 : 1),
      (budget) => (hasBegun(budget) ? 0 : budget.robot.charging ? 1 : 2),
      (budget) => -budget.chargeWhenFree,
    );
    if (saver && (hasBegun(saver) || isTimeToSave(moment, saver, order))) savings.set(saver.index, order);
  }
  return savings;
}

/** Any other order can be left to the policy once a robot covers it, since robots often do. */
function needsItAll({ now }: Moment, budget: Budget, order: AcceptedOrder): boolean {
  return !mayPick(order, now) || budget.safeFor(order) > budget.top - budget.capacity / 2;
}

/** For a booking, that is once the time left is no more than it takes to get to a charger, charge, and get there. */
function isTimeToSave({ model, now }: Moment, budget: Budget, order: AcceptedOrder): boolean {
  const missing = Math.min(budget.top, budget.safeFor(order)) - budget.chargeWhenFree;
  return (order.notBefore ?? now) - now <= missing / budget.rates.gainPerSecond + TRIPS_TO_SPARE * typicalTripOf(model);
}

/** Whether a robot that saves for a booking could carry another order first, and still be ready. */
export function fitsInBefore({ model, now }: Moment, budget: Budget, order: Errand, booking: AcceptedOrder): boolean {
  const effort = budget.effortFor(order);
  const missing = budget.safeFor(booking) - (budget.charge - budget.safePoints(effort));
  const toRecharge = missing > 0 ? missing / budget.rates.gainPerSecond + typicalTripOf(model) : 0;
  return now + effort.seconds + toRecharge + typicalTripOf(model) / 2 <= (booking.notBefore ?? now);
}

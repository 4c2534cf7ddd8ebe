import { typicalTripOf } from "../../estimation/speeds.ts";
import type { Allowance } from "../../model/battery-status.ts";
import { type Effort, pointsFor } from "../../model/charge-needs.ts";
import type { AcceptedOrder } from "../../model/order.ts";
import { isIdle } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import type { Budget, Moment } from "./budget.ts";
import { chargersToStartFrom, covers, savingsFor } from "./long-orders.ts";
import { chargingOf } from "./state.ts";
import type { Strategy } from "./strategy.ts";

export const P = {
  low: 0.7,
  session: 4,
  backlog: 1,
  leastShare: 0.1,
  worth: 2,
  last: 0.5,
  spare: 0.9,
  reluctance: 1,
  gap: 0.3,
  gapForced: 0.1,
  stagger: 0.2,
  lull: 3,
  shortest: 30,
  crowd: 1,
  rel0: 0,
};
/** An order is given back only if the charge falls short by more than a rounded reading could. */
const POINTS_OF_DOUBT = 2;

export class PlannedStrategy implements Strategy {
  readonly #moment: Moment;
  readonly #budgets: readonly Budget[];
  readonly #savings: ReadonlyMap<number, AcceptedOrder>;

  constructor(moment: Moment, budgets: readonly Budget[]) {
    this.#moment = moment;
    this.#budgets = budgets;
    this.#savings = savingsFor(moment, budgets);
  }

  allowanceOf(budget: Budget): Allowance {
    const { mission, charging, trip } = budget.robot;
    const isSaving = this.#savings.has(budget.index);
    const isLow = trip !== undefined && this.#isLow(budget);
    const reluctance = charging
      ? this.#overhead(budget, this.#chargerOf(budget)) * (P.rel0 + P.reluctance * (1 - this.#share(budget)))
      : 0;
    return {
      // An order that it is on its way for has had its margins, and is not taken away because they are being used.
      covers: (order) =>
        (order.id !== undefined && order.id === mission?.order.id) || (!isSaving && !isLow && covers(budget, order)),
      reluctance,
    };
  }

  mustCharge(budget: Budget): boolean {
    if (this.#savings.has(budget.index)) return true;
    if (budget.robot.charging || budget.isFull) return false;
    return this.#isLow(budget) || this.#goesEarly(budget);
  }

  #isLow(budget: Budget): boolean {
    return this.#spare(budget) < Math.min(P.low * this.#tripPoints(budget), this.#capacity(budget) / 2);
  }

  #goesEarly(budget: Budget): boolean {
    const { state } = this.#moment;
    if (this.#share(budget) > P.stagger || state.queue.size === 0) return false;
    const taken = this.#budgets.filter(({ robot }) => robot.charging).length;
    const free = budget.chargers.length - taken;
    if (free <= 0) return false;
    const soon = this.#budgets.filter((other) => !other.robot.charging && this.#share(other) < P.stagger * P.crowd);
    return soon.length > free;
  }

  wants(budget: Budget, charger: number, isForced: boolean): boolean {
    const saving = this.#savings.get(budget.index);
    if (saving) return chargersToStartFrom(this.#moment, budget, saving).includes(charger);
    if (isForced) return true;
    const { model, state, now } = this.#moment;
    const overhead = this.#overhead(budget, charger);
    const room = budget.top - budget.charge;
    if (room < Math.max(1, P.worth * overhead * budget.rates.gainPerSecond)) return false;
    if (overhead === 0) return true;
    const others = state.robots.some((robot) => robot !== budget.robot && isIdle(robot) && !robot.charging);
    const last = state.estimates.demand.at(-1)?.at ?? 0;
    const isLull = now - last > P.lull * typicalTripOf(model);
    return this.#share(budget) < (isLull ? 0.95 : others ? P.spare : P.last);
  }

  hasEnough(budget: Budget): boolean {
    if (this.#savings.has(budget.index) || budget.robot.charging?.phase !== "charging") return false;
    const { state } = this.#moment;
    const { rates } = budget;
    const session = P.session * this.#overhead(budget, this.#chargerOf(budget)) * rates.gainPerSecond;
    const backlog = (P.backlog * state.queue.size * this.#tripPoints(budget)) / state.robots.length;
    return (
      budget.isFull ||
      this.#spare(budget) >=
        (P.low + 0.5) * this.#tripPoints(budget) + Math.max(session, P.leastShare * this.#capacity(budget)) + backlog
    );
  }

  givesWay(holder: Budget, waiter: Budget, isForced: boolean): boolean {
    const { charging } = holder.robot;
    const isLastCall = waiter.charge <= waiter.lastCall;
    if (isLastCall) return holder.isFull || this.#spare(holder) >= 0;
    if (charging?.isForced || this.#moment.now < this.staysUntil(holder)) return false;
    return holder.isFull || this.#share(holder) - this.#share(waiter) > (isForced ? P.gapForced : P.gap);
  }

  staysUntil(budget: Budget): number {
    const { battery, charging, watch } = budget.robot;
    if (!charging || charging.phase === "driving" || budget.isFull) return -Infinity;
    const own = this.#overhead(budget, this.#chargerOf(budget)) > 0 ? P.shortest : 0;
    const seconds = Math.max(own, watch.condition?.chargingLimits?.leastSeconds ?? 0);
    return (battery?.session?.start ?? this.#moment.now) + seconds;
  }

  turnsBack(budget: Budget): boolean {
    return budget.charge + POINTS_OF_DOUBT < budget.bareForWorkAhead;
  }

  #chargerOf({ robot, chargers }: Budget): number {
    return robot.charging ? chargingOf(this.#moment.model).chargers.indexOf(robot.charging.charger) : item(chargers, 0);
  }

  #spare(budget: Budget): number {
    return budget.charge - budget.safePoints(budget.ahead) - budget.safeAt(budget.node);
  }

  #capacity(budget: Budget): number {
    return Math.max(1, budget.top - budget.safeAt(item(this.#moment.model.nodes.waiting, budget.index)));
  }

  #share(budget: Budget): number {
    return this.#spare(budget) / this.#capacity(budget);
  }

  #tripPoints({ index, rates }: Budget): number {
    const { model } = this.#moment;
    const seconds = typicalTripOf(model);
    return pointsFor(rates, { seconds, metres: seconds * item(model.plant.robots, index).speed });
  }

  #overhead(budget: Budget, charger: number): number {
    const { model } = this.#moment;
    const [node, home] = [item(chargingOf(model).nodes, charger), item(model.nodes.waiting, budget.index)];
    const cost = (effort: Effort) => effort.seconds + pointsFor(budget.rates, effort) / budget.rates.gainPerSecond;
    return cost(budget.wayTo(node, home)) + cost(budget.wayTo(home, node));
  }
}

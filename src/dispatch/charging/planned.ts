import { typicalTripOf } from "../../estimation/speeds.ts";
import type { Allowance } from "../../model/battery-status.ts";
import { canCarry } from "../../model/capability.ts";
import { pointsFor } from "../../model/charge-needs.ts";
import type { AcceptedOrder } from "../../model/order.ts";
import { item } from "../../support/item.ts";
import { mean } from "../../support/statistics.ts";
import type { Budget, Moment } from "./budget.ts";
import { chargersToStartFrom, covers, savingsFor } from "./long-orders.ts";
import { Outings } from "./outings.ts";
import { chargingOf } from "./state.ts";
import type { Strategy } from "./strategy.ts";
import { isFitToCharge } from "./visits.ts";

export const P = {
  b: 0.5,
  low: 0.3,
  h0: 0.1,
  h1: 2.6,
  h2: 0.25,
  Lmax: 0.55,
  r0: -0.45,
  r1: 1.5,
  r3: 0.28,
  worth: 0.35,
  w1: 0.65,
  g0: 0.5,
  g1: 0.17,
  shortest: 30,
  near: 0.3,
};
/** An order is given back only if the charge falls short by more than a rounded reading could. */
const POINTS_OF_DOUBT = 2;

export class PlannedStrategy implements Strategy {
  readonly #moment: Moment;
  readonly #savings: ReadonlyMap<number, AcceptedOrder>;
  readonly #outings: Outings;
  readonly #scarcity: number;

  constructor(moment: Moment, budgets: readonly Budget[]) {
    const fit = budgets.filter(({ robot }) => isFitToCharge(robot));
    this.#moment = moment;
    this.#savings = savingsFor(moment, budgets);
    this.#outings = new Outings(moment);
    this.#scarcity = fit.length > 0 ? 1 - mean(fit.map(({ fullness }) => fullness)) : 0;
  }

  allowanceOf(budget: Budget): Allowance {
    const { mission } = budget.robot;
    const [{ queue }, saving, isLow] = [this.#moment.state, this.#savings.get(budget.index), this.#isLow(budget)];
    const isNoLater = ({ id = "" }) => {
      const order = queue.get(id);
      return (
        !saving ||
        (order !== undefined && queue.get(saving.id) !== undefined && queue.turnOf(order) <= queue.turnOf(saving))
      );
    };
    return {
      // An order that it is on its way for has had its margins, and is not taken away because they are being used.
      covers: (order) =>
        (order.id !== undefined && order.id === mission?.order.id) ||
        (!isLow && isNoLater(order) && covers(budget, order)),
      reluctance: this.#reluctance(budget),
    };
  }

  #reluctance(budget: Budget): number {
    const forEmptiness = P.r3 * typicalTripOf(this.#moment.model) * (1 - budget.fullness) * this.#scarcity;
    if (!budget.robot.charging || budget.isFull) return forEmptiness;
    return forEmptiness + this.#overhead(budget) * Math.max(0, P.r0 + P.r1 * this.#scarcity);
  }

  savesFor({ index }: Budget): string | undefined {
    return this.#savings.get(index)?.id;
  }

  #isSaving(budget: Budget): boolean {
    const order = this.#savings.get(budget.index);
    return order !== undefined && !covers(budget, order);
  }

  mustCharge(budget: Budget): boolean {
    if (this.#isSaving(budget) || this.#isLow(budget)) return true;
    return budget.robot.charging?.phase === "charging" && !this.hasEnough(budget);
  }

  #isLow(budget: Budget): boolean {
    return !budget.isFull && budget.spare < Math.min(P.low * this.#tripPoints(budget), budget.capacity / 2);
  }

  wants(budget: Budget, charger: number, isForced: boolean): boolean {
    const saving = this.#savings.get(budget.index);
    if (saving) return chargersToStartFrom(this.#moment, budget, saving).includes(charger);
    const seconds = Math.max(P.shortest, (P.worth + P.w1 * this.#scarcity) * this.#outings.overhead(budget, charger));
    return isForced || budget.top - budget.charge >= seconds * budget.rates.gainPerSecond;
  }

  hasEnough(budget: Budget): boolean {
    const { state } = this.#moment;
    if (budget.robot.charging?.phase !== "charging") return false;
    if (this.#isSaving(budget)) return false;
    const [next] = state.queue.first(1);
    const isUrgent = next !== undefined && (next.isPressing === true || next.priority > 0);
    if (isUrgent && canCarry(this.#moment.model, budget.index, next) && covers(budget, next)) return true;
    const backlog = Math.min(3, state.queue.size / state.robots.length);
    const overhead = (this.#overhead(budget) * budget.rates.gainPerSecond) / budget.capacity;
    const target = Math.min(P.Lmax, Math.sqrt(overhead) * Math.max(0, P.h0 + P.h1 * this.#scarcity - P.h2 * backlog));
    return (
      budget.isFull ||
      (budget.fullness >=
        Math.max(
          target,
          Math.min(0.95, (P.b * state.queue.size * this.#tripPoints(budget)) / (state.robots.length * budget.capacity)),
        ) &&
        budget.spare >= (P.low + 1) * this.#tripPoints(budget))
    );
  }

  givesWay(holder: Budget, waiter: Budget, isForced: boolean): boolean {
    if (waiter.charge <= waiter.lastCall) return holder.isFull || holder.spare >= 0;
    if (holder.robot.watch.mustCharge || this.#savings.has(holder.index) || this.#moment.now < this.staysUntil(holder))
      return false;
    return holder.isFull || holder.fullness - waiter.fullness > (isForced ? P.g1 : P.g0);
  }

  staysWhenFull(budget: Budget, charger: number): boolean {
    const { model } = this.#moment;
    if (this.#savings.has(budget.index)) return true;
    const [node, home] = [item(chargingOf(model).nodes, charger), item(model.nodes.waiting, budget.index)];
    return this.#outings.secondsToWork(budget, node) <= this.#outings.secondsToWork(budget, home);
  }

  staysUntil(budget: Budget): number {
    const { battery, charging, watch } = budget.robot;
    if (!charging || charging.phase === "driving" || budget.isFull) return -Infinity;
    const own = this.#overhead(budget) > 0 ? P.shortest : 0;
    const seconds = Math.max(own, watch.condition?.chargingLimits?.leastSeconds ?? 0);
    return (battery?.session?.start ?? this.#moment.now) + seconds;
  }

  turnsBack(budget: Budget): boolean {
    return budget.charge + POINTS_OF_DOUBT < budget.bareForWorkAhead;
  }

  #tripPoints({ index, rates }: Budget): number {
    const { model } = this.#moment;
    const seconds = typicalTripOf(model);
    return pointsFor(rates, { seconds, metres: seconds * item(model.plant.robots, index).speed });
  }

  #overhead(budget: Budget): number {
    const { charging } = budget.robot;
    return charging
      ? this.#outings.overhead(budget, chargingOf(this.#moment.model).chargers.indexOf(charging.charger))
      : 0;
  }
}

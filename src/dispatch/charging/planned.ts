import type { Allowance } from "../../model/battery-status.ts";
import { canCarry } from "../../model/capability.ts";
import { pointsFor, together } from "../../model/charge-needs.ts";
import type { AcceptedOrder } from "../../model/order.ts";
import { item } from "../../support/item.ts";
import type { Budget, Errand, Moment } from "./budget.ts";
import {
  chargersToStartFrom,
  covers,
  coversSafely,
  fitsInBefore,
  isAnyWithoutMargins,
  needsMargins,
  savingsFor,
} from "./long-orders.ts";
import { Prices } from "./prices.ts";
import { chargingOf } from "./state.ts";
import type { Strategy } from "./strategy.ts";

/** Nobody drives to a charger for less than these seconds, unless they give more than these points. */
const SHORTEST_CHARGE = { seconds: 30, points: 25 };
/** In typical trips: with less to spare a robot must charge, and it does not stop before it has the second. */
const TRIPS = { low: 0.1, enough: 1.1 };
/** How much fuller a robot must be to give its charger up, to one that must charge and to one that only may. */
const FULLER_BY = { forced: 0.17, idle: 0.35 };
/** An order is given back only if the charge falls short by more than a rounded reading could. */
const POINTS_OF_DOUBT = 2;

/** Charging with no thresholds: each order is tested against the robot's budget, and the rest goes by prices. */
export class PlannedStrategy implements Strategy {
  readonly #moment: Moment;
  readonly #savings: ReadonlyMap<number, AcceptedOrder>;
  readonly #prices: Prices;

  constructor(moment: Moment, budgets: readonly Budget[]) {
    this.#moment = moment;
    this.#savings = savingsFor(moment, budgets);
    this.#prices = new Prices(moment, budgets);
  }

  get sparesIdleDrives(): boolean {
    return this.#prices.isChargeScarce;
  }

  get changesAt(): number {
    return this.#prices.lullBeginsAt;
  }

  allowanceOf(budget: Budget): Allowance {
    const [fetched, isLow] = [budget.robot.mission?.order.id, this.#isLow(budget)];
    return {
      // An order that it is on its way for has had its margins, and is not taken away because they are being used.
      covers: (order) =>
        (fetched !== undefined && order.id === fetched) ||
        (!isLow && this.#goesBeforeSaving(budget, order) && this.#covers(budget, order)),
      reluctance: this.#prices.reluctanceOf(budget),
      priceOfDriving: this.#prices.priceOfDriving(budget),
    };
  }

  savesFor({ index }: Budget): string | undefined {
    return this.#savings.get(index)?.id;
  }

  mustCharge(budget: Budget): boolean {
    if (this.#isSaving(budget) || this.#isLow(budget)) return true;
    return budget.robot.charging?.phase === "charging" && !this.hasEnough(budget);
  }

  wants(budget: Budget, charger: number, isForced: boolean): boolean {
    const saving = this.#savings.get(budget.index);
    if (saving) return chargersToStartFrom(this.#moment, budget, saving).includes(charger);
    if (isForced) return true;
    const seconds = Math.max(shortestCharge(budget), this.#prices.secondsWorthAVisit(budget, charger));
    // It must gain more than the way there and back takes, or it would set off again as soon as it has parked.
    const node = item(chargingOf(this.#moment.model).nodes, charger);
    const way = pointsFor(budget.rates, together(budget.wayTo(node, budget.home), budget.wayTo(budget.home, node)));
    return (
      budget.top - budget.charge >= Math.max(seconds * budget.rates.gainPerSecond, Math.min(way, budget.capacity / 2))
    );
  }

  secondsBackToWork(budget: Budget, charger: number): number {
    return this.#prices.outings.secondsToWork(budget, item(chargingOf(this.#moment.model).nodes, charger));
  }

  hasEnough(budget: Budget): boolean {
    if (budget.robot.charging?.phase !== "charging" || this.#isSaving(budget)) return false;
    if (budget.isFull || this.#isUrgentlyNeeded(budget)) return true;
    const prices = this.#prices;
    return (
      budget.fullness >= prices.fullnessToReach(budget) && budget.spare >= TRIPS.enough * prices.pointsOfTrip(budget)
    );
  }

  givesWay(holder: Budget, waiter: Budget, isForced: boolean): boolean {
    const isSaved = this.#savings.has(holder.index) && !this.#isSaving(holder);
    if (waiter.charge <= waiter.lastCall && !(isSaved && waiter.rates.perSecond === 0))
      return holder.isFull || holder.spare >= 0;
    if (holder.robot.watch.mustCharge || this.#savings.has(holder.index)) return false;
    if (this.#moment.now < this.staysUntil(holder)) return false;
    return holder.isFull || holder.fullness - waiter.fullness > (isForced ? FULLER_BY.forced : FULLER_BY.idle);
  }

  staysWhenFull(budget: Budget, charger: number): boolean {
    const fromHome = this.#prices.outings.secondsToWork(budget, budget.home);
    const isLull = this.#moment.now >= this.#prices.lullBeginsAt;
    return isLull || this.#savings.has(budget.index) || this.secondsBackToWork(budget, charger) <= fromHome;
  }

  staysUntil(budget: Budget): number {
    const { battery, charging, watch } = budget.robot;
    if (!charging || charging.phase === "driving" || budget.isFull) return -Infinity;
    const own = this.#prices.overheadOfVisit(budget) > 0 ? shortestCharge(budget) : 0;
    const seconds = Math.max(own, watch.condition?.chargingLimits?.leastSeconds ?? 0);
    return (battery?.session?.start ?? this.#moment.now) + seconds;
  }

  turnsBack(budget: Budget): boolean {
    const { mission, watch } = budget.robot;
    const { margin = 0, isBare = true } = watch.setOff?.mission === mission?.number ? (watch.setOff ?? {}) : {};
    // Half of the margins is left for the way from here.
    return budget.leeway + POINTS_OF_DOUBT < (isBare ? 0 : margin / 2);
  }

  #isLow(budget: Budget): boolean {
    return (
      !budget.isFull && budget.spare < Math.min(TRIPS.low * this.#prices.pointsOfTrip(budget), budget.capacity / 2)
    );
  }

  #covers(budget: Budget, order: Errand): boolean {
    if (coversSafely(budget, order)) return true;
    const isItsTurn = () => this.savesFor(budget) === order.id && !isAnyWithoutMargins(this.#moment);
    return covers(budget, order) && (!needsMargins(this.#moment, budget) || (order.id !== undefined && isItsTurn()));
  }

  #isSaving(budget: Budget): boolean {
    const order = this.#savings.get(budget.index);
    return order !== undefined && !covers(budget, order);
  }

  /** True for any order if the robot saves for none. */
  #goesBeforeSaving(budget: Budget, errand: Errand): boolean {
    const [{ queue }, saving] = [this.#moment.state, this.#savings.get(budget.index)];
    if (!saving || fitsInBefore(this.#moment, budget, errand, saving)) return true;
    const order = queue.get(errand.id ?? "");
    return order !== undefined && queue.get(saving.id) !== undefined && queue.turnOf(order) <= queue.turnOf(saving);
  }

  #isUrgentlyNeeded(budget: Budget): boolean {
    const { model, state } = this.#moment;
    const [next] = state.queue.first(1);
    if (!next || !(next.isPressing || next.priority > 0)) return false;
    return canCarry(model, budget.index, next) && covers(budget, next);
  }
}

function shortestCharge({ rates }: Budget): number {
  return Math.min(SHORTEST_CHARGE.seconds, SHORTEST_CHARGE.points / rates.gainPerSecond);
}

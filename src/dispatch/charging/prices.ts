import { typicalTripOf } from "../../estimation/speeds.ts";
import { pointsFor } from "../../model/charge-needs.ts";
import { item } from "../../support/item.ts";
import { mean } from "../../support/statistics.ts";
import type { Budget, Moment } from "./budget.ts";
import { Outings } from "./outings.ts";
import { chargingOf } from "./state.ts";
import { isFitToCharge } from "./visits.ts";

// The weights were chosen on the plants of `TUNING=1 npm run bench charging`.

/** Charge has a price once the fleet is emptier than this. */
const PLENTY = 1 / 3;
/** At the highest price, in seconds of an order's time. */
const WEIGHTS = {
  /** For each second that a visit to the charger has lost, if the robot is called away from it. */
  calledAway: 1.4,
  /** For each second of a typical trip, if the robot is empty. */
  emptiness: 0.5,
  /** For each second of charging that an empty drive makes necessary. */
  driving: 4,
};
/** The terms of `fullnessToReach`. */
const TARGET = { base: 0.1, perEmptiness: 2.6, perOrder: -0.25, mostOrders: 3, most: 0.55 };
/** A backlog that would outlast the batteries is worked off fastest with long charges. */
const BACKLOG = { share: 0.5, mostFullness: 0.95 };
/** The terms of `secondsWorthAVisit`. */
const WORTH = { perOverhead: 0.3, perSecondFarther: 8, mostShare: 0.4 };
/** After this many typical trips with no new order, it no longer matters where an idle robot is. */
const TRIPS_TO_A_LULL = 4;

/**
 * What charge is worth at one moment. The emptier the fleet is, the more a second on a charger counts against a
 * second of an order's time. So no setting has to say how busy a plant is: its batteries show that.
 */
export class Prices {
  readonly outings: Outings;
  readonly #moment: Moment;
  /** 0 for a fleet that is full, and 1 for one that can do no more work. */
  readonly #emptiness: number;
  /** From 0 to 1. */
  readonly #price: number;

  constructor(moment: Moment, budgets: readonly Budget[]) {
    const fit = budgets.filter(({ robot }) => isFitToCharge(robot));
    this.outings = new Outings(moment);
    this.#moment = moment;
    this.#emptiness = fit.length > 0 ? 1 - mean(fit.map(({ fullness }) => fullness)) : 0;
    this.#price = Math.max(0, this.#emptiness - PLENTY) / (1 - PLENTY);
  }

  get isChargeScarce(): boolean {
    return this.#price > 0;
  }

  get lullBeginsAt(): number {
    const { model, state } = this.#moment;
    return (state.estimates.demand.at(-1)?.at ?? 0) + TRIPS_TO_A_LULL * typicalTripOf(model);
  }

  /** See Allowance. */
  reluctanceOf(budget: Budget): number {
    const forEmptiness = WEIGHTS.emptiness * typicalTripOf(this.#moment.model) * (1 - budget.fullness);
    return this.#price * (forEmptiness + (budget.isFull ? 0 : WEIGHTS.calledAway * this.overheadOfVisit(budget)));
  }

  /** See Allowance. */
  priceOfDriving(budget: Budget): number {
    const { perMetre, gainPerSecond } = budget.rates;
    return (this.#price * WEIGHTS.driving * perMetre * budget.speed) / gainPerSecond;
  }

  /**
   * How full a robot on a charger should get before it works again. As with a lot size, that grows with the root of
   * what a visit loses. A few waiting orders lower it.
   */
  fullnessToReach(budget: Budget): number {
    const { queue, robots } = this.#moment.state;
    const orders = queue.size / robots.length;
    const lost = (this.overheadOfVisit(budget) * budget.rates.gainPerSecond) / budget.capacity;
    const factor =
      TARGET.base + TARGET.perEmptiness * this.#emptiness + TARGET.perOrder * Math.min(TARGET.mostOrders, orders);
    const forBacklog = (BACKLOG.share * orders * this.pointsOfTrip(budget)) / budget.capacity;
    return Math.max(Math.min(TARGET.most, Math.sqrt(lost) * factor), Math.min(BACKLOG.mostFullness, forBacklog));
  }

  /**
   * For how long an idle robot must be able to charge to make the way worth while. With charge to spare, what counts is
   * how much farther from the next order it would be there.
   */
  secondsWorthAVisit(budget: Budget, charger: number): number {
    const { model, now } = this.#moment;
    if (now >= this.lullBeginsAt) return 0;
    const otherwise = model.traffic && !model.returnsHome ? budget.node : budget.home;
    const farther =
      this.outings.secondsToWork(budget, item(chargingOf(model).nodes, charger)) -
      this.outings.secondsToWork(budget, otherwise);
    const seconds =
      WORTH.perOverhead * this.#emptiness * this.outings.overhead(budget, charger) +
      WORTH.perSecondFarther * (1 - this.#emptiness) * farther;
    return Math.min(seconds, (WORTH.mostShare * budget.capacity) / budget.rates.gainPerSecond);
  }

  /** 0 for a robot that has no charger. */
  overheadOfVisit(budget: Budget): number {
    const [{ charging }, { chargers }] = [budget.robot, chargingOf(this.#moment.model)];
    return charging ? this.outings.overhead(budget, chargers.indexOf(charging.charger)) : 0;
  }

  pointsOfTrip({ rates, speed }: Budget): number {
    const seconds = typicalTripOf(this.#moment.model);
    return pointsFor(rates, { seconds, metres: seconds * speed });
  }
}

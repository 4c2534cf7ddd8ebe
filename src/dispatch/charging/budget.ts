import { cautiousRates, hopefulRates, learnedRates } from "../../estimation/battery.ts";
import { paceOf, typicalTripOf } from "../../estimation/speeds.ts";
import { type Battery, type BatteryRates, FULL } from "../../model/battery.ts";
import { type BatteryStatus, topOf } from "../../model/battery-status.ts";
import {
  type Effort,
  effortOfTask,
  effortOfWay,
  effortToNearest,
  pointsFor,
  refugesOf,
  together,
} from "../../model/charge-needs.ts";
import { placeOf } from "../../model/mission.ts";
import type { Order } from "../../model/order.ts";
import { handlingTime, nodeOfPlace, type PlantModel } from "../../model/plant-model.ts";
import { presentSpot } from "../../model/robot.ts";
import { metresLeftOnEdge } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import type { DispatchState, Robot } from "../state.ts";
import { chargingOf } from "./state.ts";

/** Readings come a point apart, and a decision waits for the next. */
const POINTS_BETWEEN_READINGS = 1;
/** How much longer than planned work may turn out. Traffic brings detours and waits, and drives to make room. */
const MARGINS = {
  free: { metres: 1, seconds: 1.5, tripsToMakeRoom: 0 },
  traffic: { metres: 1.25, seconds: 2, tripsToMakeRoom: 0.5 },
};
/** How many other robots may be ahead at a station. */
const LONGEST_QUEUE = 10;
/** The share of a charger's power that is left for driving once all who share it have had their standby, at least. */
const LEAST_SURPLUS = 0.25;

export type Moment = { readonly model: PlantModel; readonly state: DispatchState; readonly now: number };
export type Errand = Pick<Order, "from" | "station" | "notBefore"> & { readonly id?: string };

/**
 * What one robot's charge is good for. Amounts are in points, and places are nodes by their indices. A `safe` amount has
 * margins for all that may go wrong, and a `bare` one has none. Both include the reserve.
 */
export class Budget {
  readonly index: number;
  readonly robot: Robot;
  readonly rates: BatteryRates;
  readonly reserve: number;
  /** The most that charging gives it. */
  readonly top: number;
  /** Now. */
  readonly charge: number;
  /** Where it is once it has done what it cannot leave off, and the effort until then. */
  readonly node: number;
  readonly ahead: Effort;
  /** The chargers that it can use and that have not just failed, the nearest to its parking place first. */
  readonly chargers: readonly number[];
  readonly #moment: Moment;
  readonly #cautious: BatteryRates;
  readonly #hopeful: BatteryRates;
  readonly #pace: number;
  readonly #refuges: readonly number[];
  #fromHome: number | undefined;
  #spare: number | undefined;

  constructor(moment: Moment, robot: Robot, stated: Battery, status: BatteryStatus) {
    const { model, state, now } = moment;
    const { chargers, nodes, usable, reserve } = chargingOf(model);
    const { critical = 0, least = 0, most = FULL } = robot.watch.condition?.chargingLimits ?? {};
    this.#moment = moment;
    this.index = model.robots.indexOf(robot.id);
    this.robot = robot;
    this.rates = learnedRates(stated, status.record);
    this.#cautious = cautiousRates(stated, status.record);
    this.#hopeful = hopefulRates(stated, status.record);
    this.#pace = paceOf(model, state.estimates.speeds, this.index, now);
    this.reserve = Math.max(reserve, critical, least);
    const { charge, at, session, mark = status } = status;
    this.top = Math.min(topOf(status, now), most > this.reserve ? most : FULL);
    // A vehicle says when its charge changes, so no more than a point can have gone unreported.
    this.charge = charge - (session ? 0 : Math.min(this.rates.perSecond * (now - at), POINTS_BETWEEN_READINGS));
    const usedOnEdge = Math.max(0, mark.charge - charge - this.rates.perSecond * (at - mark.at));
    const { node, metres, seconds } = workAhead(moment, robot, this.index, usedOnEdge / this.rates.perMetre);
    this.node = node;
    this.ahead = { metres, seconds };
    const isRested = (charger: number) => now >= (state.chargerFaults.get(chargers.idAt(charger))?.retryAt ?? now);
    this.chargers = item(usable, this.index).filter(isRested);
    this.#refuges =
      this.chargers.length > 0 ? this.chargers.map((charger) => item(nodes, charger)) : refugesOf(model, this.index);
  }

  get isFull(): boolean {
    return this.charge >= this.top;
  }

  /** What it should have left when it is free. */
  get chargeWhenFree(): number {
    return this.charge - pointsFor(this.rates, this.ahead);
  }

  /** What it has for further work, once it is free. */
  get spare(): number {
    this.#spare ??= this.charge - this.safePoints(this.ahead) - this.safeAt(this.node);
    return this.#spare;
  }

  /** The same when it is full. */
  get capacity(): number {
    return Math.max(1, this.top - this.safeAt(this.home));
  }

  /** From 0 for one that can do no more work to 1 for one that is full. */
  get fullness(): number {
    return Math.min(1, Math.max(0, this.spare / this.capacity));
  }

  wayTo(end: number, start = this.node): Effort {
    return effortOfWay(this.#moment.model, this.index, start, end);
  }

  safePoints({ metres, seconds }: Effort): number {
    const margin = this.#margin;
    return pointsFor(this.#cautious, {
      metres: metres * margin.metres,
      seconds: seconds * this.#pace * margin.seconds,
    });
  }

  /** With this much it can go to its parking place, wait there for its turn, and get to a charger. */
  safeAt(node: number): number {
    this.#fromHome ??= this.#safeAtHome();
    return this.#fromHome + this.safePoints(this.wayTo(this.home, node));
  }

  /** Below this, it must set off for a charger at once. */
  get lastCall(): number {
    const way = together(this.ahead, effortToNearest(this.#moment.model, this.index, this.node, this.#refuges));
    return this.reserve + POINTS_BETWEEN_READINGS + this.safePoints(together(way, this.#makingRoom));
  }

  /** What it needs now to carry an order next. With `start`, what it would need there. */
  safeFor(order: Errand, start?: number): number {
    const effort = this.effortFor(order, start);
    const { model } = this.#moment;
    const handling = handlingTime(model, order.from, "load") + handlingTime(model, order.station, "unload");
    const queueing = Math.min(model.robots.ids.length - 1, LONGEST_QUEUE) * handling;
    return this.safePoints(effort) + this.rates.perSecond * queueing + this.safeAt(effort.end);
  }

  bareFor(order: Errand, start?: number): number {
    const effort = this.effortFor(order, start);
    return this.#bare(effort, effort.end);
  }

  /** What it should have above its reserve when it has done its work and reached a charger, at best. */
  get leeway(): number {
    return this.charge - this.#bare(this.ahead, this.node, this.#hopeful);
  }

  get speed(): number {
    return item(this.#moment.model.plant.robots, this.index).speed;
  }

  get home(): number {
    return item(this.#moment.model.nodes.waiting, this.index);
  }

  get #margin() {
    return this.#moment.model.traffic ? MARGINS.traffic : MARGINS.free;
  }

  get #makingRoom(): Effort {
    const { model } = this.#moment;
    const seconds = this.#margin.tripsToMakeRoom * typicalTripOf(model);
    return { metres: seconds * this.speed, seconds };
  }

  #bare(effort: Effort, end: number, rates = this.rates): number {
    const toCharger = effortToNearest(this.#moment.model, this.index, end, this.#refuges);
    return this.reserve + pointsFor(rates, together(effort, toCharger));
  }

  effortFor({ from, station, notBefore = 0 }: Errand, start?: number): Effort & { readonly end: number } {
    const { model, now } = this.#moment;
    const task = { from: model.loadingStations.indexOf(from), station: model.stations.indexOf(station) };
    const { metres, seconds, end } = effortOfTask(model, this.index, start ?? this.node, task);
    if (start !== undefined) return { metres, seconds, end };
    // A robot that is not charging uses charge while it waits for a booking's time.
    const wait = this.robot.battery?.session ? 0 : Math.max(0, notBefore - now - seconds);
    return { metres: metres + this.ahead.metres, seconds: seconds + this.ahead.seconds + wait, end };
  }

  /**
   * At worst, all who share its chargers go first. Each drives there and away, and charges for that and for a wait as
   * long as this one.
   */
  #safeAtHome(): number {
    const { model } = this.#moment;
    const refuge = item(this.#refuges, 0);
    const there = together(this.wayTo(refuge, this.home), this.#makingRoom);
    const round = together(there, this.wayTo(this.home, refuge));
    const { perSecond, gainPerSecond } = this.rates;
    const ahead = Math.max(0, Math.ceil(item(chargingOf(model).rivals, this.index) / this.#refuges.length) - 1);
    const turn =
      round.seconds * this.#margin.seconds + (this.safePoints(round) + POINTS_BETWEEN_READINGS) / gainPerSecond;
    const wait = (ahead * turn) / Math.max(LEAST_SURPLUS, 1 - (ahead * perSecond) / gainPerSecond);
    return this.reserve + POINTS_BETWEEN_READINGS + this.safePoints(there) + perSecond * wait;
  }
}

/** Through the nodes that it cannot stop short of, and then through what is left of its trip. */
function workAhead(
  moment: Moment,
  robot: Robot,
  index: number,
  metresDone: number,
): Effort & { readonly node: number } {
  const { model, now } = moment;
  const { mission, trip } = robot;
  // Spelled out, since this runs for each robot in each decision, and spreading is slow.
  let { node, metres, seconds } = committedWay(moment, robot, index, metresDone);
  for (const step of trip && mission ? mission.steps.slice(mission.cursor) : []) {
    const place = mission && placeOf(step, mission.order);
    if (place === undefined && !model.returnsHome) break;
    const end =
      place === undefined ? item(model.nodes.waiting, index) : model.nodes.roster.indexOf(nodeOfPlace(model, place));
    const way = effortOfWay(model, index, node, end);
    const wait = step === "pick" ? Math.max(0, (mission?.order.notBefore ?? 0) - now - way.seconds) : 0;
    const work = place === undefined ? 0 : handlingTime(model, place, step === "drop" ? "unload" : "load");
    node = end;
    metres += way.metres;
    seconds = seconds + way.seconds + (wait + work);
  }
  return { node, metres, seconds };
}

/** From where its charge was last read, which is `metresDone` beyond the last node that it has reported. */
function committedWay(
  { model, now }: Moment,
  robot: Robot,
  index: number,
  metresDone: number,
): Effort & { readonly node: number } {
  const [{ drive }, { roster, waiting }] = [robot, model.nodes];
  const way = (node: string, metres: number) => ({
    node: roster.has(node) ? roster.indexOf(node) : item(waiting, index),
    metres,
    seconds: metres / item(model.plant.robots, index).speed,
  });
  if (!drive) {
    const spot = presentSpot(model, robot, now);
    return way(spot.toward ?? spot.node, metresLeftOnEdge(model.plainWays, spot));
  }
  const { nodes, edges, offset } = drive.route;
  const reached = Math.max(0, drive.reached);
  const end = Math.max(reached, model.traffic ? drive.released : Math.min(drive.released, reached + 1));
  let metres = reached === 0 && end > 0 ? -offset : 0;
  for (let edge = reached; edge < end; edge++)
    metres += model.plainWays.edge(item(nodes, edge), item(nodes, edge + 1)) ?? item(edges, edge);
  return way(item(nodes, end), Math.max(0, metres - metresDone));
}

/** Undefined for a robot that has no battery, or has not said how full it is. */
export function budgetOf(moment: Moment, robot: Robot): Budget | undefined {
  const { model } = moment;
  const stated = robot.battery && item(model.plant.robots, model.robots.indexOf(robot.id)).battery;
  return stated && robot.battery && new Budget(moment, robot, stated, robot.battery);
}

export function budgetsOf(moment: Moment): Budget[] {
  return moment.state.robots.map((robot) => budgetOf(moment, robot)).filter((budget) => budget !== undefined);
}

import type { Allowance } from "../model/battery-status.ts";
import { canCarry } from "../model/capability.ts";
import { type Order, taskOf } from "../model/order.ts";
import { nodeOfPlace } from "../model/plant-model.ts";
import { hasChargeFor, presentSpot, startsFromHome } from "../model/robot.ts";
import { metresLeftOnEdge, type Spot, type Ways } from "../model/ways/ways.ts";
import { item } from "../support/item.ts";
import { Bays } from "./bays.ts";
import { forecastTrip, type Viewpoint } from "./running-trip.ts";

/** Stands for a runner's `spot`, where it is until the forecast gives it a trip. */
const ON_ITS_SPOT = -1;

/** A robot as a forecast uses it up. */
export interface Runner {
  /** Its index in the plant. */
  readonly robot: number;
  /** Absent for one that starts from its home. */
  readonly spot: Spot | undefined;
  /** On a layout, the first node that it comes to from its spot, by index, and the metres to that. */
  readonly lead: { readonly node: number; readonly metres: number } | undefined;
  readonly secondsPerMetre: number;
  readonly allowance: Allowance | undefined;
  freeAt: number;
  /** Where it is then, by index. */
  node: number;
  /** The seconds from there to its parking place. Infinity if it does not go there. */
  toPark: number;
}

/** The seconds that one robot needs to reach a pick. */
interface ToPick {
  readonly runner: Runner;
  readonly fromSpot: number;
  readonly fromParking: number;
  /** By node, for a runner that starts from a drop. */
  readonly metresToPick: ArrayLike<number>;
}

/** The seconds that one robot needs for one order. */
export interface Ride extends ToPick {
  /** From the start of loading to the station. */
  readonly outward: number;
  /** From there to its parking place. */
  readonly back: number;
}

/** An order as a forecast sees it. */
export interface Errand {
  readonly at: number;
  readonly notBefore: number;
  readonly loadingBay: number;
  readonly loadTime: number;
  readonly unloadingBay: number;
  readonly unloadTime: number;
  readonly lastNode: number;
  /** One for each runner that can carry it. */
  readonly rides: readonly Ride[];
}

/** The seconds to the pick from where the runner is as the forecast stands. */
export function emptySeconds({ runner, fromSpot, metresToPick }: Ride): number {
  return runner.node === ON_ITS_SPOT ? fromSpot : (metresToPick[runner.node] ?? 0) * runner.secondsPerMetre;
}

export type Wanted = Pick<Order, "at" | "from" | "station" | "load" | "onlyRobot" | "notBefore"> & {
  readonly id?: string;
};

/**
 * The max-plus step, played forward from what is observed and taken back again. Unlike in the paper's equations, a
 * robot may start from its last drop, and may use a gap at a station before a trip that was played earlier.
 */
export class Forecast {
  readonly runners: readonly Runner[];
  /** When each order whose trip has begun should be delivered. */
  readonly deliveries = new Map<string, number>();
  /** Rides looked at so far: the measure of work. */
  steps = 0;
  /** Of the last trip played. */
  loadStart = 0;
  readonly #viewpoint: Viewpoint;
  /** False under traffic control with no drive home, where an idle robot waits about where it is. */
  readonly #parks: boolean;
  readonly #bays: Bays;
  readonly #rides = new Map<string, readonly Ride[]>();
  readonly #approaches: (readonly ToPick[])[] = [];
  readonly #used: Runner[] = [];
  /** `freeAt`, `node` and `toPark` of each of those, before it was used. */
  readonly #before: number[] = [];

  /**
   * `fleet` may be given trips, but of its busy robots only the `mostBusy` that are free first. Without `queues`, a place
   * serves any number of robots at once.
   */
  constructor(viewpoint: Viewpoint, fleet: readonly number[], { queues = true, mostBusy = Infinity } = {}) {
    const { loadingStations, stations } = viewpoint.model;
    this.#viewpoint = viewpoint;
    this.#parks = viewpoint.model.returnsHome || !viewpoint.model.traffic;
    this.#bays = new Bays(queues ? loadingStations.ids.length + stations.ids.length : 0);
    const freeAt = viewpoint.robots.map((_, robot) => this.#playRunningTrip(robot));
    const busyUntil =
      fleet.length > mostBusy ? fleet.map((robot) => item(freeAt, robot)).filter((time) => time > viewpoint.now) : [];
    const latest = busyUntil.sort((first, second) => first - second)[mostBusy - 1] ?? Infinity;
    this.runners = fleet
      .filter((robot) => item(freeAt, robot) <= latest)
      .map((robot) => this.#runner(robot, item(freeAt, robot)));
  }

  get returnsHome(): boolean {
    return this.#viewpoint.model.returnsHome;
  }

  errand(order: Wanted): Errand {
    const { model, timing } = this.#viewpoint;
    const { from, station } = taskOf(model, order);
    return {
      at: order.at,
      notBefore: order.notBefore ?? -Infinity,
      loadingBay: from,
      loadTime: item(timing.loadTime, from),
      unloadingBay: this.#unloadingBay(order.station),
      unloadTime: item(timing.unloadTime, station),
      lastNode: item(model.nodes.stations, station),
      rides: this.#ridesFor(order),
    };
  }

  /** When the robot could be at the pick. One that has been idle by then is some way toward its parking place. */
  atPick({ at }: Errand, ride: Ride): number {
    const { runner, fromParking } = ride;
    const idle = at - runner.freeAt;
    if (idle >= runner.toPark) return at + fromParking;
    const direct = emptySeconds(ride);
    return idle > 0 ? at + direct + ((fromParking - direct) * idle) / runner.toPark : runner.freeAt + direct;
  }

  /** When it could be at the station, if it had to wait for nobody. */
  atStation(errand: Errand, ride: Ride): number {
    return Math.max(this.atPick(errand, ride), errand.notBefore) + ride.outward;
  }

  /** The ride that brings an order to its station first. The errand must have one. */
  quickest(errand: Errand): Ride {
    let [best, soonest] = [item(errand.rides, 0), Infinity];
    for (const ride of errand.rides) {
      const arrival = this.atStation(errand, ride);
      if (arrival < soonest) {
        best = ride;
        soonest = arrival;
      }
    }
    this.steps += errand.rides.length;
    return best;
  }

  /** Returns when the order is delivered. */
  play(errand: Errand, ride: Ride): number {
    const { runner, outward, back } = ride;
    this.steps += 4;
    this.loadStart = this.#bays.book(
      errand.loadingBay,
      Math.max(this.atPick(errand, ride), errand.notBefore),
      errand.loadTime,
    );
    const delivered =
      this.#bays.book(errand.unloadingBay, this.loadStart + outward, errand.unloadTime) + errand.unloadTime;
    this.#used.push(runner);
    this.#before.push(runner.freeAt, runner.node, runner.toPark);
    const { returnsHome, nodes } = this.#viewpoint.model;
    runner.freeAt = returnsHome ? delivered + back : delivered;
    if (runner.spot) {
      runner.node = returnsHome ? item(nodes.waiting, runner.robot) : errand.lastNode;
      runner.toPark = returnsHome ? 0 : this.#parks ? back : Infinity;
    }
    return delivered;
  }

  /** How many trips have been played. */
  mark(): number {
    return this.#used.length;
  }

  rewind(mark: number): void {
    this.#bays.undoTo(this.#bays.bookings - 2 * (this.#used.length - mark));
    while (this.#used.length > mark) {
      const runner = item(this.#used, this.#used.length - 1);
      this.#used.pop();
      runner.toPark = this.#before.pop() ?? 0;
      runner.node = this.#before.pop() ?? 0;
      runner.freeAt = this.#before.pop() ?? 0;
    }
  }

  /** Returns when its robot is free. */
  #playRunningTrip(robot: number): number {
    const { model, timing, robots, now } = this.#viewpoint;
    const { trip } = item(robots, robot);
    if (!trip) return now;
    const { from, station } = taskOf(model, trip.order);
    const [loadTime, unloadTime] = [item(timing.loadTime, from), item(timing.unloadTime, station)];
    const { loaded, delivered, returned } = forecastTrip(this.#viewpoint, robot, trip);
    const waitAt = (bay: number, end: number, seconds: number) =>
      end < now ? 0 : this.#bays.book(bay, end - seconds, seconds) - (end - seconds);
    const toLoad = trip.stage === "sent" || trip.stage === "loading" ? waitAt(from, loaded, loadTime) : 0;
    const isOver = trip.stage === "unloaded" || trip.stage === "dropped";
    const waits = isOver ? 0 : toLoad + waitAt(this.#unloadingBay(trip.order.station), delivered + toLoad, unloadTime);
    if (trip.stage !== "dropped") this.deliveries.set(trip.order.id, delivered + waits);
    return returned + waits;
  }

  #runner(robot: number, freeAt: number): Runner {
    const { model, robots, paces, now } = this.#viewpoint;
    const [status, pace] = [item(robots, robot), paces?.[robot] ?? 1];
    const secondsPerMetre = pace / item(model.plant.robots, robot).speed;
    const { allowance } = status;
    if (startsFromHome(model, status))
      return {
        robot,
        spot: undefined,
        lead: undefined,
        secondsPerMetre,
        allowance,
        freeAt,
        node: ON_ITS_SPOT,
        toPark: 0,
      };
    const { trip } = status;
    const drop =
      trip && trip.stage !== "dropped" && !trip.recalled ? nodeOfPlace(model, trip.order.station) : undefined;
    const spot = drop === undefined ? presentSpot(model, status, now, pace) : { node: drop };
    const ways = item(model.ways, robot);
    const metresToPark =
      this.#parks && !status.charging ? ways.metres(spot, item(model.nodes.waiting, robot)) : Infinity;
    const next = spot.toward ?? spot.node;
    const lead = model.layout?.nodes.has(next)
      ? { node: ways.nodes.indexOf(next), metres: metresLeftOnEdge(ways, spot) }
      : undefined;
    return {
      robot,
      spot,
      lead,
      secondsPerMetre,
      allowance,
      freeAt,
      node: ON_ITS_SPOT,
      toPark: metresToPark * secondsPerMetre,
    };
  }

  /** A place that loads too serves one robot at a time for both. */
  #unloadingBay(place: string): number {
    const { loadingStations, stations } = this.#viewpoint.model;
    return loadingStations.has(place)
      ? loadingStations.indexOf(place)
      : loadingStations.ids.length + stations.indexOf(place);
  }

  #ridesFor(order: Wanted): readonly Ride[] {
    const { model, timing, robots } = this.#viewpoint;
    const { from, station } = taskOf(model, order);
    // What a battery allows can differ between two orders for the same way.
    const key = `${from} ${station} ${order.load ?? ""}\n${order.onlyRobot ?? ""}\n${model.charging ? (order.id ?? "") : ""}`;
    const known = this.#rides.get(key);
    if (known) return known;
    const [rides, loadTime]: [Ride[], number] = [[], item(timing.loadTime, from)];
    for (const { runner, fromSpot, fromParking, metresToPick } of this.#approachesTo(from)) {
      const { robot } = runner;
      if (fromSpot === Infinity || !canCarry(model, robot, order) || !hasChargeFor(item(robots, robot), order))
        continue;
      const outward = loadTime + timing.out(robot, from, station);
      rides.push({
        runner,
        fromSpot,
        fromParking,
        metresToPick,
        outward,
        back: this.#parks ? timing.back(robot, station) : 0,
      });
    }
    this.#rides.set(key, rides);
    return rides;
  }

  #approachesTo(from: number): readonly ToPick[] {
    const { model, timing } = this.#viewpoint;
    const pick = item(model.nodes.loading, from);
    this.#approaches[from] ??= this.runners.map((runner) => {
      const { robot, spot, lead, secondsPerMetre } = runner;
      const ways = model.ways[robot] as Ways;
      const metresToPick = ways.to(pick);
      const metres = lead ? lead.metres + (metresToPick[lead.node] as number) : spot && ways.metres(spot, pick);
      const fromSpot = metres === undefined ? timing.approach(robot, from) : metres * secondsPerMetre;
      return {
        runner,
        fromSpot,
        fromParking: this.#parks && spot ? timing.approach(robot, from) : fromSpot,
        metresToPick,
      };
    });
    return this.#approaches[from];
  }
}

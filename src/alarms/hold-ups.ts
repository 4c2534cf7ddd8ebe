import { orderInHand, type Robot } from "../dispatch/state.ts";
import { goalsOf } from "../dispatch/traffic/goals.ts";
import { anchorOf, reachedOn, releasedOn } from "../dispatch/traffic/position.ts";
import { firstAhead } from "../dispatch/traffic/releasing.ts";
import { shutLaneBetween } from "../dispatch/traffic/waits.ts";
import { canCarry } from "../model/capability.ts";
import type { Roads } from "../model/floor/roads.ts";
import { claimant } from "../model/loading-claim.ts";
import { type AcceptedOrder, mayPick, taskOf } from "../model/order.ts";
import { item } from "../support/item.ts";
import { causeOfLane } from "./lanes.ts";
import { aheadInLine } from "./movement.ts";
import type { Problem, Scene } from "./problem.ts";
import { CANNOT_DECIDE } from "./system.ts";

/** A robot that might take a queued order. It has a place only while lanes are shut. */
interface Candidate {
  readonly robot: number;
  readonly cause: string | undefined;
  readonly place?: { readonly node: number; readonly roads: Roads; readonly area: Uint8Array };
}

/** Traces each robot and order that cannot go on back to the problem that it waits for, through any robots between. */
export class HoldUps {
  readonly #scene: Scene;
  readonly #causes: ReadonlySet<string>;
  /** By robot. Undefined for one that nothing holds up. */
  readonly #ofRobots = new Map<string, string | undefined>();
  readonly #ofStations = new Map<string, string | undefined>();
  /** By the parts of the hall that a way begins and ends in, since a queue may have thousands of such ways. */
  readonly #ofWays = new Map<Uint8Array, Map<Uint8Array, string | undefined>>();
  /** By order. */
  readonly #bars = new Map<string, string>();
  #candidates: readonly Candidate[] | undefined;

  /** A robot that several of the problems stop is put down to the first. */
  constructor(scene: Scene, problems: readonly Problem[]) {
    this.#scene = scene;
    this.#causes = new Set(problems.map(({ cause }) => cause));
    for (const { cause, stops = [] } of problems.toReversed()) for (const id of stops) this.#ofRobots.set(id, cause);
    for (const { cause, bars = [] } of problems) for (const id of bars) this.#bars.set(id, cause);
  }

  ofRobot(robot: Robot): string | undefined {
    if (this.#causes.size === 0 || this.#ofRobots.has(robot.id)) return this.#ofRobots.get(robot.id);
    // Robots may wait for one another in a circle.
    this.#ofRobots.set(robot.id, undefined);
    const cause = this.#scene.model.traffic ? this.#inTraffic(robot) : this.#atStation(robot);
    this.#ofRobots.set(robot.id, cause);
    return cause;
  }

  /** Calls `visit` for each open order, with the cause that holds it up. Those that have a robot come first. */
  forEachOrder(visit: (order: AcceptedOrder, cause: string | undefined) => void): void {
    const { robots, queue, deferred } = this.#scene.state;
    const awaited = new Map<string | undefined, string>();
    const note = (order: AcceptedOrder, cause: string | undefined) => {
      if (cause !== undefined && deferred.size > 0) awaited.set(order.id, cause);
      visit(order, cause);
    };
    const given = robots.flatMap((robot) =>
      [orderInHand(robot), robot.booked].flatMap((order) => (order ? { order, robot } : [])),
    );
    given.sort((one, other) => one.order.number - other.order.number);
    for (const { order, robot } of given) note(order, this.ofRobot(robot));
    for (const order of queue.first(queue.size)) note(order, this.#ofQueuedOrder(order) ?? this.#bars.get(order.id));
    const later = awaited.size > 0 ? deferred.all().sort((one, other) => one.number - other.number) : deferred.all();
    for (const order of later) note(order, awaited.get(order.after));
  }

  #ofRobotNamed(id: string | undefined): string | undefined {
    const { model, state } = this.#scene;
    return id === undefined ? undefined : this.ofRobot(item(state.robots, model.robots.indexOf(id)));
  }

  #atStation(robot: Robot): string | undefined {
    const { model, state, now } = this.#scene;
    const { trip, booked, watch } = robot;
    const loading = booked && !trip ? claimant(model, state.robots, booked.from, now) : undefined;
    return this.#ofRobotNamed(watch.queueing?.holder ?? (loading ?? aheadInLine(this.#scene, robot))?.id);
  }

  #inTraffic(robot: Robot): string | undefined {
    const { model, state } = this.#scene;
    const index = model.robots.indexOf(robot.id);
    const itinerary = state.traffic.itineraries[index];
    if (!itinerary) return this.#ofRobotNamed(robot.watch.tooCloseTo);
    const [reached, [goal]] = [reachedOn(itinerary, robot), goalsOf(model, robot)];
    const cutOff = goal && this.#ofWay(index, anchorOf(itinerary, robot), goal.node);
    if (cutOff !== undefined || reached < releasedOn(itinerary, robot) || robot.drive?.mayAct) return cutOff;
    const next = itinerary.links[reached + 1];
    const blocker = state.traffic.jams.get(index)?.blocker;
    const ahead = blocker ?? firstAhead(state, itinerary, reached + 1)?.robot;
    const cause =
      this.#ofLane(next?.lane) ?? (ahead === undefined ? undefined : this.ofRobot(item(state.robots, ahead)));
    // A robot that cannot get home may well have nowhere else to make room.
    return blocker === undefined ? cause : (cause ?? this.#ofWayHome(blocker) ?? this.#ofWayHome(index));
  }

  #ofWayHome(robot: number): string | undefined {
    const { model, state } = this.#scene;
    const itinerary = state.traffic.itineraries[robot];
    return (
      itinerary && this.#ofWay(robot, anchorOf(itinerary, item(state.robots, robot)), item(model.nodes.waiting, robot))
    );
  }

  #ofWay(robot: number, start: number, end: number): string | undefined {
    const { model, state } = this.#scene;
    const roads = model.traffic?.roads[robot];
    const { causes, reach } = state.traffic.blockage;
    if (!roads || causes.size === 0 || reach.leads(roads, start, end)) return undefined;
    const [first, last] = [reach.from(roads, start), reach.from(roads, end)];
    const known = this.#ofWays.get(first) ?? new Map<Uint8Array, string | undefined>();
    this.#ofWays.set(first, known);
    if (!known.has(last)) known.set(last, this.#ofLane(shutLaneBetween(model, state, robot, start, end)));
    return known.get(last);
  }

  #ofLane(lane: number | undefined): string | undefined {
    const { model, state } = this.#scene;
    const { causes, robots } = state.traffic.blockage;
    if (lane === undefined || !causes.has(lane)) return undefined;
    const between = model.traffic?.floor.lanes.between(lane);
    const isClosed = between && this.#causes.has(causeOfLane(between));
    return isClosed ? causeOfLane(between) : this.#ofRobotNamed(robots.get(lane));
  }

  /** An order that some robot could take once it is free only waits its turn. */
  #ofQueuedOrder(order: AcceptedOrder): string | undefined {
    const { model, state, now } = this.#scene;
    if (this.#causes.size === 0 || !mayPick(order, now)) return undefined;
    if (this.#causes.has(CANNOT_DECIDE)) return CANNOT_DECIDE;
    const atLoading = model.traffic ? undefined : this.#ofLoadingStation(order.from);
    if (atLoading !== undefined) return atLoading;
    const { from, station } = taskOf(model, order);
    const [pick, drop] = [item(model.nodes.loading, from), item(model.nodes.stations, station)];
    const { reach } = state.traffic.blockage;
    this.#candidates ??= this.#oneOfEachKind();
    const { onlyRobot } = order;
    let cutOff: string | undefined;
    for (const { robot, cause, place } of onlyRobot === undefined
      ? this.#candidates
      : [this.#candidate(model.robots.indexOf(onlyRobot))]) {
      if (!canCarry(model, robot, order)) continue;
      if (cause !== undefined) return cutOff ?? cause;
      if (!place || (place.area[pick] === 1 && reach.leads(place.roads, pick, drop))) return undefined;
      cutOff ??= this.#ofWay(robot, pick, drop) ?? this.#ofWay(robot, place.node, pick);
    }
    return cutOff;
  }

  #ofLoadingStation(station: string): string | undefined {
    const { model, state, now } = this.#scene;
    if (!this.#ofStations.has(station))
      this.#ofStations.set(station, this.#ofRobotNamed(claimant(model, state.robots, station, now)?.id));
    return this.#ofStations.get(station);
  }

  #candidate(robot: number): Candidate {
    const { model, state } = this.#scene;
    const [status, itinerary, roads] = [
      item(state.robots, robot),
      state.traffic.itineraries[robot],
      model.traffic?.roads[robot],
    ];
    const [cause, { reach }] = [this.ofRobot(status), state.traffic.blockage];
    if (cause !== undefined || !itinerary || !roads || reach.shut.size === 0) return { robot, cause };
    const node = anchorOf(itinerary, status);
    return { robot, cause, place: { node, roads, area: reach.from(roads, node) } };
  }

  /** One robot stands for all that are built and placed alike. Free ones come first, then those of the gravest problem. */
  #oneOfEachKind(): Candidate[] {
    const { robots } = this.#scene.model.plant;
    const ranks = [undefined, ...this.#causes];
    const areas: unknown[] = [];
    const kinds = new Map<string, Candidate>();
    const all = robots.map((_, robot) => this.#candidate(robot));
    for (const candidate of all.sort((one, other) => ranks.indexOf(one.cause) - ranks.indexOf(other.cause))) {
      const [{ type, carries, home }, area] = [item(robots, candidate.robot), candidate.place?.area];
      if (!areas.includes(area)) areas.push(area);
      const kind = JSON.stringify([type, carries, home, areas.indexOf(area), candidate.cause === undefined]);
      if (!kinds.has(kind)) kinds.set(kind, candidate);
    }
    return [...kinds.values()];
  }
}

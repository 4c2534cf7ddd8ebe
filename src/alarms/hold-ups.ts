import { orderInHand, type Robot } from "../dispatch/state.ts";
import { goalsOf } from "../dispatch/traffic/goals.ts";
import { anchorOf, reachedOn, releasedOn } from "../dispatch/traffic/position.ts";
import { firstAhead } from "../dispatch/traffic/releasing.ts";
import { shutLaneBetween } from "../dispatch/traffic/waits.ts";
import { canCarry } from "../model/capability.ts";
import { claimant } from "../model/loading-claim.ts";
import { type AcceptedOrder, mayPick, taskOf } from "../model/order.ts";
import { item } from "../support/item.ts";
import { causeOfLane } from "./lanes.ts";
import { aheadInLine } from "./movement.ts";
import type { Problem, Scene } from "./problem.ts";
import { CANNOT_DECIDE } from "./system.ts";

/** Traces each robot and order that cannot go on back to the problem that it waits for, through any robots between. */
export class HoldUps {
  readonly #scene: Scene;
  readonly #causes: ReadonlySet<string>;
  /** By robot. Undefined for one that nothing holds up. */
  readonly #ofRobots = new Map<string, string | undefined>();
  /** Orders with the same places and terms share an answer, so a long queue costs little more than a short one. */
  readonly #ofQueued = new Map<string, string | undefined>();
  readonly #ofWays = new Map<string, string | undefined>();

  /** A robot that several of the problems stop is put down to the first. */
  constructor(scene: Scene, problems: readonly Problem[]) {
    this.#scene = scene;
    this.#causes = new Set(problems.map(({ cause }) => cause));
    for (const { cause, stops = [] } of problems.toReversed()) for (const id of stops) this.#ofRobots.set(id, cause);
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
    for (const order of queue.first(queue.size)) note(order, this.#ofQueuedOrder(order));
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
    const ahead = state.traffic.jams.get(index)?.blocker ?? firstAhead(state, itinerary, reached + 1)?.robot;
    return this.#ofLane(next?.lane) ?? (ahead === undefined ? undefined : this.ofRobot(item(state.robots, ahead)));
  }

  #ofWay(robot: number, start: number, end: number): string | undefined {
    const { model, state } = this.#scene;
    const roads = model.traffic?.roads[robot];
    const { causes, reach } = state.traffic.blockage;
    if (!roads || causes.size === 0 || reach.leads(roads, start, end)) return undefined;
    const key = `${robot} ${start} ${end}`;
    if (!this.#ofWays.has(key)) this.#ofWays.set(key, this.#ofLane(shutLaneBetween(model, state, robot, start, end)));
    return this.#ofWays.get(key);
  }

  #ofLane(lane: number | undefined): string | undefined {
    const { model, state } = this.#scene;
    const { causes, robots } = state.traffic.blockage;
    if (lane === undefined || !causes.has(lane)) return undefined;
    const between = model.traffic?.floor.lanes.between(lane);
    const isClosed = between && this.#causes.has(causeOfLane(between));
    return isClosed ? causeOfLane(between) : this.#ofRobotNamed(robots.get(lane));
  }

  #ofQueuedOrder(order: AcceptedOrder): string | undefined {
    if (this.#causes.size === 0 || !mayPick(order, this.#scene.now)) return undefined;
    if (this.#causes.has(CANNOT_DECIDE)) return CANNOT_DECIDE;
    const key = `${order.from}\n${order.station}\n${order.load}\n${order.onlyRobot}`;
    if (!this.#ofQueued.has(key)) this.#ofQueued.set(key, this.#whyNoRobotTakes(order));
    return this.#ofQueued.get(key);
  }

  /** An order that some robot could take once it is free only waits its turn. */
  #whyNoRobotTakes(order: AcceptedOrder): string | undefined {
    const { model, state, now } = this.#scene;
    const loading = model.traffic ? undefined : claimant(model, state.robots, order.from, now);
    const atLoading = this.#ofRobotNamed(loading?.id);
    if (atLoading !== undefined) return atLoading;
    const { from, station } = taskOf(model, order);
    const [pick, drop] = [item(model.nodes.loading, from), item(model.nodes.stations, station)];
    const { reach } = state.traffic.blockage;
    let cutOff: { robot: number; start: number } | undefined;
    const causes: string[] = [];
    for (const [index, robot] of state.robots.entries()) {
      if (!canCarry(model, index, order)) continue;
      const [own, itinerary, roads] = [
        this.ofRobot(robot),
        state.traffic.itineraries[index],
        model.traffic?.roads[index],
      ];
      if (own !== undefined) causes.push(own);
      else if (!itinerary || !roads || reach.shut.size === 0) return undefined;
      else if (reach.leads(roads, anchorOf(itinerary, robot), pick) && reach.leads(roads, pick, drop)) return undefined;
      else cutOff ??= { robot: index, start: anchorOf(itinerary, robot) };
    }
    const onTheWay = cutOff && (this.#ofWay(cutOff.robot, pick, drop) ?? this.#ofWay(cutOff.robot, cutOff.start, pick));
    // The problems are listed from the most pressing down.
    return onTheWay ?? [...this.#causes].find((cause) => causes.includes(cause));
  }
}

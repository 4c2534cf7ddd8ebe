import type { Link } from "../model/floor/roads.ts";
import { item } from "../support/item.ts";
import { Queue } from "../support/queue.ts";
import { finishTimes, lastVisitOf, type Plan, readyAt } from "./plan.ts";
import { type SafeInterval, SafeIntervals } from "./safe-intervals.ts";
import {
  afterWork,
  type Goal,
  isIndefinite,
  ROUNDING,
  secondsFor,
  secondsPerMetreOn,
  type Traveller,
} from "./scene.ts";
import type { Timetable } from "./timetable.ts";

/** What it is worth, in seconds, to leave a resting robot alone. */
const SECONDS_TO_DISPLACE = Number(process.env.DISP ?? 0.4);
/** Costs that differ only by rounding must tie, or the search would spread over all equally short ways. */
const COST_STEPS = 1e4;

/** Where a route may end. */
export interface Rest {
  /** The one node, if there is only one. */
  readonly node?: number | undefined;
  accepts(node: number): boolean;
}

export interface RouteRequest {
  readonly traveller: Traveller;
  /** What is kept of its plan. The route goes on from the end. */
  readonly stem: Plan;
  /** How many of its goals the whole plan must serve. */
  readonly goalCount: number;
  readonly rest: Rest;
  /** Whether it may go where robots rest that could make room. */
  readonly mayDisplace: boolean;
  /** A plan that costs more, for each unit of the robot's weight, is of no use. */
  readonly mostCost: number;
}

/** One way into a safe interval. */
interface Label {
  readonly parent: Label | undefined;
  /** The move that led here. Absent where the robot has only done its work. */
  readonly link: Link | undefined;
  readonly node: number;
  readonly interval: SafeInterval;
  /** How many goals lie behind it. */
  readonly leg: number;
  readonly start: number;
  /** When it can go on. */
  readonly time: number;
  /** When the latest goal was done. */
  readonly done: number;
  readonly penalty: number;
}

const open = new Queue();

/**
 * Safe-interval path planning (Phillips and Likhachev 2011), over all legs at once (ter Mors et al. 2007): to the
 * pick, to the drop, and on to a node where the robot could rest for ever.
 */
export class SafeIntervalSearch {
  /** Labels made so far: the measure of work. */
  steps = 0;
  readonly #table: Timetable;
  readonly #request: RouteRequest;
  readonly #goals: readonly Goal[];
  readonly #intervals: SafeIntervals;
  /** By leg, and then by node, the metres to the leg's end. */
  readonly #metresTo: readonly (ArrayLike<number> | undefined)[];
  readonly #labels: Label[] = [];

  constructor(table: Timetable, request: RouteRequest) {
    const { traveller, goalCount, rest, mayDisplace } = request;
    this.#table = table;
    this.#request = request;
    this.#goals = traveller.goals.slice(0, goalCount);
    this.#intervals = new SafeIntervals(table, traveller.robot, mayDisplace);
    // Any other place of rest is near, and a search of the whole layout from it would cost more than it saves.
    const { ways } = traveller.roads;
    this.#metresTo = [
      ...this.#goals.map(({ node }) => ways.to(node)),
      rest.node === traveller.home ? ways.to(rest.node) : undefined,
    ];
  }

  run(): Plan | undefined {
    const { rest } = this.#request;
    if (rest.node !== undefined && !(this.#intervals.at(rest.node).at(-1)?.to === Infinity && rest.accepts(rest.node)))
      return undefined;
    open.clear();
    this.#begin();
    while (open.size > 0) {
      const label = this.#labels[open.pop()] as Label;
      const { node, interval, leg } = label;
      if (label.time + label.penalty > (interval.best[leg] as number)) continue;
      const goal = this.#goals[leg];
      const mayRest = !goal && interval.to === Infinity;
      if (mayRest && (rest.node === undefined ? rest.accepts(node) : node === rest.node)) return this.#planTo(label);
      if (goal?.node === node) this.#work(label, goal);
      this.#driveOn(label);
    }
    return undefined;
  }

  #begin(): void {
    const { traveller, stem } = this.#request;
    const visit = lastVisitOf(stem);
    const [{ node }, time] = [item(stem.links, visit), readyAt(traveller, stem, visit)];
    const takenAt = visit <= stem.released ? -Infinity : item(stem.starts, visit);
    const interval = this.#intervals.at(node).findLast(({ from }) => from <= takenAt + ROUNDING);
    if (!interval || interval.to < time) return;
    const [leg, done] = [stem.stops.length, finishTimes(traveller, stem).at(-1) ?? this.#table.scene.now];
    this.#offer({ parent: undefined, link: undefined, node, interval, leg, start: time, time, done, penalty: 0 });
  }

  #work(parent: Label, goal: Goal): void {
    const { node, interval, leg, penalty } = parent;
    const time = afterWork(goal, parent.time);
    if (time > interval.to) return;
    this.#offer({ parent, link: undefined, node, interval, leg: leg + 1, start: time, time, done: time, penalty });
  }

  #driveOn(parent: Label): void {
    const { traveller } = this.#request;
    const { scene } = this.#table;
    const { leg, done } = parent;
    const secondsPerMetre = secondsPerMetreOn(traveller, leg);
    for (const link of traveller.roads.exits[parent.node] as Link[]) {
      const seconds = secondsFor(link, secondsPerMetre, scene.laneFactors[link.lane] as number);
      if (seconds === Infinity) continue;
      for (const interval of this.#intervals.at(link.node)) {
        if (interval.to <= parent.time + seconds) continue;
        const start = this.#intervals.laneFreeFrom(link.lane, Math.max(parent.time, interval.from), seconds);
        const time = start + seconds;
        // It holds the node that it leaves until it has reached the next.
        if (time > parent.interval.to + ROUNDING || isIndefinite(scene, time)) break;
        const penalty = parent.penalty + (interval.displaces ? SECONDS_TO_DISPLACE : 0);
        if (time >= interval.to || time + penalty >= (interval.best[leg] ?? Infinity) - ROUNDING) continue;
        this.#offer({ parent, link, node: link.node, interval, leg, start, time, done, penalty });
      }
    }
  }

  #offer(label: Label): void {
    const { node, interval, leg, time, penalty } = label;
    if (time + penalty >= (interval.best[leg] ?? Infinity)) return;
    while (interval.best.length < leg) interval.best.push(Infinity);
    interval.best[leg] = time + penalty;
    this.steps++;
    const cost = this.#leastCost(label);
    if (cost === Infinity || cost > this.#request.mostCost) return;
    // Of equal labels, the one that has come furthest goes first.
    const behind = (this.#metresTo[leg]?.[node] ?? 0) - leg * 1e9;
    this.#labels[open.push(Math.round((cost + penalty) * COST_STEPS), behind)] = label;
  }

  /** As in an empty hall, except that a goal must be free for long enough. */
  #leastCost(label: Label): number {
    const { now, restWeight } = this.#table.scene;
    const { traveller } = this.#request;
    let { node, time, done, leg } = label;
    for (; leg < this.#goals.length; leg++) {
      const goal = this.#goals[leg] as Goal;
      const metres = (this.#metresTo[leg] as ArrayLike<number>)[node] as number;
      time = done = this.#firstFinish(goal, time + metres * secondsPerMetreOn(traveller, leg), leg, node !== goal.node);
      if (time === Infinity) return time;
      node = goal.node;
    }
    const toRest = (this.#metresTo[leg]?.[node] ?? 0) * secondsPerMetreOn(traveller, leg);
    return done - now + restWeight * (time - done + toRest);
  }

  #firstFinish(goal: Goal, arrival: number, leg: number, mustEnter: boolean): number {
    const { traveller } = this.#request;
    const { shortestEntry, shortestExit } = traveller.roads;
    const entering = mustEnter ? (shortestEntry[goal.node] as number) * secondsPerMetreOn(traveller, leg) : 0;
    const leaving = (shortestExit[goal.node] as number) * secondsPerMetreOn(traveller, leg + 1);
    for (const { from, to } of this.#intervals.at(goal.node)) {
      const finish = afterWork(goal, Math.max(arrival, from + entering));
      if (finish + leaving <= to + ROUNDING) return isIndefinite(this.#table.scene, finish) ? Infinity : finish;
    }
    return Infinity;
  }

  #planTo(last: Label): Plan {
    const { stem } = this.#request;
    const way: Label[] = [];
    for (let label = last; label.parent; label = label.parent) way.push(label);
    const [links, starts, ends, stops] = [[...stem.links], [...stem.starts], [...stem.ends], [...stem.stops]];
    for (const { link, start, time } of way.reverse()) {
      if (link) {
        links.push(link);
        starts.push(start);
        ends.push(time);
      } else stops.push(links.length - 1);
    }
    return { links, starts, ends, released: stem.released, stops, isCut: false };
  }
}

import type { Link } from "../model/floor/roads.ts";
import { Queue } from "../support/queue.ts";
import { finishTimes, lastVisitOf, nodeAt, type Plan, readyAt } from "./plan.ts";
import { MOST_LEGS, type SafeIntervals, safeIntervalsFor } from "./safe-intervals.ts";
import {
  afterWork,
  type Goal,
  INDEFINITE,
  isIndefinite,
  ROUNDING,
  secondsFor,
  secondsPerMetreOn,
  type Traveller,
} from "./scene.ts";
import type { Timetable } from "./timetable.ts";

/** What it is worth, in seconds, to leave a resting robot alone. */
const SECONDS_TO_DISPLACE = 0.4;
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

/** One way into a safe interval. Labels are used again by the next search, since making them is most of a search's cost. */
class Label {
  parent: Label | undefined = undefined;
  /** The move that led here. Absent where the robot has only done its work. */
  link: Link | undefined = undefined;
  node = 0;
  interval = 0;
  /** How many goals lie behind it. */
  leg = 0;
  start = Number.NaN;
  /** When it can go on. */
  time = Number.NaN;
  /** When the latest goal was done. */
  done = Number.NaN;
  penalty = Number.NaN;
}

const open = new Queue();
/** By their entries in `open`. */
const labels: Label[] = [];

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
  #labelsOpened = 0;

  constructor(table: Timetable, request: RouteRequest) {
    const { traveller, goalCount, rest, mayDisplace } = request;
    this.#table = table;
    this.#request = request;
    this.#goals = traveller.goals.slice(0, goalCount);
    this.#intervals = safeIntervalsFor(table, traveller.robot, mayDisplace);
    // Any other place of rest is near, and a search of the whole layout from it would cost more than it saves.
    const { ways } = traveller.roads;
    this.#metresTo = [
      ...this.#goals.map(({ node }) => ways.to(node)),
      rest.node !== undefined && (rest.node === traveller.home || rest.node === traveller.charger)
        ? ways.to(rest.node)
        : undefined,
    ];
  }

  run(): Plan | undefined {
    const [{ rest }, intervals] = [this.#request, this.#intervals];
    if (rest.node !== undefined && !(this.#isFreeForGood(rest.node) && rest.accepts(rest.node))) return undefined;
    open.clear();
    this.#begin();
    while (open.size > 0) {
      const label = labels[open.pop()] as Label;
      const { node, interval, leg } = label;
      if (label.time + label.penalty > (intervals.best[interval * MOST_LEGS + leg] as number)) continue;
      if (leg < this.#goals.length) this.#work(label, this.#goals[leg] as Goal);
      else if (
        intervals.to[interval] === Infinity &&
        (rest.node === undefined ? rest.accepts(node) : node === rest.node)
      )
        return this.#planTo(label);
      this.#driveOn(label);
    }
    return undefined;
  }

  #isFreeForGood(node: number): boolean {
    const intervals = this.#intervals;
    return intervals.firstAt(node) < intervals.endAt(node) && intervals.to[intervals.endAt(node) - 1] === Infinity;
  }

  #begin(): void {
    const [{ traveller, stem }, intervals] = [this.#request, this.#intervals];
    const visit = lastVisitOf(stem);
    const [node, time] = [nodeAt(stem, visit), readyAt(traveller, stem, visit)];
    const takenAt = visit <= stem.released ? -Infinity : (stem.starts[visit] as number);
    for (let interval = intervals.firstAt(node); interval < intervals.endAt(node); interval++) {
      if ((intervals.from[interval] as number) > takenAt + ROUNDING || (intervals.to[interval] as number) < time)
        continue;
      const label = this.#newLabel(undefined, node, interval, time);
      label.leg = stem.stops.length;
      label.done = finishTimes(traveller, stem).at(-1) ?? this.#table.scene.now;
      this.#offer(label);
    }
  }

  #work(parent: Label, goal: Goal): void {
    if (goal.node !== parent.node) return;
    const time = afterWork(goal, parent.time);
    if (time > (this.#intervals.to[parent.interval] as number)) return;
    const label = this.#newLabel(parent, parent.node, parent.interval, time);
    label.leg++;
    label.done = time;
    this.#offer(label);
  }

  #driveOn(parent: Label): void {
    const { traveller } = this.#request;
    const { scene } = this.#table;
    const intervals = this.#intervals;
    const secondsPerMetre = secondsPerMetreOn(traveller, parent.leg);
    // It holds the node that it leaves until it has reached the next.
    const latest = Math.min((intervals.to[parent.interval] as number) + ROUNDING, scene.now + INDEFINITE / 2);
    for (const link of traveller.roads.exits[parent.node] as Link[]) {
      const seconds = secondsFor(link, secondsPerMetre, scene.laneFactors[link.lane] as number);
      if (parent.time + seconds > latest) continue;
      for (let interval = intervals.firstAt(link.node); interval < intervals.endAt(link.node); interval++) {
        const to = intervals.to[interval] as number;
        if (to <= parent.time + seconds) continue;
        const start = intervals.laneFreeFrom(
          link.lane,
          Math.max(parent.time, intervals.from[interval] as number),
          seconds,
        );
        const time = start + seconds;
        if (time > latest) break;
        const penalty = parent.penalty + (intervals.displaces[interval] as number) * SECONDS_TO_DISPLACE;
        if (time >= to || time + penalty >= (intervals.best[interval * MOST_LEGS + parent.leg] as number) - ROUNDING)
          continue;
        const label = this.#newLabel(parent, link.node, interval, time);
        label.link = link;
        label.start = start;
        label.penalty = penalty;
        this.#offer(label);
      }
    }
  }

  /** All else is as in its parent. */
  #newLabel(parent: Label | undefined, node: number, interval: number, time: number): Label {
    if (labels.length === this.#labelsOpened) labels.push(new Label());
    const label = labels[this.#labelsOpened] as Label;
    label.parent = parent;
    label.link = undefined;
    label.node = node;
    label.interval = interval;
    label.time = time;
    label.leg = parent ? parent.leg : 0;
    label.done = parent ? parent.done : 0;
    label.penalty = parent ? parent.penalty : 0;
    return label;
  }

  #offer(label: Label): void {
    const { node, interval, leg, time, penalty } = label;
    const state = interval * MOST_LEGS + leg;
    if (time + penalty >= (this.#intervals.best[state] as number)) return;
    this.#intervals.best[state] = time + penalty;
    this.steps++;
    const cost = this.#leastCost(label);
    if (cost === Infinity || cost > this.#request.mostCost) return;
    // Of equal labels, the one that has come furthest goes first.
    const behind = (this.#metresTo[leg]?.[node] ?? 0) - leg * 1e9;
    this.#labelsOpened = open.push(Math.round((cost + penalty) * COST_STEPS), behind) + 1;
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
    const intervals = this.#intervals;
    for (let interval = intervals.firstAt(goal.node); interval < intervals.endAt(goal.node); interval++) {
      const finish = afterWork(goal, Math.max(arrival, (intervals.from[interval] as number) + entering));
      if (finish + leaving <= (intervals.to[interval] as number) + ROUNDING)
        return isIndefinite(this.#table.scene, finish) ? Infinity : finish;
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

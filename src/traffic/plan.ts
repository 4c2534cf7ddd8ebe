import type { Link } from "../model/floor/roads.ts";
import { afterWork, type Goal, isIndefinite, type Scene, secondsPerMetreOn, type Traveller } from "./scene.ts";

/**
 * One robot's timed route, from the last node that it reached to one where it could rest for ever. Each list has an
 * entry for each visit to a node, and tells of the move that leads there. The first visit has no move.
 */
export interface Plan {
  readonly links: readonly Link[];
  readonly starts: readonly number[];
  readonly ends: readonly number[];
  /** The last visit that is released. Up to there, the plan cannot be changed. */
  readonly released: number;
  /** The visit at which each of the robot's goals is served, for as many as are. */
  readonly stops: readonly number[];
  /** It has been cut short so that it can be planned anew, and so does not rest at its end. */
  readonly isCut: boolean;
}

export function standingAt(node: number, now: number): Plan {
  return { links: [{ node, lane: -1, metres: 0 }], starts: [now], ends: [now], released: 0, stops: [], isCut: false };
}

export function lastVisitOf({ links }: Plan): number {
  return links.length - 1;
}

export function nodeAt({ links }: Plan, visit: number): number {
  return (links[visit] as Link).node;
}

export function restOf(plan: Plan): number {
  return nodeAt(plan, lastVisitOf(plan));
}

/** When the robot could leave a node, with its work there done. */
export function readyAt({ goals, readyAt: notBefore }: Traveller, plan: Plan, visit: number): number {
  let time = plan.ends[visit] as number;
  for (let goal = 0; goal < plan.stops.length; goal++)
    if (plan.stops[goal] === visit) time = afterWork(goals[goal] as Goal, time);
  return visit >= plan.released ? Math.max(time, notBefore) : time;
}

/** When each goal that the plan serves is done. */
export function finishTimes({ goals }: Traveller, { stops, ends }: Plan): number[] {
  let done = -Infinity;
  return stops.map((visit, goal) => {
    done = afterWork(goals[goal] as Goal, Math.max(done, ends[visit] as number));
    return done;
  });
}

/** Keeps this many stops, and the way up to them or to the end of what is released. */
export function cutAfter(plan: Plan, stopsKept: number): Plan {
  const { links, starts, ends, released } = plan;
  const stops = plan.stops.slice(0, stopsKept);
  const length = Math.max(released, stops.at(-1) ?? 0) + 1;
  return {
    links: links.slice(0, length),
    starts: starts.slice(0, length),
    ends: ends.slice(0, length),
    released,
    stops,
    isCut: true,
  };
}

/** The node on which the robot will stand for good, or for as long as its way is blocked. */
export function standstillOf(scene: Pick<Scene, "now">, plan: Plan): number {
  const blocked = plan.ends.findIndex((end, visit) => visit > plan.released && isIndefinite(scene, end));
  return blocked < 0 ? restOf(plan) : nodeAt(plan, blocked - 1);
}

/** Whether others may ask a robot to change its plan. Each drive to make room would cost an empty battery charge. */
export function givesWay({ isMovable, mustCharge, charger }: Traveller, plan: Plan): boolean {
  return isMovable && !(mustCharge && restOf(plan) === charger);
}

export function isBlocked(scene: Scene, plan: Plan): boolean {
  return isIndefinite(scene, plan.ends[lastVisitOf(plan)] as number);
}

export function costOf({ now, restWeight }: Scene, traveller: Traveller, plan: Plan): number {
  const done = finishTimes(traveller, plan).at(-1) ?? now;
  return traveller.weight * (done - now + restWeight * Math.max(0, (plan.ends[lastVisitOf(plan)] as number) - done));
}

/** What the same goals would cost in an empty hall, with the drive home if it `goesHome`. */
export function leastCostOf({ now, restWeight }: Scene, traveller: Traveller, plan: Plan, goesHome: boolean): number {
  const { goals, goalsReleased, roads, home, weight } = traveller;
  let node = nodeAt(plan, plan.released);
  let time = Math.max(plan.ends[plan.released] as number, traveller.readyAt);
  const driveTo = (end: number, leg: number) =>
    (roads.ways.to(end)[node] as number) * secondsPerMetreOn(traveller, leg);
  for (let leg = 0; leg < plan.stops.length; leg++) {
    const goal = goals[leg] as Goal;
    time = afterWork(goal, time + (leg < goalsReleased ? 0 : driveTo(goal.node, leg)));
    node = goal.node;
  }
  const done = plan.stops.length > 0 ? time : now;
  return weight * (done - now + restWeight * (time - done + (goesHome ? driveTo(home, plan.stops.length) : 0)));
}

/** What its waits and detours cost. On the way to any place of rest but its home, only the waits count. */
export function delayOf(scene: Scene, traveller: Traveller, plan: Plan): number {
  const goesHome = restOf(plan) === traveller.home;
  let driving = 0;
  for (let visit = Math.max(plan.released, plan.stops.at(-1) ?? 0) + 1; !goesHome && visit < plan.links.length; visit++)
    driving += (plan.ends[visit] as number) - (plan.starts[visit] as number);
  const unavoidable = leastCostOf(scene, traveller, plan, goesHome) + traveller.weight * scene.restWeight * driving;
  return costOf(scene, traveller, plan) - unavoidable;
}

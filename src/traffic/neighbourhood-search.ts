import type { Link } from "../model/floor/roads.ts";
import { item } from "../support/item.ts";
import type { Random } from "../support/random.ts";
import { delayOf, givesWay, isBlocked, lastVisitOf, nodeAt, type Plan, readyAt, restOf } from "./plan.ts";
import type { Replan, Replanner } from "./replanner.ts";
import { afterWork, ROUNDING, secondsFor, secondsPerMetreOn, type Traveller, travellerOf } from "./scene.ts";

const MOST_OTHERS = 3;
const MOST_TRIES_FOR_A_ROBOT = 6;
/** A delay that costs less is not worth a search. */
const LEAST_DELAY = 0.05;

/**
 * Large neighbourhood search (Li et al. 2021). A delayed robot is planned again ahead of a few that are in its way,
 * and the result is kept if it costs less in all. That both changes routes and switches the passing order (Berndt et
 * al. 2020). It ends when the replanner has made `mostSteps`, or each delayed robot has had its tries.
 */
export function improvePlans(replanner: Replanner, random: Random, mostSteps: number): void {
  const { table, scene } = replanner;
  const delays = scene.travellers.map((traveller) => (traveller ? mendableDelay(replanner, traveller) : 0));
  const tries = delays.map(() => 0);
  const failed = new Set<string>();
  while (replanner.steps < mostSteps) {
    const robot = nextToTry(delays, tries);
    if (robot === undefined) return;
    // Alone first, since those that it waited for may have been planned anew or have fallen behind.
    const count = (tries[robot] as number) === 0 ? 0 : 1 + random.index(MOST_OTHERS);
    const others =
      count > 0 ? drawFrom(robotsInTheWay(replanner, travellerOf(scene, robot), random), count, random) : [];
    tries[robot] = (tries[robot] as number) + 1;
    const members = [robot, ...others];
    if (failed.has(members.join())) continue;
    const mark = table.mark();
    const group = members.map((member) => sameTask(replanner, member));
    if (!replanner.replan(group, { restOfDisplaced: replanner.usualRest, mustGain: true })) failed.add(members.join());
    for (const changed of table.changesSince(mark).keys())
      delays[changed] = mendableDelay(replanner, travellerOf(scene, changed));
  }
}

function isOpenToChange({ table, scene }: Replanner, traveller: Traveller): boolean {
  const plan = table.planOf(traveller.robot);
  return givesWay(traveller, plan) && !isBlocked(scene, plan);
}

function mendableDelay(replanner: Replanner, traveller: Traveller): number {
  const { table, scene } = replanner;
  const plan = table.planOf(traveller.robot);
  if (!isOpenToChange(replanner, traveller) || plan.released === lastVisitOf(plan)) return 0;
  return delayOf(scene, traveller, plan);
}

function nextToTry(delays: readonly number[], tries: readonly number[]): number | undefined {
  let [next, highest]: [number | undefined, number] = [undefined, 0];
  for (let robot = 0; robot < delays.length; robot++) {
    const [delay, tried] = [delays[robot] as number, tries[robot] as number];
    if (delay < LEAST_DELAY || tried >= MOST_TRIES_FOR_A_ROBOT || delay / (1 + tried) ** 2 <= highest) continue;
    [next, highest] = [robot, delay / (1 + tried) ** 2];
  }
  return next;
}

/** An idle robot that is on its way to wait somewhere still goes there. */
function sameTask(replanner: Replanner, robot: number): Replan {
  const [traveller, plan] = [travellerOf(replanner.scene, robot), replanner.table.planOf(robot)];
  const isOnItsWay = plan.stops.length === 0 && plan.released < lastVisitOf(plan);
  return replanner.whole(robot, plan.stops.length, isOnItsWay ? replanner.restAt(traveller, restOf(plan)) : undefined);
}

function drawFrom(robots: Set<number>, count: number, random: Random): number[] {
  const left = [...robots];
  return Array.from({ length: Math.min(count, left.length) }, () => item(left.splice(random.index(left.length), 1), 0));
}

/** Those whom it would meet on a shortest way, drawn at random, and those whom its plan waits for. */
function robotsInTheWay(replanner: Replanner, traveller: Traveller, random: Random): Set<number> {
  const { table, scene } = replanner;
  const plan = table.planOf(traveller.robot);
  const met = new Set<number>();
  const meet = ({ node, lane }: Link, from: number, to: number) => {
    for (const resources of [scene.floor.ofNode[node] as number[], scene.floor.ofLane[lane] as number[]]) {
      for (const resource of resources) {
        for (const hold of table.holdsOn(resource)) if (hold.from < to && hold.yieldsAt > from) met.add(hold.robot);
      }
    }
  };
  walkShortestWay(replanner, traveller, plan, random, meet);
  for (let visit = plan.released + 1; visit <= lastVisitOf(plan); visit++) {
    const [ready, start] = [readyAt(traveller, plan, visit - 1), plan.starts[visit] as number];
    if (start > ready + ROUNDING) meet(plan.links[visit] as Link, ready, start);
  }
  for (const robot of met)
    if (robot === traveller.robot || !isOpenToChange(replanner, travellerOf(scene, robot))) met.delete(robot);
  return met;
}

function walkShortestWay(
  replanner: Replanner,
  traveller: Traveller,
  plan: Plan,
  random: Random,
  hold: (link: Link, from: number, to: number) => void,
): void {
  const { roads, goals, goalsReleased } = traveller;
  let [node, time] = [nodeAt(plan, plan.released), readyAt(traveller, plan, plan.released)];
  for (let leg = goalsReleased; leg < plan.stops.length + Number(restOf(plan) === traveller.home); leg++) {
    const goal = leg < plan.stops.length ? goals[leg] : undefined;
    const metresLeft = roads.ways.to(goal?.node ?? restOf(plan));
    const isOnward = (link: Link) =>
      link.metres + (metresLeft[link.node] as number) <= (metresLeft[node] as number) + ROUNDING;
    // Edges of no length can lead in a circle.
    for (let moves = 0; (metresLeft[node] as number) > 0 && moves < metresLeft.length; moves++) {
      const onward = (roads.exits[node] as Link[]).filter(isOnward);
      const link = onward[onward.length > 1 ? random.index(onward.length) : 0];
      if (!link) return;
      const seconds = secondsFor(link, secondsPerMetreOn(traveller, leg), 1);
      const arrival = time + seconds;
      const leaves = link.node === goal?.node ? afterWork(goal, arrival) : arrival;
      hold(link, time, leaves + seconds);
      [node, time] = [link.node, leaves];
      replanner.steps++;
    }
  }
}

import type { Floor } from "../model/floor/floor.ts";
import type { Link } from "../model/floor/roads.ts";
import { restOf } from "./plan.ts";
import { type Scene, type Traveller, travellerOf } from "./scene.ts";
import { hasWay } from "./static-way.ts";
import type { Timetable } from "./timetable.ts";

// Why a route always exists, though robots rest away from their homes: a robot may choose a place to rest only if a way
// leads from there to its home past all other homes and places of rest. So all can be sent home, the last to have
// chosen first. With all at home, the plant's being well-formed gives a way.

export function passesNoOtherHome({ floor, homeOwners }: Scene, robot: number, link: Link): boolean {
  return isNoOthers(floor, homeOwners, robot, link);
}

function isNoOthers(
  { ofNode, ofLane }: Floor,
  owners: ArrayLike<number>,
  robot: number,
  { node, lane }: Link,
): boolean {
  for (const resource of ofNode[node] as number[])
    if (owners[resource] !== -1 && owners[resource] !== robot) return false;
  if (lane < 0) return true;
  for (const resource of ofLane[lane] as number[])
    if (owners[resource] !== -1 && owners[resource] !== robot) return false;
  return true;
}

/** Closed lanes count as open, since they will open again. */
export function hasWayHome(
  table: Timetable,
  { robot, roads, home }: Traveller,
  node: number,
  resters = table.resters,
): boolean {
  const { floor, homeOwners } = table.scene;
  const isOpen = (link: Link) => isNoOthers(floor, homeOwners, robot, link) && isNoOthers(floor, resters, robot, link);
  return isNoOthers(floor, homeOwners, robot, { node, lane: -1, metres: 0 }) && hasWay(roads, node, home, isOpen);
}

/** One that keeps its place keeps its turn to go home, since all who have chosen after it have allowed for it. */
export function mayRestAt(table: Timetable, traveller: Traveller, node: number): boolean {
  return table.resters[node] === traveller.robot || hasWayHome(table, traveller, node);
}

/** False only after robots have been put down by hand, or the plant has been edited. */
export function canAllGoHome(table: Timetable): boolean {
  if (table.plans.some((plan, robot) => plan && table.restsInTheWay(robot))) return false;
  const resters = Int32Array.from(table.resters);
  const leaves = ({ robot, node }: { robot: number; node: number }) => {
    if (!hasWayHome(table, travellerOf(table.scene, robot), node, resters)) return false;
    for (const resource of table.scene.floor.resourcesAlong([node])) resters[resource] = -1;
    return true;
  };
  let staying = table.plans.flatMap((plan, robot) => (plan ? [{ robot, node: restOf(plan) }] : []));
  for (let before = Infinity; staying.length < before; ) {
    before = staying.length;
    staying = staying.filter((each) => !leaves(each));
  }
  return staying.length === 0;
}

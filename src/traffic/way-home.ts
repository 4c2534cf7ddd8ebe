import type { Link } from "../model/floor/roads.ts";
import { restOf } from "./plan.ts";
import { type Scene, type Traveller, travellerOf } from "./scene.ts";
import { hasWay } from "./static-way.ts";
import type { Timetable } from "./timetable.ts";

// Why a route always exists, though robots rest away from their homes: a robot may choose a place to rest only if a way
// leads from there to its home past all other homes and places of rest. So all can be sent home, the last to have
// chosen first. With all at home, the plant's being well-formed gives a way.

export function passesNoOtherHome({ floor, homeOwners }: Scene, robot: number, { node, lane }: Link): boolean {
  return isNoOthers(homeOwners, robot, floor.ofNode[node]) && isNoOthers(homeOwners, robot, floor.ofLane[lane]);
}

function isNoOthers(owners: Int32Array, robot: number, resources: readonly number[] = []): boolean {
  for (const resource of resources) if (owners[resource] !== -1 && owners[resource] !== robot) return false;
  return true;
}

/** Closed lanes count as open, since they will open again. So do the places of the robots that `haveLeft`. */
export function hasWayHome(
  table: Timetable,
  { robot, roads, home }: Traveller,
  node: number,
  haveLeft?: ReadonlySet<number>,
): boolean {
  const { scene } = table;
  const isVacant = (resources: readonly number[]) => {
    const rester = table.resterOn(resources, robot);
    return rester === undefined || haveLeft?.has(rester) === true;
  };
  const isOpen = (link: Link) =>
    passesNoOtherHome(scene, robot, link) &&
    isVacant(scene.floor.ofNode[link.node] as number[]) &&
    isVacant(scene.floor.ofLane[link.lane] as number[]);
  return passesNoOtherHome(scene, robot, { node, lane: -1, metres: 0 }) && hasWay(roads, node, home, isOpen);
}

/** False only after robots have been put down by hand, or the plant has been edited. */
export function canAllGoHome(table: Timetable): boolean {
  if (table.plans.some((plan, robot) => plan && table.restsInTheWay(robot))) return false;
  const haveLeft = new Set<number>();
  let staying = table.plans.flatMap((plan, robot) => (plan ? [{ robot, node: restOf(plan) }] : []));
  for (let before = Infinity; staying.length < before; ) {
    before = staying.length;
    staying = staying.filter(
      ({ robot, node }) => !(hasWayHome(table, travellerOf(table.scene, robot), node, haveLeft) && haveLeft.add(robot)),
    );
  }
  return staying.length === 0;
}

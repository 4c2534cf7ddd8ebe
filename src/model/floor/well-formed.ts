import { item } from "../../support/item.ts";
import type { Floor } from "./floor.ts";
import type { Direction, Roads } from "./roads.ts";
import { type CutOff, type Station, StationAccess } from "./station-access.ts";

/** Each costs a search. */
const MOST_SUSPECTS = 8;

export interface Parked {
  readonly node: number;
  readonly roads: Roads;
}

/** Why a way might not exist: `blocker`, on its parking place, keeps `robot` from its own or from a station. */
export interface Obstruction {
  readonly robot: number;
  readonly blocker: number;
  /** The nodes that `robot` cannot use: one to stand on, or the two ends of a lane. */
  readonly blocked: readonly number[];
  readonly way?: { readonly station: Station; readonly direction: Direction };
}

/**
 * A plant is well-formed (Čáp et al. 2015) if each robot can drive to each of its stations and back while all others
 * stand on their parking places. Then a route always exists: wait until the others have parked.
 */
export function findObstruction(
  floor: Floor,
  robots: readonly Parked[],
  stations: readonly Station[],
): Obstruction | undefined {
  const holders = new Map<number, number>();
  const blockers = new Array<number[] | undefined>(floor.lanes.ends.length).fill(undefined);
  for (const [robot, { node }] of robots.entries()) {
    for (const resource of item(floor.ofNode, node)) {
      const holder = holders.get(resource);
      if (holder !== undefined) return { robot: holder, blocker: robot, blocked: [item(robots, holder).node] };
      holders.set(resource, robot);
    }
    for (const lane of new Set(floor.lanesBlockedBy([node]))) blockers[lane] = [...(blockers[lane] ?? []), robot];
  }
  const isFree = (lane: number) => blockers[lane] === undefined;
  const byKind = new Map<Roads, StationAccess>();
  for (const [robot, parked] of robots.entries()) {
    const { node, roads } = parked;
    const access = byKind.get(roads) ?? new StationAccess(roads, stations, isFree, countOn(roads, robots));
    byKind.set(roads, access);
    const isOther = (other: number | undefined) => other !== undefined && other !== robot;
    const cutOff = access.cutOffFrom(node, (lane) => !blockers[lane]?.some(isOther));
    if (!cutOff) continue;
    const { station, direction } = cutOff;
    const way = { station, direction };
    const holder = item(floor.ofNode, station.node)
      .map((resource) => holders.get(resource))
      .find(isOther);
    if (holder !== undefined) return { robot, blocker: holder, blocked: [station.node], way };
    const suspects = lanesBeyondReach(parked, cutOff).flatMap((lane) =>
      (blockers[lane] ?? []).filter(isOther).map((blocker) => ({ blocker, blocked: item(floor.lanes.ends, lane) })),
    );
    const opensWithout = (gone: number) => {
      const isOpen = (lane: number) => !blockers[lane]?.some((other) => isOther(other) && other !== gone);
      return roads.reach(node, isOpen, direction)[station.node];
    };
    // To move one that others can go round would mend nothing.
    const culprit = suspects.slice(0, MOST_SUSPECTS).find(({ blocker }) => opensWithout(blocker));
    return { robot, ...(culprit ?? item(suspects, 0)), way };
  }
  return undefined;
}

function countOn(roads: Roads, robots: readonly Parked[]): number {
  return robots.filter((robot) => robot.roads === roads).length;
}

/** Those of the shortest way, from the last node of it that the robot can get to. */
function lanesBeyondReach({ node, roads }: Parked, { station, direction, reached }: CutOff): number[] {
  const { nodes } = roads.ways;
  const [start, end] = direction === "exits" ? [node, station.node] : [station.node, node];
  const driven = roads.ways.route({ node: nodes.idAt(start) }, nodes.idAt(end))?.nodes ?? [];
  const outwards = (direction === "exits" ? driven : driven.toReversed()).map((id) => nodes.indexOf(id));
  const beyond = outwards.slice(outwards.findLastIndex((passed) => reached[passed]));
  return beyond.flatMap(
    (from, index) => item(roads[direction], from).find((link) => link.node === beyond[index + 1])?.lane ?? [],
  );
}

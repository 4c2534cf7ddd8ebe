import { InputError } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import type { Floor } from "./floor.ts";
import type { Direction, Roads } from "./roads.ts";

export interface Parked {
  readonly id: string;
  readonly node: number;
  readonly roads: Roads;
}

interface Station {
  readonly id: string;
  readonly node: number;
}

/** Why a way might not exist: `blocker`, on its parking place, keeps `robot` from its own or from a station. */
export interface Obstruction {
  readonly robot: number;
  readonly blocker: number;
  readonly station?: Station;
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
  for (const [robot, { node }] of robots.entries()) {
    for (const resource of item(floor.ofNode, node)) {
      const holder = holders.get(resource);
      if (holder !== undefined) return { robot: holder, blocker: robot };
      holders.set(resource, robot);
    }
  }
  const blockers = floor.lanes.ends.map((): number[] => []);
  for (const [robot, { node }] of robots.entries()) {
    for (const lane of floor.lanesBlockedBy([node])) item(blockers, lane).push(robot);
  }
  for (const [robot, { node, roads }] of robots.entries()) {
    const blockerOf = (lane: number) => item(blockers, lane).find((other) => other !== robot);
    const isOpen = (lane: number) => blockerOf(lane) === undefined;
    const [out, back] = [roads.reach(node, isOpen), roads.reach(node, isOpen, "entries")];
    for (const station of stations) {
      if (out[station.node] && back[station.node]) continue;
      const ways = (["exits", "entries"] as const).map((direction) => lanesBetween(roads, node, station, direction));
      // The edges that are open to its type make no round trip, so it is never sent there.
      if (ways.includes(undefined)) continue;
      const lanes = ways[out[station.node] ? 1 : 0] ?? [];
      const blocker = holders.get(station.node) ?? lanes.map(blockerOf).find((other) => other !== undefined);
      if (blocker !== undefined) return { robot, blocker, station };
    }
  }
  return undefined;
}

/** Along the shortest way between a parking place and a station, in either direction. */
function lanesBetween(roads: Roads, parking: number, station: Station, direction: Direction): number[] | undefined {
  const { nodes } = roads.ways;
  const [start, end] = direction === "exits" ? [parking, station.node] : [station.node, parking];
  const metres = direction === "exits" ? roads.ways.from(parking) : roads.ways.to(parking);
  if (item(metres, station.node) === Infinity) return undefined;
  const way = roads.ways.route({ node: nodes.idAt(start) }, nodes.idAt(end))?.nodes.map((id) => nodes.indexOf(id));
  return way?.slice(1).flatMap((node, index) => roads.link(item(way, index), node)?.lane ?? []);
}

export function checkWellFormed(floor: Floor, robots: readonly Parked[], stations: readonly Station[]): void {
  const obstruction = findObstruction(floor, robots, stations);
  if (!obstruction) return;
  const [robot, blocker] = [item(robots, obstruction.robot), item(robots, obstruction.blocker)];
  const where = ({ id, node }: Parked) => `${id}, parked at ${quote(floor.nodes.idAt(node))}`;
  const { station } = obstruction;
  const problem = station
    ? `${where(blocker)}, stands in the way of ${robot.id} to or from station ${quote(station.id)}`
    : `${where(blocker)}, cannot stand there together with ${where(robot)}`;
  const isByRules = floor
    .lanesBlockedBy([blocker.node])
    .some((lane) => !floor.lanes.ends[lane]?.includes(blocker.node));
  const remedies = [
    `give ${blocker.id} a \`parking\` node of its own, off the lanes that others need`,
    station && station.node !== blocker.node && "add edges that lead round it",
    isByRules && blocker.node !== robot.node && "see whether the clearance or a zone is larger than it need be",
  ];
  throw new InputError(`${problem}; ${remedies.filter(Boolean).join(", or ")}`, [
    "robots",
    obstruction.blocker,
    "parking",
  ]);
}

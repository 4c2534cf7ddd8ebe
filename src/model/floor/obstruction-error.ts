import { InputError } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import type { Extent, Floor } from "./floor.ts";
import { metresApart } from "./geometry.ts";
import type { Station } from "./station-access.ts";
import { inMetres, LIKELY_MILLIMETRES } from "./traffic-rules.ts";
import type { Obstruction } from "./well-formed.ts";

interface Robot {
  readonly id: string;
  readonly node: number;
  readonly parking?: string | undefined;
  readonly type?: string | undefined;
}

/** Which rule keeps a parked robot and another apart, and what would lift it. */
interface Cause {
  readonly reason?: string;
  readonly remedies: readonly string[];
}

/** Says who is in whose way, by which rule, and what would mend it. */
export function obstructionError(
  floor: Floor,
  robots: readonly Robot[],
  stations: readonly Station[],
  obstruction: Obstruction,
): InputError {
  const { blocked, way } = obstruction;
  const [robot, blocker] = [item(robots, obstruction.robot), item(robots, obstruction.blocker)];
  const { reason, remedies } = causeOf(floor, blocker.node, blocked);
  const where = (parked: Robot) => whereParked(floor, parked, stations);
  const trip = way && `${way.direction === "exits" ? "to" : "back from"} station ${quote(way.station.id)}`;
  const conflict = trip
    ? `${where(blocker)}, blocks the way of ${robot.id} ${trip}`
    : `${where(blocker)}, cannot stand there together with ${where(robot)}`;
  const problem = reason ? `${conflict}: ${reason}` : conflict;

  const { clearance } = floor.rules;
  if (clearance >= LIKELY_MILLIMETRES && isTooClose(floor, blocker.node, blocked)) {
    return new InputError(`${problem}; ${inMetres(clearance)}`, ["traffic", "clearance"]);
  }
  const move =
    blocker.parking === undefined
      ? "under `traffic`, give each robot a `parking` node of its own, or list enough `parkingPlaces`"
      : `park ${blocker.id} on a node of its own, clear of the stations and of the lanes that others need`;
  const openTo = robot.type === undefined ? "" : ` and are open to the type ${quote(robot.type)}`;
  const detour = blocked.length > 1 ? [`add edges that lead round it${openTo}`] : [];
  const advice = [move, ...detour, ...remedies].join(", or ");
  return new InputError(`${problem}; ${advice}`, ["robots", obstruction.blocker, "parking"]);
}

function whereParked(floor: Floor, { id, node, parking }: Robot, stations: readonly Station[]): string {
  const station = stations.find((candidate) => candidate.node === node);
  const at = `at ${quote(floor.nodes.idAt(node))}${station ? ` on station ${quote(station.id)}` : ""}`;
  return parking === undefined ? `${id}, which has no \`parking\` and so waits ${at}` : `${id}, parked ${at}`;
}

function causeOf(floor: Floor, parking: number, blocked: readonly number[]): Cause {
  if (blocked.includes(parking)) return { remedies: [] };
  const [place, ends] = [floor.nodes.idAt(parking), blocked.map((node) => floor.nodes.idAt(node))];
  for (const { id, nodes } of floor.rules.zones ?? []) {
    const shared = nodes.includes(place) ? ends.find((end) => nodes.includes(end)) : undefined;
    if (shared === undefined) continue;
    return {
      reason: `the zone ${quote(id)} holds one robot at a time, and has both ${quote(place)} and ${quote(shared)}`,
      remedies: [`take ${quote(place)} out of that zone`],
    };
  }
  // Rounded down, so that a clearance of this size does keep them apart.
  const metres = Math.floor(metresApart(extentOf(floor, [parking]), extentOf(floor, blocked)) * 1000 + 1e-7) / 1000;
  const other = `${ends.length > 1 ? "the lane between " : ""}${ends.map(quote).join(" and ")}`;
  const unmapped = [parking, ...blocked].find((node) => floor.pointOf(node).map === undefined);
  const hasMaps = floor.nodes.ids.some((_, node) => floor.pointOf(node).map !== undefined);
  const remedies = metres > 0 ? [`lower the clearance to ${metres} if the vehicles are small enough`] : [];
  if (unmapped !== undefined && (hasMaps || metres === 0)) {
    remedies.push(`give ${quote(floor.nodes.idAt(unmapped))} its \`map\`, as a node without one is on every floor`);
  }
  return {
    reason: `${quote(place)} is ${metres} m from ${other}, and the clearance is ${floor.rules.clearance} m`,
    remedies,
  };
}

function isTooClose(floor: Floor, parking: number, blocked: readonly number[]): boolean {
  return !blocked.includes(parking) && floor.areTooClose(extentOf(floor, [parking]), extentOf(floor, blocked));
}

function extentOf(floor: Floor, nodes: readonly number[]): Extent {
  return [floor.pointOf(item(nodes, 0)), floor.pointOf(item(nodes, nodes.length - 1))];
}

import type { Condition } from "../../model/condition.ts";
import { heldNodesOf } from "../../model/drive.ts";
import type { Extent, Floor } from "../../model/floor/floor.ts";
import { metresBetween, type Placed, pointAlong } from "../../model/floor/geometry.ts";
import { waitingNodeOf } from "../../model/plant-model.ts";
import type { Spot } from "../../model/ways/ways.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import type { Robot } from "../state.ts";
import { indexOnDrive, itineraryOf, standsAsPlanned, unplaceRobot } from "./placing.ts";
import { stretchOf } from "./position.ts";
import { type LastSeen, trafficOf } from "./state.ts";

// A stray is a robot that may be somewhere other than its itinerary has it: it has just been switched on, was moved by
// hand, or has lost its position. Its `lastSeen` says where, and holds through silence and restarts.

/** Even with no clearance, one robot cannot drive through another. */
const LEAST_GAP = 0.01;

export interface Stray {
  readonly id: string;
  readonly point: Placed | undefined;
  /** The nodes that it may be on or drive to. */
  readonly nodes: readonly number[];
}

export function pointOfSpot(floor: Floor, { node, toward = node, metres = 0 }: Spot): Placed {
  const [start, end] = [floor.pointOf(floor.nodes.indexOf(node)), floor.pointOf(floor.nodes.indexOf(toward))];
  const share = Math.min(1, metres / (metresBetween(start, end) || 1));
  return { ...pointAlong([start, end], share), map: start.map === end.map ? start.map : undefined };
}

/** A vehicle that names no place at all is taken to be parked, but only if nothing is known against that. */
export function asBelieved(draft: Draft, robot: Robot, condition: Condition): Condition {
  const { model } = draft;
  if (!model.traffic || !condition.isSpotAssumed) return condition;
  const itinerary = itineraryOf(draft, robot.id);
  const node = itinerary && model.nodes.roster.idAt(stretchOf(itinerary, robot)[0] ?? 0);
  const hasLeft = robot.lastSeen !== undefined || robot.isBetweenNodes || (robot.drive?.reached ?? -1) >= 0;
  if (!hasLeft && (node === undefined || node === waitingNodeOf(model, robot.id))) return condition;
  return { ...condition, spot: undefined, obstacles: [...condition.obstacles, "does not say where it is"] };
}

/** A vehicle's own word on where it stands counts for more than its itinerary. */
export function followWhereabouts(draft: Draft, robot: Robot): void {
  const { id, drive, isWrittenOff, watch } = robot;
  const { contact, spot, point, isSpotMeasured } = watch.condition ?? {};
  if (contact !== "heard" || !(spot ?? point)) return;
  const itinerary = itineraryOf(draft, id);
  const isOnItsWay = (at: Spot) =>
    drive ? indexOnDrive(drive, at) !== undefined : itinerary && standsAsPlanned(draft, robot, itinerary, at);
  const isAsPlanned = itinerary && spot && isOnItsWay(spot) && !(drive && isWrittenOff);
  // One that may yet go on with its drive keeps what is released to it, until the drive has been ended.
  if (!isAsPlanned && itinerary && drive && !isWrittenOff) haltDrive(draft, id);
  else if (!isAsPlanned) unplaceRobot(draft, id);

  const { floor } = trafficOf(draft.model);
  let lastSeen: LastSeen | undefined = point && { point };
  if (!lastSeen && spot && !isAsPlanned)
    lastSeen = isSpotMeasured ? { point: pointOfSpot(floor, spot) } : { nodes: [spot.node] };
  if (JSON.stringify(lastSeen) !== JSON.stringify(robot.lastSeen)) draft.updateRobot(id, { lastSeen }, "stored");
}

export function strayOf(draft: Draft, robot: Robot): Stray | undefined {
  const { id, drive, lastSeen, cleared, isWrittenOff, watch } = robot;
  const unknownOrder = watch.condition?.strayNodes;
  const isPlaced = itineraryOf(draft, id) !== undefined;
  if (cleared || (isPlaced && !lastSeen && !unknownOrder)) return undefined;
  const { floor } = trafficOf(draft.model);
  const isGone = isWrittenOff && lastSeen?.point;
  const onDrive = drive && !isPlaced && !isGone ? heldNodesOf(drive) : [];
  const ids = [...onDrive, ...(lastSeen?.nodes ?? []), ...(unknownOrder ?? [])];
  const spot = isPlaced || lastSeen ? undefined : standingSpotOf(draft, robot);
  return {
    id,
    point: lastSeen?.point ?? (spot && pointOfSpot(floor, spot)),
    nodes: ids.filter(floor.nodes.has).map((node) => floor.nodes.indexOf(node)),
  };
}

/** A simulated robot is where its last drive ended. A vehicle that has never said otherwise is taken to be parked. */
export function standingSpotOf(
  { model }: Draft,
  { id, spot, drive, lastSeen, watch: { condition } }: Robot,
): Spot | undefined {
  if (drive) return undefined;
  if (condition?.contact === "heard") return condition.spot;
  return lastSeen ? undefined : (spot ?? { node: waitingNodeOf(model, id) });
}

/** Without those that it holds by its itinerary, which it must stay free to drive. */
export function lanesShutBy(draft: Draft, { id, point, nodes }: Stray): number[] {
  const [{ floor }, itinerary] = [trafficOf(draft.model), itineraryOf(draft, id)];
  const own = new Set(itinerary && floor.lanesBlockedBy(stretchOf(itinerary, draft.robot(id))));
  const near = point ? floor.lanesNear([point, point], LEAST_GAP) : [];
  return [...near, ...floor.lanesBlockedBy(nodes)].filter((lane) => !own.has(lane));
}

/** Whether a stray, or a robot on these nodes, may be too close to a stretch. */
export function isInTheWay(floor: Floor, { point, nodes }: Omit<Stray, "id">, stretch: Extent): boolean {
  const extents = nodes.map((node, index): Extent => [floor.pointOf(nodes[index - 1] ?? node), floor.pointOf(node)]);
  if (point) extents.push([point, point]);
  return extents.some((extent) => floor.areTooClose(stretch, extent, Math.max(LEAST_GAP, floor.rules.clearance)));
}

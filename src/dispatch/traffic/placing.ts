import { type Drive, heldNodesOf, isAtEnd } from "../../model/drive.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { lastVisitOf, standingAt } from "../../traffic/plan.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import type { Robot } from "../state.ts";
import { reachedOn } from "./position.ts";
import { itineraryChange } from "./records.ts";
import { type Itinerary, trafficOf } from "./state.ts";

export function itineraryOf({ model, state }: Draft, id: string): Itinerary | undefined {
  return state.traffic.itineraries[model.robots.indexOf(id)];
}

/** The robot now holds this node, ahead of all who are planned to pass it. */
export function placeRobot(draft: Draft, id: string, node: number): void {
  const { visit: first = 0 } = draft.robot(id);
  setItinerary(draft, id, { ...standingAt(node, draft.now), predecessors: [], first, keys: [] });
}

/** It is not where its itinerary has it, so that and all that it holds are given up. */
export function unplaceRobot(draft: Draft, id: string): void {
  if (!itineraryOf(draft, id)) return;
  setItinerary(draft, id, undefined);
  draft.updateRobot(id, { isBetweenNodes: undefined, expected: undefined }, "stored");
  haltDrive(draft, id);
}

function setItinerary(draft: Draft, id: string, itinerary: Itinerary | undefined): void {
  const itineraries = draft.state.traffic.itineraries.with(draft.model.robots.indexOf(id), itinerary);
  draft.updateTraffic({ itineraries, isRoundDue: true, jams: new Map() });
  draft.changes.push(itineraryChange(draft.model, id, itinerary));
  draft.touched.add(id);
}

/** The index of the node at or after which a robot stands, if that is on what it holds of a drive. */
export function indexOnDrive(
  { route: { nodes }, reached, released }: Drive,
  { node, toward }: Spot,
): number | undefined {
  for (let index = Math.max(0, reached); index <= released; index++) {
    const isOnward = toward === undefined || (index < released && nodes[index + 1] === toward);
    if (nodes[index] === node && isOnward) return index;
  }
  return undefined;
}

/** A robot that has stopped on what was released to it keeps its place in every line. */
export function leaveDrive(draft: Draft, id: string, drive: Drive, reported: Spot | undefined): void {
  const { visit = 0, cleared, watch } = draft.robot(id);
  const spot = watch.condition?.isSpotAssumed && !isAtEnd(drive) ? watch.condition.spot : reported;
  const index = spot && indexOnDrive(drive, spot);
  const { behind, isOnEdge } = stopOn(draft, id, drive, spot?.toward === undefined ? index : undefined) ?? {
    behind: index ?? Math.max(0, drive.reached),
    isOnEdge: spot?.toward !== undefined,
  };
  const isBetweenNodes = (isOnEdge && itineraryOf(draft, id) !== undefined) || undefined;
  draft.updateRobot(id, { visit: visit + behind, isBetweenNodes }, "stored");
  if (index === undefined) {
    if (watch.condition && !cleared) draft.updateRobot(id, { lastSeen: { nodes: heldNodesOf(drive) } }, "stored");
    unplaceRobot(draft, id);
  }
  if (behind !== drive.route.edges.length) draft.updateTraffic({ isRoundDue: true });
}

/**
 * A vehicle counts as on a node when it is near it, or if it has no position and passed it last. So one that was
 * stopped in mid-drive "on" the node at `index` keeps the whole edge that it may be on.
 */
function stopOn(draft: Draft, id: string, { reached, released, route }: Drive, index: number | undefined) {
  const { condition, obstacle } = draft.robot(id).watch;
  if (!condition || index === undefined || (reached < 0 && route.offset === 0)) return undefined;
  if (index > Math.max(0, reached)) return { behind: index - 1, isOnEdge: true };
  // It has said that it cannot enter the lane, and must be free to take another.
  const standsBeforeObstacle = condition.isSpotMeasured && obstacle !== undefined && draft.now < obstacle.until;
  return { behind: index, isOnEdge: index < released && !standsBeforeObstacle };
}

export function hasWayToGo(draft: Draft, robot: Robot): boolean {
  const itinerary = itineraryOf(draft, robot.id);
  return itinerary !== undefined && reachedOn(itinerary, robot) < lastVisitOf(itinerary);
}

/** For a robot without a drive, whether it stands where its itinerary has it. */
export function standsAsPlanned({ model }: Draft, robot: Robot, itinerary: Itinerary, { node, toward }: Spot): boolean {
  const { nodes } = trafficOf(model).floor;
  const reached = reachedOn(itinerary, robot);
  const held = itinerary.links
    .slice(reached, reached + (robot.isBetweenNodes ? 2 : 1))
    .map((link) => nodes.idAt(link.node));
  return held.includes(node) && held.includes(toward ?? node);
}

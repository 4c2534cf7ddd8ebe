import type { Drive } from "../../model/drive.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import { standingAt } from "../../traffic/plan.ts";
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
export function leaveDrive(draft: Draft, id: string, drive: Drive, spot: Spot | undefined): void {
  const index = spot && indexOnDrive(drive, spot);
  const visit = (draft.robot(id).visit ?? 0) + (index ?? Math.max(0, drive.reached));
  const isBetweenNodes = (itineraryOf(draft, id) && spot?.toward !== undefined) || undefined;
  draft.updateRobot(id, { visit, isBetweenNodes }, "stored");
  if (index === undefined) {
    draft.updateWatch(id, { lastHeld: drive.route.nodes.slice(Math.max(0, drive.reached), drive.released + 1) });
    unplaceRobot(draft, id);
  }
  if (index !== drive.route.edges.length) draft.updateTraffic({ isRoundDue: true });
}

/** For a robot without a drive, whether it stands where its itinerary has it. */
export function standsAsPlanned({ model }: Draft, robot: Robot, itinerary: Itinerary, { node, toward }: Spot): boolean {
  const { nodes } = trafficOf(model).floor;
  const reached = reachedOn(itinerary, robot);
  if (nodes.idAt(item(itinerary.links, reached).node) !== node) return false;
  const next = robot.isBetweenNodes ? itinerary.links[reached + 1] : undefined;
  return toward === undefined || (next !== undefined && nodes.idAt(next.node) === toward);
}

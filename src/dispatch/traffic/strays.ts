import type { Drive } from "../../model/drive.ts";
import type { Extent, Floor } from "../../model/floor/floor.ts";
import { metresBetween, pointAlong } from "../../model/floor/geometry.ts";
import { waitingNodeOf, waysOf } from "../../model/plant-model.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import { newDrive } from "../drives/routing.ts";
import type { Robot } from "../state.ts";
import { canSetOff } from "../vehicles/fitness.ts";
import { indexOnDrive, itineraryOf, placeRobot } from "./placing.ts";
import { stretchOf } from "./position.ts";
import { trafficOf } from "./state.ts";

// A stray is a robot that is not where any itinerary has it: it has just been switched on, or was moved by hand. The
// lanes near it are shut until it has a node to itself.

/** Even with no clearance, one robot cannot drive through another. */
const LEAST_GAP = 0.01;

export interface Stray {
  readonly id: string;
  /** Where it stands, as far as it says. */
  readonly extent: Extent | undefined;
  /** The nodes that it may be on or drive to. */
  readonly nodes: readonly number[];
}

/** A simulated robot is where its last drive ended. A vehicle that has never been heard is taken to be parked. */
function spotOf({ model }: Draft, { id, spot, drive, watch: { condition, lastHeld } }: Robot): Spot | undefined {
  if (condition?.contact === "heard") return condition.spot;
  if (drive) return undefined;
  return spot ?? (lastHeld ? undefined : { node: waitingNodeOf(model, id) });
}

function extentOf(floor: Floor, { node, toward, metres = 0 }: Spot): Extent {
  const [start, end] = [node, toward ?? node].map((id) => floor.pointOf(floor.nodes.indexOf(id)));
  if (!start || !end) throw new RangeError(`No node ${node}`);
  const share = Math.min(1, metres / (metresBetween(start, end) || 1));
  const point = { ...pointAlong([start, end], share), map: start.map === end.map ? start.map : undefined };
  return [point, point];
}

export function strayOf(draft: Draft, robot: Robot): Stray | undefined {
  const { id, drive, isCleared, isWrittenOff, watch } = robot;
  const { condition, lastHeld = [] } = watch;
  const isPlaced = itineraryOf(draft, id) !== undefined;
  if (isCleared || (isPlaced && !condition?.strayNodes && !(drive && (condition?.spot ?? condition?.point)))) {
    return undefined;
  }
  const { floor } = trafficOf(draft.model);
  const spot = spotOf(draft, robot);
  const isOnItsDrive = isPlaced && spot && (!drive || indexOnDrive(drive, spot) !== undefined);
  if (isOnItsDrive && !condition?.strayNodes) return undefined;
  const point = condition?.point;
  const extent: Extent | undefined = spot ? extentOf(floor, spot) : point && [point, point];
  const isGone = isWrittenOff && condition?.contact === "heard";
  const onDrive =
    drive && !isPlaced && !isGone ? drive.route.nodes.slice(Math.max(0, drive.reached), drive.released + 1) : [];
  const ids = [...onDrive, ...(extent || isGone ? [] : lastHeld), ...(condition?.strayNodes ?? [])];
  return { id, extent, nodes: ids.filter(floor.nodes.has).map((node) => floor.nodes.indexOf(node)) };
}

export function lanesShutBy(floor: Floor, { extent, nodes }: Stray): number[] {
  return [...(extent ? floor.lanesNear(extent, LEAST_GAP) : []), ...floor.lanesBlockedBy(nodes)];
}

/** For the drive of a stray to the end of its edge: whether another stray stands clear of what is left of it. */
export function leadsAwayFrom(
  floor: Floor,
  { route: { nodes, offset } }: Drive,
  { extent, nodes: others }: Stray,
): boolean {
  const [node = "", toward = node] = nodes;
  if (!extent || others.length > 0 || !nodes.every(floor.nodes.has)) return false;
  const [start] = extentOf(floor, { node, toward, metres: offset });
  const gap = Math.max(LEAST_GAP, floor.rules.clearance);
  return !floor.areTooClose([start, floor.pointOf(floor.nodes.indexOf(toward))], extent, gap);
}

/**
 * Gives each stray that stands on a node its place there, and sends each that stands on an edge to one of its ends.
 * Returns, for those that must stay as they are, the robot that is too close.
 */
export function placeStrays(draft: Draft): Map<string, string> {
  const { model, dispatcher } = draft;
  const tooClose = new Map<string, string>();
  const strays = draft.state.robots.filter(
    ({ id, drive, isCleared }) => !itineraryOf(draft, id) && !drive && !isCleared,
  );
  if (strays.length === 0) return tooClose;
  const [{ floor }, holders] = [trafficOf(model), holdersOfResources(draft)];
  // What a vehicle says counts for more than where a silent one is taken to be, and a node for more than an edge.
  const rank = (robot: Robot) =>
    Number(spotOf(draft, robot)?.toward !== undefined) + 2 * Number(robot.watch.condition?.contact !== "heard");
  for (const robot of strays.sort((first, second) => rank(first) - rank(second))) {
    const [{ id }, spot] = [robot, spotOf(draft, robot)];
    if (!spot || robot.watch.condition?.strayNodes) continue;
    const node = floor.nodes.indexOf(spot.node);
    const other =
      spot.toward === undefined
        ? holderOf(holders, floor.resourcesAlong([node]))
        : driveToNode(draft, robot, spot, holders);
    if (other === undefined && spot.toward === undefined) {
      placeRobot(draft, id, node);
      for (const resource of floor.resourcesAlong([node])) holders.set(resource, id);
    } else if (other !== undefined && dispatcher.fleet.kind === "simulated" && robot.spot) {
      draft.updateRobot(id, { spot: undefined }, "stored");
      draft.updateTraffic({ lookAt: draft.now });
    } else if (other !== undefined) tooClose.set(id, other);
  }
  return tooClose;
}

function holdersOfResources(draft: Draft): Map<number, string> {
  const { floor } = trafficOf(draft.model);
  const holders = new Map<number, string>();
  for (const robot of draft.state.robots) {
    const itinerary = itineraryOf(draft, robot.id);
    const nodes = itinerary ? stretchOf(itinerary, robot) : robot.drive ? strayOf(draft, robot)?.nodes : [];
    for (const resource of floor.resourcesAlong(nodes ?? [])) holders.set(resource, robot.id);
  }
  return holders;
}

function holderOf(holders: ReadonlyMap<number, string>, resources: readonly number[]): string | undefined {
  return resources.map((resource) => holders.get(resource)).find((holder) => holder !== undefined);
}

/** Onward if it can, and else back. Returns the robot that is in the way, if one is. */
function driveToNode(draft: Draft, robot: Robot, spot: Spot, holders: Map<number, string>): string | undefined {
  const { floor } = trafficOf(draft.model);
  const { id } = robot;
  const [point] = extentOf(floor, spot);
  const { node, toward = node } = spot;
  let blocker: string | undefined;
  for (const [from, to] of [
    [node, toward],
    [toward, node],
  ] as const) {
    const metres = waysOf(draft.model, id).edge(from, to);
    if (metres === undefined) continue;
    const [start, end] = [floor.nodes.indexOf(from), floor.nodes.indexOf(to)];
    const lane = floor.lanes.indexOf([from, to]);
    const needed = [...item(floor.ofNode, end), ...item(floor.ofLane, lane)];
    const other = holderOf(holders, needed) ?? robotNear(draft, id, [point, floor.pointOf(end)]);
    blocker ??= other;
    const isClosed = draft.state.traffic.closures.some(({ between }) => floor.lanes.find(between) === lane);
    if (other !== undefined || isClosed) continue;
    if (!canSetOff(draft, id) || robot.fault !== undefined) return undefined;
    const route = {
      nodes: [from, to],
      edges: [metres],
      offset: Math.min(metres, metresBetween(floor.pointOf(start), point)),
    };
    const drive = {
      ...newDrive(draft, robot, "park", route),
      mission: undefined,
      order: undefined,
      released: 1,
      revision: 0,
    };
    draft.updateRobot(
      id,
      { drive, drivesMade: drive.number, watch: { ...robot.watch, busySince: draft.now } },
      "stored",
    );
    for (const resource of needed) holders.set(resource, id);
    return undefined;
  }
  return blocker;
}

/** Another robot that stands or may drive too close to a stretch. */
function robotNear(draft: Draft, id: string, stretch: Extent): string | undefined {
  const { floor } = trafficOf(draft.model);
  const gap = Math.max(LEAST_GAP, floor.rules.clearance);
  return draft.state.robots.find((other) => {
    if (other.id === id) return false;
    const [itinerary, stray] = [itineraryOf(draft, other.id), strayOf(draft, other)];
    const nodes = itinerary ? stretchOf(itinerary, other) : (stray?.nodes ?? []);
    const extents = nodes.map((node, index): Extent => [floor.pointOf(nodes[index - 1] ?? node), floor.pointOf(node)]);
    return [...extents, ...(stray?.extent ? [stray.extent] : [])].some((each) => floor.areTooClose(stretch, each, gap));
  })?.id;
}

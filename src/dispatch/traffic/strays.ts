import { metresBetween } from "../../model/floor/geometry.ts";
import { waysOf } from "../../model/plant-model.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import { newDrive } from "../drives/routing.ts";
import type { Robot } from "../state.ts";
import { canSetOff } from "../vehicles/fitness.ts";
import { facesObstacle } from "./obstacles.ts";
import { itineraryOf, placeRobot } from "./placing.ts";
import { stretchOf } from "./position.ts";
import { trafficOf } from "./state.ts";
import { isInTheWay, pointOfSpot, type Stray, standingSpotOf, strayOf } from "./whereabouts.ts";

/** By resource, the robot that holds it now. */
type Holders = Map<number, string>;

/**
 * Gives each robot that stands on a node its place there, and sends each that stands on an edge to one of its ends.
 * Returns, for those that must stay as they are, the robot that is too close.
 */
export function placeStrays(draft: Draft): Map<string, string> {
  const { model, dispatcher, state } = draft;
  const tooClose = new Map<string, string>();
  const strays = state.robots.flatMap((robot) => {
    const isWaiting = !itineraryOf(draft, robot.id) && !robot.cleared && !robot.watch.condition?.strayNodes;
    const spot = isWaiting ? standingSpotOf(draft, robot) : undefined;
    // What a vehicle says counts for more than where a silent one is taken to be, and a node for more than an edge.
    const rank = Number(spot?.toward !== undefined) + 2 * Number(robot.watch.condition?.contact !== "heard");
    return spot ? { robot, spot, rank } : [];
  });
  if (strays.length === 0) return tooClose;
  const holders: Holders = new Map();
  for (const robot of state.robots) {
    const nodes = strays.some((stray) => stray.robot === robot) ? [] : roomOf(draft, robot).nodes;
    for (const resource of trafficOf(model).floor.resourcesAlong(nodes)) holders.set(resource, robot.id);
  }
  for (const { robot, spot } of strays.sort((first, second) => first.rank - second.rank)) {
    const other =
      spot.toward === undefined ? placeOnNode(draft, robot, spot, holders) : driveToNode(draft, robot, spot, holders);
    if (other === undefined) continue;
    // Only an edit of the plant file leaves simulated robots too close, and then they start again from home.
    if (dispatcher.fleet.kind === "simulated" && robot.spot) {
      draft.updateRobot(robot.id, { spot: undefined, lastSeen: undefined }, "stored");
      draft.updateTraffic({ lookAt: draft.now });
    } else tooClose.set(robot.id, other);
  }
  return tooClose;
}

/** All where a robot may be. */
function roomOf(draft: Draft, robot: Robot): Omit<Stray, "id"> {
  const [itinerary, stray] = [itineraryOf(draft, robot.id), strayOf(draft, robot)];
  return { point: stray?.point, nodes: [...(itinerary ? stretchOf(itinerary, robot) : []), ...(stray?.nodes ?? [])] };
}

function holderOf(holders: Holders, resources: readonly number[]): string | undefined {
  return resources.map((resource) => holders.get(resource)).find((holder) => holder !== undefined);
}

/** Returns the robot that is in the way, if one is. */
function placeOnNode(draft: Draft, { id, watch }: Robot, spot: Spot, holders: Holders): string | undefined {
  const { floor } = trafficOf(draft.model);
  const node = floor.nodes.indexOf(spot.node);
  const other = holderOf(holders, item(floor.ofNode, node));
  if (other !== undefined) return other;
  const point = watch.condition?.point;
  draft.updateRobot(id, { lastSeen: point && { point } }, "stored");
  placeRobot(draft, id, node);
  for (const resource of item(floor.ofNode, node)) holders.set(resource, id);
  return undefined;
}

/** To the nearer end if it can, or away from an obstacle. It may leave a closed lane. */
function driveToNode(draft: Draft, robot: Robot, spot: Spot, holders: Holders): string | undefined {
  const { floor } = trafficOf(draft.model);
  const [{ id }, { node, toward = node }, point] = [robot, spot, pointOfSpot(floor, spot)];
  const lane = floor.lanes.indexOf([node, toward]);
  let blocker: string | undefined;
  const metresTo = (end: string) => metresBetween(point, pointOfSpot(floor, { node: end }));
  const goesBack = facesObstacle(draft, robot, lane) || metresTo(node) < metresTo(toward);
  for (const to of goesBack ? [node, toward] : [toward, node]) {
    const [from, end] = [to === node ? toward : node, floor.nodes.indexOf(to)];
    const metres = waysOf(draft.model, id).edge(from, to);
    if (metres === undefined) continue;
    const needed = [...item(floor.ofNode, end), ...item(floor.ofLane, lane)];
    const isNear = (other: Robot) =>
      other.id !== id && isInTheWay(floor, roomOf(draft, other), [point, floor.pointOf(end)]);
    const other = holderOf(holders, needed) ?? draft.state.robots.find(isNear)?.id;
    blocker ??= other;
    if (other !== undefined) continue;
    if (!canSetOff(draft, id) || robot.fault !== undefined) return undefined;
    const offset = Math.min(metres, metresTo(from));
    const drive = newDrive(draft, { ...robot, mission: undefined }, "park", {
      nodes: [from, to],
      edges: [metres],
      offset,
    });
    draft.updateRobot(id, { drive: { ...drive, released: 1, revision: 0 }, drivesMade: drive.number }, "stored");
    draft.updateWatch(id, { busySince: draft.now });
    for (const resource of needed) holders.set(resource, id);
    return undefined;
  }
  return blocker;
}

import type { Link } from "../../model/floor/roads.ts";
import { waysOf } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import { hasWay } from "../../traffic/static-way.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import type { Robot } from "../state.ts";
import { itineraryOf, unplaceRobot } from "./placing.ts";
import { reachedOn } from "./position.ts";
import { trafficOf } from "./state.ts";

/** A lane on which a vehicle has met an obstacle counts as this many seconds longer, and for as long. */
export const SECONDS_OF_OBSTACLE = 300;

/**
 * A vehicle that has a way to go, stands, and warns of something has met an obstacle. If another way leads to the end
 * of its drive, its order is cancelled so that it can be sent round, and other robots avoid the lane too.
 */
export function goRoundObstacle(draft: Draft, robot: Robot): void {
  const { model, now } = draft;
  const { id, drive, watch } = robot;
  turnBack(draft, robot);
  if (watch.condition?.holdUp === undefined || !watch.condition.canDrive || !drive || drive.isHalted) return;
  const itinerary = itineraryOf(draft, id);
  const reached = itinerary ? reachedOn(itinerary, robot) : 0;
  const lane = itinerary?.links[reached + 1]?.lane;
  if (!itinerary || lane === undefined || facesObstacle(draft, robot, lane)) return;
  const { floor, roads } = trafficOf(model);
  const [start, end] = [item(itinerary.links, reached).node, floor.nodes.indexOf(drive.route.nodes.at(-1) ?? "")];
  const isOpen = (link: Link) => link.lane !== lane && !isClosed(draft, link.lane);
  const hasWayRound = hasWay(item(roads, model.robots.indexOf(id)), start, end, isOpen);
  draft.updateWatch(id, { obstacle: { lane, until: now + SECONDS_OF_OBSTACLE, hasWayRound } });
  if (hasWayRound) haltDrive(draft, id);
}

export function facesObstacle({ now }: Draft, { watch: { obstacle } }: Robot, lane: number): boolean {
  return obstacle?.lane === lane && now < obstacle.until;
}

/**
 * One that has stopped before an obstacle becomes a stray, which is sent back to the node behind it if an edge leads
 * there. So does one that has hardly entered a lane which has been closed since.
 */
function turnBack(draft: Draft, robot: Robot): void {
  const [{ id, spot, isBetweenNodes, watch }, itinerary] = [robot, itineraryOf(draft, robot.id)];
  if (!isBetweenNodes || !itinerary || !spot || !watch.condition?.isSpotMeasured) return;
  const { lane } = item(itinerary.links, reachedOn(itinerary, robot) + 1);
  const canTurn = spot.toward === undefined || waysOf(draft.model, id).edge(spot.toward, spot.node) !== undefined;
  if ((facesObstacle(draft, robot, lane) && canTurn) || (isClosed(draft, lane) && spot.toward === undefined))
    unplaceRobot(draft, id);
}

function isClosed({ model, state }: Draft, lane: number): boolean {
  return state.traffic.closures.some(({ between }) => trafficOf(model).floor.lanes.find(between) === lane);
}

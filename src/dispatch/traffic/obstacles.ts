import { item } from "../../support/item.ts";
import { hasWay } from "../../traffic/static-way.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import type { Robot } from "../state.ts";
import { itineraryOf } from "./placing.ts";
import { reachedOn } from "./position.ts";
import { trafficOf } from "./state.ts";

/** A lane on which a vehicle has met an obstacle counts as this many seconds longer, and for as long. */
export const SECONDS_OF_OBSTACLE = 300;

/**
 * A vehicle that has a way to go, stands, and warns of something has met an obstacle. If another way leads to the end
 * of its drive, its order is cancelled so that it can be sent round, and other robots avoid the lane too.
 */
export function goRoundObstacle(draft: Draft, robot: Robot): void {
  const { model, state, now } = draft;
  const { id, drive, watch } = robot;
  if (watch.condition?.holdUp === undefined || !watch.condition.canDrive || !drive || drive.isHalted) return;
  const itinerary = itineraryOf(draft, id);
  const reached = itinerary ? reachedOn(itinerary, robot) : 0;
  const lane = itinerary?.links[reached + 1]?.lane;
  if (!itinerary || lane === undefined || (watch.obstacle?.lane === lane && now < watch.obstacle.until)) return;
  const { floor, roads } = trafficOf(model);
  const [start, end] = [item(itinerary.links, reached).node, floor.nodes.indexOf(drive.route.nodes.at(-1) ?? "")];
  const isOpen = (link: { lane: number }) =>
    link.lane !== lane && !state.traffic.closures.some(({ between }) => floor.lanes.find(between) === link.lane);
  draft.updateWatch(id, { obstacle: { lane, until: now + SECONDS_OF_OBSTACLE } });
  if (hasWay(item(roads, model.robots.indexOf(id)), start, end, isOpen)) haltDrive(draft, id);
}

import { nodeInWords } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import { changeHindrance } from "../robots.ts";
import type { Robot } from "../state.ts";
import { needsMoreCharge } from "../vehicles/battery.ts";
import { canSetOff, limitsOf } from "../vehicles/fitness.ts";
import { reviewBlockage } from "./blockage.ts";
import { noteReturn } from "./clearing.ts";
import { goRoundObstacle } from "./obstacles.ts";
import { hasWayToGo, itineraryOf } from "./placing.ts";
import { anchorOf, reachedOn } from "./position.ts";
import { canDriveOff } from "./releasing.ts";
import { settleMissions } from "./settling.ts";
import { type Itinerary, trafficOf } from "./state.ts";
import { placeStrays } from "./strays.ts";
import { stuckAt } from "./timing.ts";
import { followWhereabouts } from "./whereabouts.ts";

/** Before orders are given out: where each robot is, whether it moves, and what follows for its mission. */
export function reviewTraffic(draft: Draft): void {
  const { model, state, now } = draft;
  if (state.traffic.startedAt === undefined) draft.updateTraffic({ startedAt: now, lookAt: now });
  const due = now >= state.traffic.lookAt ? model.robots.ids : [...draft.touched];
  for (const id of due) {
    noteReturn(draft, draft.robot(id));
    goRoundObstacle(draft, draft.robot(id));
    followWhereabouts(draft, draft.robot(id));
  }
  const tooClose = state.traffic.itineraries.includes(undefined) ? placeStrays(draft) : undefined;
  for (const id of tooClose ? model.robots.ids : due) {
    checkMovement(draft, draft.robot(id));
    showHindrance(draft, draft.robot(id), tooClose?.get(id));
  }
  const { blockage, itineraries } = state.traffic;
  reviewBlockage(draft);
  // Those that this has stopped may leave a place to a stray.
  if (state.traffic.itineraries !== itineraries) reviewTraffic(draft);
  settleMissions(draft, state.traffic.blockage === blockage ? due : model.robots.ids);
}

/** While the link is down nobody can be told anything, so nobody is held to be stuck for that. */
function checkMovement(draft: Draft, robot: Robot): void {
  const { id, watch } = robot;
  const isCutOff = watch.condition?.contact === "unreachable";
  const isAble =
    isCutOff ||
    (itineraryOf(draft, id) !== undefined && (canDriveOff(draft, robot) || wouldLeaveCharger(draft, robot)));
  draft.updateWatch(id, { unableSince: isAble ? undefined : (watch.unableSince ?? draft.now) });
  const isStuck = isCutOff ? watch.isStuck === true : draft.now >= stuckAt(draft, draft.robot(id));
  if (isStuck === (watch.isStuck ?? false)) return;
  draft.updateWatch(id, { isStuck });
  draft.updateTraffic({ isRoundDue: true });
}

function wouldLeaveCharger(draft: Draft, robot: Robot): boolean {
  const { condition } = robot.watch;
  if (!condition?.isOnCharger || !condition.canDrive || condition.obstacles.length > 0) return false;
  return !needsMoreCharge(robot, condition, limitsOf(draft, robot.id)?.leastCharge ?? 0);
}

function showHindrance(draft: Draft, robot: Robot, tooClose: string | undefined): void {
  const { id, drive, fault, cleared, watch } = robot;
  const { floor } = trafficOf(draft.model);
  const itinerary = itineraryOf(draft, id);
  draft.updateWatch(id, { tooCloseTo: tooClose });
  let reason: string | undefined;
  if (cleared) reason = "cleared off the lanes";
  else if (tooClose !== undefined)
    reason = `stands too close to ${tooClose} to drive off; if that lasts, move ${id} by hand`;
  else if (!itinerary && drive) reason = "is not on a node yet";
  else if (!itinerary) reason = canSetOff(draft, id) ? `has no way onto the lanes; move ${id} by hand` : undefined;
  else if (!hasWayToGo(draft, robot) && !hasWayHome(draft, robot, itinerary))
    reason = `no way leads from where it stands; move ${id} by hand`;
  else if (watch.isStuck && watch.unableSince === undefined && fault === undefined) {
    const node = floor.nodes.idAt(item(itinerary.links, reachedOn(itinerary, robot)).node);
    reason = `is long overdue at ${nodeInWords(draft.model, node)}`;
  }
  changeHindrance(draft, id, "traffic", reason);
}

/** Closed lanes count as open. Only a robot that was put down by hand can have none. */
function hasWayHome({ model }: Draft, robot: Robot, itinerary: Itinerary): boolean {
  const [{ homes, roads }, index] = [trafficOf(model), model.robots.indexOf(robot.id)];
  return item(roads, index).ways.to(item(homes, index))[anchorOf(itinerary, robot)] !== Infinity;
}

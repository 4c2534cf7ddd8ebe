import { canCarry } from "../../model/capability.ts";
import { hasOrderInHand, stepOf } from "../../model/mission.ts";
import { isUsable } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import { haltDrive, needsItsDrive } from "../drives/routing.ts";
import { failMission, finishStep } from "../missions.ts";
import { mayHaveBegunPick, settleRecall } from "../recalls.ts";
import { changeHindrance } from "../robots.ts";
import type { Robot } from "../state.ts";
import { canSetOff } from "../vehicles/fitness.ts";
import { reviewBlockage } from "./blockage.ts";
import { goalsOf, mayAct } from "./goals.ts";
import { goRoundObstacle } from "./obstacles.ts";
import { indexOnDrive, itineraryOf, standsAsPlanned, unplaceRobot } from "./placing.ts";
import { anchorOf, reachedOn } from "./position.ts";
import { trafficOf } from "./state.ts";
import { placeStrays } from "./strays.ts";
import { stuckAt } from "./timing.ts";

/** Before orders are given out: where each robot is, whether it moves, and what follows for its mission. */
export function reviewTraffic(draft: Draft): void {
  const { model, state, now } = draft;
  if (state.traffic.startedAt === undefined) draft.updateTraffic({ startedAt: now, lookAt: now });
  const due = now >= state.traffic.lookAt ? model.robots.ids : [...draft.touched];
  for (const id of due) {
    checkPlace(draft, draft.robot(id));
    goRoundObstacle(draft, draft.robot(id));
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

/** A drive is halted only if it may yet lead to work that is no longer wanted. Any other is just given a new end. */
export function settleMissions(draft: Draft, robots: Iterable<string>): void {
  for (const id of robots) {
    settleRecall(draft, id);
    if (mayAct(draft.robot(id)) && !needsItsDrive(draft.robot(id))) haltDrive(draft, id);
    handBackIfCutOff(draft, draft.robot(id));
    endParking(draft, draft.robot(id));
  }
}

/** A vehicle's own word on where it stands counts for more than its itinerary. */
function checkPlace(draft: Draft, robot: Robot): void {
  const { id, drive, isWrittenOff, watch } = robot;
  const [itinerary, { contact, spot, point } = {}] = [itineraryOf(draft, id), watch.condition];
  if (contact !== "heard") return;
  if (spot && watch.lastHeld) draft.updateWatch(id, { lastHeld: undefined });
  if (!itinerary || !(spot ?? point ?? isWrittenOff)) return;
  if (!drive) {
    if (!spot || !standsAsPlanned(draft, robot, itinerary, spot)) unplaceRobot(draft, id);
  } else if (isWrittenOff) unplaceRobot(draft, id);
  else if (!spot || indexOnDrive(drive, spot) === undefined) haltDrive(draft, id);
}

/** While the link is down nobody can be told anything, so nobody is held to be stuck for that. */
function checkMovement(draft: Draft, robot: Robot): void {
  const { id, watch } = robot;
  const isCutOff = watch.condition?.contact === "unreachable";
  const isAble = isCutOff || (canSetOff(draft, id) && itineraryOf(draft, id) !== undefined);
  draft.updateWatch(id, { unableSince: isAble ? undefined : (watch.unableSince ?? draft.now) });
  const isStuck = isCutOff ? watch.isStuck === true : draft.now >= stuckAt(draft, draft.robot(id));
  if (isStuck === (watch.isStuck ?? false)) return;
  draft.updateWatch(id, { isStuck });
  draft.updateTraffic({ isRoundDue: true });
}

function showHindrance(draft: Draft, robot: Robot, tooClose: string | undefined): void {
  const { id, drive, fault, isCleared, watch } = robot;
  const { floor } = trafficOf(draft.model);
  const itinerary = itineraryOf(draft, id);
  draft.updateWatch(id, { tooCloseTo: tooClose });
  let reason: string | undefined;
  if (isCleared) reason = "cleared off the lanes";
  else if (tooClose !== undefined)
    reason = `stands too close to ${tooClose} to drive off; if that lasts, move ${id} by hand`;
  else if (!itinerary) reason = drive || canSetOff(draft, id) ? "is not on a node yet" : undefined;
  else if (watch.isStuck && watch.unableSince === undefined && fault === undefined) {
    reason = `is long overdue at ${floor.nodes.idAt(item(itinerary.links, reachedOn(itinerary, robot)).node)}`;
  }
  changeHindrance(draft, id, "traffic", reason);
}

/** An empty robot gives its order back if it cannot get through, or if it is stuck and another could go. */
function handBackIfCutOff(draft: Draft, robot: Robot): void {
  const { model, state } = draft;
  const { id, mission, watch } = robot;
  const { reach } = state.traffic.blockage;
  if (!mission || (reach.shut.size === 0 && !watch.isStuck)) return;
  if (stepOf(mission) !== "pick" || mission.recalled || mayHaveBegunPick(robot)) return;
  const [itinerary, roads] = [itineraryOf(draft, id), item(trafficOf(model).roads, model.robots.indexOf(id))];
  const hasRelief = () => state.robots.some((other, index) => isUsable(other) && canCarry(model, index, mission.order));
  const hasWay = (start: number) => {
    const nodes = [start, ...goalsOf(model, robot).map(({ node }) => node)];
    return nodes.slice(1).every((node, index) => reach.leads(roads, item(nodes, index), node));
  };
  if (watch.isStuck ? hasRelief() && !isUsable(robot) : itinerary && !hasWay(anchorOf(itinerary, robot))) {
    failMission(draft, id, { reason: "the robot could not get through", retry: "uncounted" });
  }
}

/** A mission that has only parking left ends at once, unless the robot must go home and can. */
function endParking(draft: Draft, robot: Robot): void {
  const { model, state } = draft;
  const { id, mission, drive } = robot;
  if (!mission || hasOrderInHand(mission) || (mayAct(robot) && !robot.isCleared)) return;
  const [{ homes, roads }, index] = [trafficOf(model), model.robots.indexOf(id)];
  const [itinerary, home] = [itineraryOf(draft, id), item(homes, index)];
  const anchor = itinerary && anchorOf(itinerary, robot);
  const canGoHome = anchor !== undefined && state.traffic.blockage.reach.leads(item(roads, index), anchor, home);
  const isOnItsWay =
    model.returnsHome && (robot.watch.isStuck ? !robot.isCleared : canGoHome && (drive || anchor !== home));
  if (isOnItsWay) return;
  if (anchor !== home) draft.updateMission(id, { disturbed: true }, "stored");
  finishStep(draft, id);
}

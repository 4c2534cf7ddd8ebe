import { canCarry } from "../../model/capability.ts";
import { hasOrderInHand, stepOf } from "../../model/mission.ts";
import { isUsable } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import { haltDrive, needsItsDrive } from "../drives/routing.ts";
import { failMission, finishStep } from "../missions.ts";
import { mayHaveBegunPick, settleRecall } from "../recalls.ts";
import type { Robot } from "../state.ts";
import { goalsOf, mayAct } from "./goals.ts";
import { itineraryOf } from "./placing.ts";
import { anchorOf } from "./position.ts";
import { trafficOf } from "./state.ts";

/** A drive is halted only if it may yet lead to work that is no longer wanted. Any other is just given a new end. */
export function settleMissions(draft: Draft, robots: Iterable<string>): void {
  for (const id of robots) {
    settleRecall(draft, id);
    if (mayAct(draft.robot(id)) && !needsItsDrive(draft.robot(id))) haltDrive(draft, id);
    handBackIfCutOff(draft, draft.robot(id));
    endParking(draft, draft.robot(id));
  }
}

/** An empty robot gives its order back if it cannot get through, or if it is stuck and another could go. */
function handBackIfCutOff(draft: Draft, robot: Robot): void {
  const { model, state } = draft;
  const { id, mission, watch } = robot;
  const { reach } = state.traffic.blockage;
  if (!mission || (reach.shut.size === 0 && !watch.isStuck && isUsable(robot))) return;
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
  if (!mission || hasOrderInHand(mission) || (mayAct(robot) && !robot.cleared)) return;
  const [{ homes, roads }, index] = [trafficOf(model), model.robots.indexOf(id)];
  const [itinerary, home] = [itineraryOf(draft, id), item(homes, index)];
  const anchor = itinerary && anchorOf(itinerary, robot);
  const canGoHome = anchor !== undefined && state.traffic.blockage.reach.leads(item(roads, index), anchor, home);
  const isOnItsWay =
    model.returnsHome && (robot.watch.isStuck ? !robot.cleared : canGoHome && (drive || anchor !== home));
  if (isOnItsWay) return;
  if (anchor !== home) draft.updateMission(id, { disturbed: true }, "stored");
  finishStep(draft, id);
}

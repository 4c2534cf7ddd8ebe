import { isFullyReleased } from "../model/drive.ts";
import { hasOrderInHand, stepOf } from "../model/mission.ts";
import type { Draft } from "./draft.ts";
import { failMission, giveUpOrder, recordOrderInHand, redirect } from "./missions.ts";
import type { Robot } from "./state.ts";

/** The order stays with its robot until that is known to be empty, so it is never carried twice. */
export function recall(draft: Draft, id: string, purpose: "cancel" | "withdraw"): void {
  const withdrawn = purpose === "withdraw";
  draft.updateMission(id, { recalled: true, withdrawn, ...(!withdrawn && { disturbed: true }) });
  recordOrderInHand(draft, id);
  const { trip } = draft.robot(id);
  if (trip && draft.dispatcher.fleet.kind === "whole-trips") draft.commands.push({ type: "recall", robot: id, trip });
}

/** The mission goes on, and the load will be delivered. */
export function refuseRecall(draft: Draft, id: string): void {
  draft.updateMission(id, { recalled: false });
  recordOrderInHand(draft, id);
}

/** A robot that may drive all the way to its pick may be at it, even if it cannot be heard. */
export function mayHaveBegunPick({ mission, drive }: Robot): boolean {
  return (
    drive?.step === "pick" && drive.mission === mission?.number && drive.place !== undefined && isFullyReleased(drive)
  );
}

/** Answers a recall as soon as it can be answered. Until then its robot's drive is halted. */
export function settleRecall(draft: Draft, id: string): void {
  const robot = draft.robot(id);
  const { mission } = robot;
  if (!mission?.recalled || !hasOrderInHand(mission)) return;
  const step = stepOf(mission);
  if (step === "pick" && !mayHaveBegunPick(robot)) giveUpOrder(draft, id);
  else if (robot.isWrittenOff && !mission.withdrawn) closeWithoutRobot(draft, robot, step === "pick");
  else if (step === "return") return;
  else if (
    mission.withdrawn ? step !== "pick" || mission.phase === "working" : step === "drop" && mission.phase !== "driving"
  ) {
    refuseRecall(draft, id);
  } else if (step === "drop" && !mayReachDrop(draft, robot)) redirect(draft, id, ["return", "park"]);
}

/** Traffic control can give a drive another end until that is released. Without it, the drive must be halted first. */
function mayReachDrop({ model }: Draft, { drive }: Robot): boolean {
  return drive?.step === "drop" && (model.traffic ? drive.mayAct : drive.released >= 0);
}

/** A robot that is gone will neither finish its mission nor take the load back. */
function closeWithoutRobot(draft: Draft, { id, watch: { condition } }: Robot, isAtPick: boolean): void {
  const isHeard = condition?.contact === "heard";
  const isEmpty = isHeard && condition.isLoaded === false;
  const reason = `cancelled while the vehicle ${isHeard ? "was out of order" : "could not be heard"}; see where the load is`;
  if (isEmpty && isAtPick) giveUpOrder(draft, id);
  else failMission(draft, id, { reason, mayHoldLoad: !isEmpty });
}

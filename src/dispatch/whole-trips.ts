import { hasOrderInHand, type Mission, stageOf } from "../model/mission.ts";
import { MILESTONES, type Milestone } from "../model/trip.ts";
import type { Draft } from "./draft.ts";
import type { TripReport } from "./messages.ts";
import { advance, failMission, finishStep, giveUpOrder } from "./missions.ts";
import { refuseRecall } from "./recalls.ts";

// The shim for fleets that take a whole trip in one command, and report its milestones.

const POSITIONS: Readonly<Record<Milestone, readonly [cursor: number, phase: Mission["phase"]]>> = {
  loading: [0, "working"],
  loaded: [1, "driving"],
  arrived: [1, "working"],
  unloaded: [2, "driving"],
  back: [3, "driving"],
};

export function applyTripReport(draft: Draft, report: TripReport): void {
  const { id, mission } = draft.robot(report.robot);
  if (mission?.number !== report.trip) return;
  if (report.type === "milestone-reached") reachMilestone(draft, id, mission, report.milestone);
  else if (report.type === "trip-disturbed") draft.updateMission(id, { disturbed: true });
  else if (!hasOrderInHand(mission)) return;
  else if (report.type === "trip-failed") failMission(draft, id, report);
  else if (report.type === "recall-refused") refuseRecall(draft, id);
  // Also after a refusal, which may have crossed a later recall: else `back` would count as a delivery.
  else if (mission.recalled || mission.withdrawn !== undefined) giveUpOrder(draft, id);
}

function reachMilestone(draft: Draft, id: string, mission: Mission, milestone: Milestone): void {
  const stage = stageOf(mission);
  if (milestone === "back" && mission.recalled && ["sent", "loading", "loaded"].includes(stage)) {
    // Only the fleet's own word frees a withdrawn order, since a wrong guess would lose it or have it carried twice.
    const reason = `${id} was recalled, and came back without saying whether it had carried the load`;
    if (mission.withdrawn) failMission(draft, id, { reason, mayHoldLoad: false, retry: "never" });
    else giveUpOrder(draft, id);
    finishStep(draft, id);
  } else if (stage === "dropped") {
    if (milestone === "back") finishStep(draft, id);
  } else if (
    mission.steps[0] === "pick" &&
    (stage === "sent" || MILESTONES.indexOf(stage) < MILESTONES.indexOf(milestone))
  ) {
    advance(draft, id, ...POSITIONS[milestone]);
  }
}

export function sendTrip(draft: Draft, type: "start-trip" | "resume-trip", robot: string): void {
  const { trip } = draft.robot(robot);
  if (trip) draft.commands.push({ type, robot, trip });
  if (trip?.recalled) draft.commands.push({ type: "recall", robot, trip });
}

import { type Drive, endOf, isAtEnd } from "../../model/drive.ts";
import { type Mission, stepOf } from "../../model/mission.ts";
import { restNodeOf } from "../../model/robot.ts";
import { countMetres, readBattery } from "../charging/readings.ts";
import { copyOfDrive } from "../copies.ts";
import type { Draft } from "../draft.ts";
import type { DriveEnd, DriveReport } from "../messages.ts";
import { advance, disturb, failMission, finishStep } from "../missions.ts";
import { refuseRecall } from "../recalls.ts";
import type { Robot } from "../state.ts";
import { discountTraffic, measurePasses } from "../traffic/passes.ts";
import { itineraryOf, leaveDrive } from "../traffic/placing.ts";
import { restAfterDrive } from "../vehicles/fitness.ts";

const MOST_SETBACKS = 3;

export function applyDriveReport(draft: Draft, report: DriveReport): void {
  const { id, drive: before } = draft.robot(report.robot);
  if (before?.id !== report.drive) return;
  const reached = Math.min(before.released, Math.max(before.reached, report.reached));
  const drive = copyOfDrive(before);
  drive.reached = reached;
  if (reached > before.reached) drive.reachedAt = draft.now;
  drive.confirmed = Math.max(before.confirmed, report.confirmed);
  drive.hasActed ||= report.action !== undefined;
  const watch = draft.model.traffic ? measurePasses(draft, id, before, drive, report) : draft.robot(id).watch;
  draft.updateRobot(id, { drive, watch }, isWorthStoring(draft, before, drive) ? "stored" : "passing");
  if (report.charge !== undefined) readBattery(draft, id, { charge: report.charge, isCharging: false });
  countMetres(draft, id, before, drive, report.end);
  // It has left the place beside its itinerary where it was last seen.
  if (reached > Math.max(0, before.reached) && draft.robot(id).lastSeen && itineraryOf(draft, id))
    draft.updateRobot(id, { lastSeen: undefined }, "stored");
  if (report.asksForMore && report.confirmed === drive.revision) draft.updateWatch(id, { asksForMore: true });
  if (report.isDisturbed) disturb(draft, id);
  if (draft.model.traffic) discountTraffic(draft, id);
  noteArrival(draft, id);
  if (report.action && !before.hasActed && missionOn(draft.robot(id))) endAction(draft, id, drive, report);
  if (report.end) endDrive(draft, id, drive, report.end, report.isLoaded);
}

/**
 * A write for each node costs much. What must last is that a vehicle has the drive, and has left what another robot
 * may now be given: a station or, under traffic control, any node.
 */
function isWorthStoring({ dispatcher, model }: Draft, before: Drive, after: Drive): boolean {
  if (after.hasActed !== before.hasActed) return true;
  if (model.traffic) return after.reached > Math.max(dispatcher.fleet.kind === "vehicles" ? -1 : 0, before.reached);
  if (dispatcher.fleet.kind !== "vehicles" || after.reached === before.reached) return false;
  const left = after.route.nodes.slice(Math.max(0, before.reached), after.reached);
  return before.reached < 0 || left.some((node) => model.stationNodes.has(node));
}

/** The mission whose step in hand the robot's drive is for. */
export function missionOn({ mission, drive }: Robot): Mission | undefined {
  return mission && drive?.mission === mission.number && drive.step === stepOf(mission) ? mission : undefined;
}

/** Work begins when the robot is at the place and may act there, whichever comes last. */
export function noteArrival(draft: Draft, id: string): void {
  const robot = draft.robot(id);
  const [{ drive }, mission] = [robot, missionOn(robot)];
  if (!mission || drive?.place === undefined || !isAtEnd(drive)) return;
  const phase = drive.mayAct ? "working" : "waiting";
  if (phase !== mission.phase && mission.phase !== "working") advance(draft, id, mission.cursor, phase);
}

function endAction(draft: Draft, id: string, { step, place }: Drive, { action, isLoaded }: DriveReport): void {
  const failure = action?.failure;
  const what = `the ${step === "pick" ? "pick" : "drop"} at ${place} failed`;
  if (failure === undefined) finishStep(draft, id);
  else
    failMission(draft, id, {
      reason: failure ? `${what}: ${failure}` : what,
      mayHoldLoad: step !== "pick" || isLoaded === true,
    });
}

function endDrive(draft: Draft, id: string, drive: Drive, end: DriveEnd, isLoaded: boolean | undefined): void {
  const mission = missionOn(draft.robot(id));
  const last = drive.route.nodes[endOf(drive)] ?? "";
  const isThere = isAtEnd(drive) || (end.spot?.node === last && end.spot.toward === undefined);
  const spot = end.cause === "done" ? { node: last } : end.spot;
  draft.updateRobot(id, { drive: undefined, spot }, drive.mission === undefined ? "shown" : "stored");
  if (draft.model.traffic) leaveDrive(draft, id, drive, spot);
  restAfterDrive(draft, id, end, isThere);
  if (mission && end.cause !== "done") disturb(draft, id);
  if (mission && drive.place !== undefined) {
    pickUpAgain(draft, id, { mission, drive, end, isThere, isLoaded });
  } else if (drive.step === "park" && end.cause === "done" && last === restNodeOf(draft.model, draft.robot(id))) {
    if (mission) finishStep(draft, id);
    draft.updateRobot(id, { isParking: undefined }, "stored");
  }
}

interface Unfinished {
  readonly mission: Mission;
  readonly drive: Drive;
  readonly end: DriveEnd;
  readonly isThere: boolean;
  readonly isLoaded: boolean | undefined;
}

/** For a drive that is over though its pick or drop is not known to have ended. The load is where the sensors say. */
function pickUpAgain(draft: Draft, id: string, unfinished: Unfinished): void {
  const { mission, drive, end, isThere, isLoaded } = unfinished;
  if (drive.step === "pick" && isLoaded && drive.mayAct) {
    draft.updateMission(id, { disturbed: true }, "stored");
    finishStep(draft, id);
    return;
  }
  const setbacks = mission.setbacks + (end.cause === "halted" ? 0 : 1);
  const mishap = mishapOf(unfinished, setbacks);
  if (mishap) {
    failMission(draft, id, mishap);
    return;
  }
  draft.updateMission(id, { setbacks, phase: "driving" }, mission.phase === "driving" ? "stored" : "news");
  // It has come to load after all, so no other robot would be quicker.
  if (mission.recalled && mission.withdrawn && isThere && draft.robot(id).fault === undefined) refuseRecall(draft, id);
}

function mishapOf({ drive, end, isThere, isLoaded }: Unfinished, setbacks: number) {
  const { step, place, reached, mayAct } = drive;
  const mayHaveActed = reached >= 0 && mayAct && isThere && !end.isActionUndone;
  const [lost, refused] = ["the vehicle lost its order", end.reason && `the vehicle ${end.reason}`];
  if (step === "pick") {
    if (isLoaded === undefined && mayHaveActed) {
      return { reason: `${lost} at ${place}; see whether it took the load`, mayHoldLoad: true };
    }
    // No answer may be the network's doing, and says nothing against the order.
    if (refused) return { reason: refused, retry: end.cause === "unanswered" ? ("uncounted" as const) : undefined };
  } else if (!isLoaded && mayHaveActed) {
    return { reason: `${lost} at ${place}; see whether the load is there`, mayHoldLoad: isLoaded === undefined };
  } else if (isLoaded === false && reached >= 0 && end.cause === "lost") {
    return { reason: `${lost} on the way to ${place}, and no longer has the load`, mayHoldLoad: false };
  }
  return setbacks < MOST_SETBACKS ? undefined : { reason: refused || `${lost} ${setbacks} times` };
}

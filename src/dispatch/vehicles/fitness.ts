import { stepOf } from "../../model/mission.ts";
import type { VehicleLimits } from "../dispatcher.ts";
import type { Draft } from "../draft.ts";
import type { DriveEnd } from "../messages.ts";
import type { Robot } from "../state.ts";

/** A vehicle that keeps refusing drives rests twice as long each time, up to this many times its patience. */
const LONGEST_REST = 16;
const LOST_DRIVES_TO_REST = 3;
export const STRAY_LOAD = "carries a load that belongs to no order";

/** Undefined for a robot that is no real vehicle. */
export function limitsOf({ dispatcher: { fleet }, model }: Draft, id: string): VehicleLimits | undefined {
  return fleet.kind === "vehicles" ? fleet.limits[model.robots.indexOf(id)] : undefined;
}

/** Whether a vehicle should accept a drive or a release that is sent now. */
export function takesDrives({ watch: { condition } }: Robot): boolean {
  return condition?.contact === "heard" && condition.canDrive && !condition.isOnCharger;
}

/** The dispatcher's own reason to give a vehicle that stands no drive. */
export function whyNoDrive(
  { mission, drive, awaitsInspection, isParking, watch: { condition, rest } }: Robot,
  now: number,
): string | undefined {
  if (drive && drive.released >= 0) return undefined;
  // One whose order has failed may hold the load, and parks with it so that it is in nobody's way.
  const isEmptyOnPaper = mission ? stepOf(mission) === "pick" : !(awaitsInspection && isParking);
  if (isEmptyOnPaper && condition?.isLoaded) return STRAY_LOAD;
  return rest && now < rest.until ? rest.reason : undefined;
}

export function canSetOff(draft: Draft, id: string): boolean {
  const robot = draft.robot(id);
  if (robot.pausedAt !== undefined) return false;
  return !limitsOf(draft, id) || (takesDrives(robot) && whyNoDrive(robot, draft.now) === undefined);
}

/** It was held up by what would hold up any vehicle, so for a while it does not lose its order to another. */
export function excuse(draft: Draft, id: string): void {
  const excusedUntil = draft.now + (limitsOf(draft, id)?.patience ?? 0);
  draft.updateWatch(id, { excusedUntil });
  draft.state.decideAt = Math.min(draft.state.decideAt, excusedUntil);
}

export function isExcused({ watch: { queueing, condition, excusedUntil = -Infinity } }: Robot, now: number): boolean {
  return queueing !== undefined || condition?.contact === "unreachable" || now < excusedUntil;
}

export function restAfterDrive(draft: Draft, id: string, { cause, reason: refusal }: DriveEnd, isThere: boolean): void {
  const limits = limitsOf(draft, id);
  if (!limits) return;
  const { rest, drivesLost: lostBefore = 0 } = draft.robot(id).watch;
  const drivesLost = isThere ? 0 : lostBefore + Number(cause === "lost");
  const reason =
    refusal ?? (cause === "lost" && drivesLost >= LOST_DRIVES_TO_REST ? "keeps losing its orders" : undefined);
  const turns = rest?.turns ?? 1;
  const until = draft.now + turns * limits.patience;
  const next = reason === undefined ? undefined : { until, turns: Math.min(2 * turns, LONGEST_REST), reason };
  draft.updateWatch(id, { drivesLost, rest: next });
}

import type { Condition } from "../../model/condition.ts";
import { stepOf } from "../../model/mission.ts";
import { isDisabled } from "../../model/robot.ts";
import { readBattery } from "../charging/readings.ts";
import type { VehicleLimits } from "../dispatcher.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import { disturb, failMission } from "../missions.ts";
import { mayHaveBegunPick } from "../recalls.ts";
import { changeHindrance } from "../robots.ts";
import type { Robot } from "../state.ts";
import { reclaimStations } from "../stations/granting.ts";
import { hasWayToGo } from "../traffic/placing.ts";
import { asBelieved } from "../traffic/whereabouts.ts";
import { needsMoreCharge, shouldLeaveCharger, whyLowOnCharge } from "./battery.ts";
import { excuse, limitsOf, whyNoDrive } from "./fitness.ts";

export function changeCondition(draft: Draft, id: string, reported: Condition): void {
  const condition = asBelieved(draft, draft.robot(id), reported);
  const { drive, spot, watch } = draft.robot(id);
  const isHeard = condition.contact === "heard";
  if (watch.condition?.contact === "unreachable" && condition.contact !== "unreachable") excuse(draft, id);
  if (!isHeard && watch.queueing) disturb(draft, id);
  // Time in which it could not be heard does not count against it.
  const wasHeard = isHeard || (watch.wasHeard && condition.contact !== "unreachable");
  const isBack = isHeard && watch.condition?.contact !== "heard";
  draft.updateWatch(id, { condition, wasHeard, ...(isBack && { busySince: draft.now, hasJustStarted: true }) });
  if (!isHeard) draft.updateWatch(id, { isBatteryRead: false });
  else if (condition.charge !== undefined)
    readBattery(draft, id, { charge: condition.charge, isCharging: condition.isOnCharger === true });
  // It may have been moved, so its route is planned afresh.
  if (drive && drive.released < 0) haltDrive(draft, id);
  if (!isHeard || draft.robot(id).drive) return;
  const hasMoved = spot?.node !== condition.spot?.node || spot?.toward !== condition.spot?.toward;
  draft.updateRobot(id, { spot: condition.spot }, hasMoved ? "stored" : "passing");
}

/** Draws the consequences from what each real vehicle has said, and from how long that has lasted. */
export function reviewVehicles(draft: Draft): void {
  if (draft.dispatcher.fleet.kind !== "vehicles") return;
  for (const { id, watch } of draft.state.robots) {
    const [{ condition, reviewAt = Infinity }, limits] = [watch, limitsOf(draft, id)];
    // Traffic control may want one on a charger to make room.
    const mayBeNeeded = draft.model.traffic && condition?.isOnCharger;
    if (!condition || !limits || !(draft.touched.has(id) || reviewAt <= draft.now || mayBeNeeded)) continue;
    writeOffIfGone(draft, draft.robot(id), condition);
    const unfit = whyUnfit(draft, draft.robot(id), condition, limits);
    const handBackAt = handBackIfStuck(draft, draft.robot(id), unfit, limits);
    callFromCharger(draft, draft.robot(id), condition, limits);
    showHindrance(draft, draft.robot(id), unfit, limits);
    const { rest, queueing } = draft.robot(id).watch;
    const times = [handBackAt, rest?.until, queueing && queueing.since + limits.patience];
    draft.updateWatch(id, {
      reviewAt: Math.min(...times.map((time = Infinity) => (time > draft.now ? time : Infinity))),
    });
    draft.touched.add(id);
  }
}

/** It takes an operator's word: one that only the dispatcher took out of service may stand anywhere. */
function writeOffIfGone(draft: Draft, robot: Robot, { contact, isOutOfOrder }: Condition): void {
  const { id, isWrittenOff: wasGone = false } = robot;
  const isGone =
    contact === "heard" ? isDisabled(robot) && isOutOfOrder : wasGone || (isDisabled(robot) && contact === "missing");
  if (isGone === wasGone) return;
  draft.updateRobot(id, { isWrittenOff: isGone || undefined }, "stored");
  if (!isGone && !draft.model.traffic) reclaimStations(draft, id);
}

function whyUnfit({ now }: Draft, robot: Robot, condition: Condition, { leastCharge }: VehicleLimits): string[] {
  if (condition.contact !== "heard") return [...condition.obstacles];
  const own = [
    needsMoreCharge(robot, condition, leastCharge) ? "charging" : undefined,
    robot.isWrittenOff ? "counts as gone" : undefined,
    whyNoDrive(robot, now),
  ];
  return [...condition.obstacles, ...own.filter((reason) => reason !== undefined)];
}

/** Returns when it will have been stuck for too long. While the link is down, no other could take the order either. */
function handBackIfStuck(draft: Draft, robot: Robot, unfit: readonly string[], { patience }: VehicleLimits) {
  const { id, mission, fault, watch } = robot;
  const reasons = fault === undefined ? unfit : [`fault: ${fault}`];
  const isStuck =
    reasons.length > 0 && mission && stepOf(mission) === "pick" && watch.condition?.contact !== "unreachable";
  const unfitSince = isStuck ? (watch.unfitSince ?? draft.now) : undefined;
  draft.updateWatch(id, { unfitSince });
  const handBackAt = unfitSince === undefined ? Infinity : unfitSince + patience;
  if (handBackAt <= draft.now && !mayHaveBegunPick(robot)) {
    failMission(draft, id, {
      reason: `the vehicle could not fetch the load (${reasons.join("; ")})`,
      retry: "uncounted",
    });
  }
  return handBackAt;
}

function callFromCharger(draft: Draft, robot: Robot, condition: Condition, { leastCharge }: VehicleLimits): void {
  const wasCalled = robot.watch.isCalledFromCharger === true && condition.isOnCharger === true;
  const isParking = draft.model.traffic ? hasWayToGo(draft, robot) : robot.isParking;
  const isWanted =
    shouldLeaveCharger({ ...robot, isParking }, condition, leastCharge) && whyNoDrive(robot, draft.now) === undefined;
  if (isWanted && !wasCalled) draft.commands.push({ type: "leave-charger", robot: robot.id });
  draft.updateWatch(robot.id, { isCalledFromCharger: isWanted || wasCalled });
}

/** Beside what makes it unfit, what keeps it only from new orders. */
function showHindrance(draft: Draft, { id, watch }: Robot, unfit: readonly string[], limits: VehicleLimits): void {
  const { condition, queueing, isLowOnCharge } = watch;
  const isHeard = condition?.contact === "heard";
  const low = isHeard ? whyLowOnCharge(condition, limits.leastCharge, isLowOnCharge) : undefined;
  if (low !== undefined && !isLowOnCharge) draft.updateTraffic({ isRoundDue: true });
  draft.hasNews ||= isHeard && (low !== undefined) !== (isLowOnCharge ?? false);
  if (isHeard) draft.updateWatch(id, { isLowOnCharge: low !== undefined });
  const queuesLong = queueing && draft.now >= queueing.since + limits.patience;
  const queues = queuesLong ? `waits for station ${queueing.station}, which ${queueing.holder} holds` : undefined;
  const reasons = [...unfit, low, queues, condition?.holdUp].filter((reason) => reason !== undefined);
  changeHindrance(draft, id, "vehicle", reasons.join("; ") || undefined);
}

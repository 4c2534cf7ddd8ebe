import type { Drive } from "../../model/drive.ts";
import { placeOf, type StepKind, stepOf } from "../../model/mission.ts";
import { mayPick } from "../../model/order.ts";
import { nodeOfPlace, speedOf, waysOf } from "../../model/plant-model.ts";
import { presentSpot, restNodeOf } from "../../model/robot.ts";
import { lengthOf, type Route, type Spot } from "../../model/ways/ways.ts";
import type { Draft } from "../draft.ts";
import { disturb, finishStep } from "../missions.ts";
import { settleRecall } from "../recalls.ts";
import { changeHindrance } from "../robots.ts";
import type { Robot } from "../state.ts";
import { canSetOff } from "../vehicles/fitness.ts";

/** Sees to it that each robot has the drive that its step needs, and no other. */
export function routeRobots(draft: Draft): void {
  // A vehicle that waits for a booking's time has nothing to report.
  for (const { id, mission, drive } of draft.state.robots) if (mission && !drive) draft.touched.add(id);
  for (const id of draft.touched) {
    settleRecall(draft, id);
    if (!needsItsDrive(draft.robot(id))) haltDrive(draft, id);
    if (draft.robot(id).drive) continue;
    endParking(draft, id);
    if (draft.robot(id).mission) planDrive(draft, id);
    else if (!draft.robot(id).isParking) changeHindrance(draft, id, "route", undefined);
  }
}

/** After orders have been given out, so that no robot sets off to park in the instant in which it gets one. */
export function parkIdleRobots(draft: Draft): void {
  for (const { id, isParking, drive } of draft.state.robots) if (isParking && !drive) draft.touched.add(id);
  for (const id of draft.touched) {
    const { mission, drive, booked, isParking } = draft.robot(id);
    if (isParking && !mission && !drive && !booked) planDrive(draft, id);
  }
}

export function needsItsDrive({ mission, drive, isParking }: Robot): boolean {
  if (!drive || drive.hasActed) return true;
  if (!mission) return drive.step === "park" && isParking === true;
  if (drive.step !== stepOf(mission)) return false;
  return drive.step === "park" || (drive.mission === mission.number && (drive.step === "return" || !mission.recalled));
}

/** One that the robot has not been told of is simply dropped. */
export function haltDrive(draft: Draft, id: string): void {
  const { drive } = draft.robot(id);
  if (!drive || drive.isHalted) return;
  draft.updateRobot(id, { drive: drive.released < 0 ? undefined : { ...drive, isHalted: true } }, "stored");
}

/** Where robots need not go home, a mission ends as soon as parking is all that is left of it. */
function endParking(draft: Draft, id: string): void {
  const spot = startOf(draft, draft.robot(id));
  const isParked = spot?.toward === undefined && spot?.node === restNodeOf(draft.model, draft.robot(id));
  const { mission } = draft.robot(id);
  if (mission && stepOf(mission) === "park" && spot && (isParked || !draft.model.returnsHome)) finishStep(draft, id);
  if (isParked && draft.robot(id).isParking) draft.updateRobot(id, { isParking: undefined }, "stored");
}

/** Undefined for a vehicle that cannot be heard, is off the layout, or is on its way somewhere. */
function startOf({ model, dispatcher, now }: Draft, robot: Robot): Spot | undefined {
  if (dispatcher.fleet.kind !== "vehicles") return presentSpot(model, robot, now);
  const { condition } = robot.watch;
  return condition?.contact === "heard" && !condition.strayNodes ? condition.spot : undefined;
}

function planDrive(draft: Draft, id: string): void {
  const { model, now } = draft;
  const robot = draft.robot(id);
  const { mission } = robot;
  const [step, spot] = [mission ? stepOf(mission) : "park", startOf(draft, robot)];
  const place = mission && placeOf(step, mission.order);
  const end = place === undefined ? restNodeOf(model, robot) : nodeOfPlace(model, place);
  const route = spot && waysOf(model, id).route(spot, end);
  if (spot)
    changeHindrance(draft, id, "route", route ? undefined : `no way leads from node ${spot.node} to node ${end}`);
  const isEarly = isEarlyVehicle(draft, robot, step);
  if (!route || !canSetOff(draft, id) || (isEarly && route.edges.length === 0)) {
    if (robot.reserved) draft.updateRobot(id, { reserved: undefined }, "stored");
    disturb(draft, id);
    return;
  }
  const drive = { ...newDrive(draft, robot, step, route), place: isEarly ? undefined : place };
  draft.updateRobot(id, { drive, drivesMade: drive.number }, mission ? "stored" : "shown");
  if (step === "pick" && mission?.approach && mission.approach.measured === undefined) {
    draft.updateMission(id, { approach: { nominal: lengthOf(route) / speedOf(model, id), since: now } }, "stored");
  }
}

/** With no action, and with nothing released. */
export function newDrive({ dispatcher, state, now }: Draft, robot: Robot, step: StepKind, route: Route): Drive {
  return {
    id: `${dispatcher.runId}${++state.serial}`,
    number: robot.drivesMade + 1,
    step,
    place: undefined,
    mission: robot.mission?.number,
    order: robot.mission?.order.id,
    route,
    released: -1,
    mayAct: false,
    revision: -1,
    joint: 0,
    isHalted: false,
    reached: -1,
    reachedAt: now,
    confirmed: -1,
    hasActed: false,
  };
}

/** A vehicle picks as soon as it is let onto the station. So before a booking's time it is sent there without a pick. */
function isEarlyVehicle({ dispatcher, now }: Draft, { mission }: Robot, step: StepKind): boolean {
  return (
    dispatcher.fleet.kind === "vehicles" && step === "pick" && mission !== undefined && !mayPick(mission.order, now)
  );
}

/** Each drive that the fleet has not yet been told of as it is now. */
export function sendDrives(draft: Draft, before: readonly Robot[], isAfterRestart: boolean): void {
  for (const robot of draft.touched) {
    const [{ drive }, told] = [draft.robot(robot), before[draft.model.robots.indexOf(robot)]?.drive];
    if (!drive || drive.released < 0) continue;
    const isKnown = drive.id === told?.id && drive.revision === told.revision && drive.isHalted === told.isHalted;
    if (!isKnown || isAfterRestart) draft.commands.push({ type: "drive", robot, drive });
  }
}

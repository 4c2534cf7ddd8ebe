import { FULL, ratesOf } from "../../model/battery.ts";
import { type ChargerVisit, topOf } from "../../model/battery-status.ts";
import { batteryOf, nodeOfCharger } from "../../model/chargers.ts";
import { presentSpot } from "../../model/robot.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import type { Robot } from "../state.ts";
import { hasWayToGo } from "../traffic/placing.ts";

// The life of a visit to a charger: the robot is sent there, is told to charge, says that it does, and is sent away.

/** A battery whose charging ends by itself above this level is full. Lower, the charger has failed. */
const LEAST_CEILING = 75;
/** Charging that ends by itself below this level is worth a warning, the first time. */
const USUAL_CEILING = 90;
/** A ceiling is believed four times as long each time that it is seen again. */
const CEILING_SECONDS = { first: 900, most: 86_400 };
/** A charge has levelled off if it has not risen in the time that the rest should take, or these points at least. */
const LEAST_POINTS_AWAITED = 5;
/** A battery that knows only good from bad shows nothing until it is nearly full, so it gets longer than the file says. */
const PATIENCE_WHEN_LOW = 1.5;
/** A charger that has failed rests twice as long each time. */
const REST_SECONDS = { first: 120, most: 1920 };

/** Whether nothing that lasts keeps a robot from driving to a charger. A low battery never does. */
export function isFitToCharge({ inService, fault, cleared, pausedAt, watch: { condition, isStuck } }: Robot): boolean {
  if (!inService || fault !== undefined || cleared || isStuck || pausedAt !== undefined) return false;
  return !condition || (condition.contact !== "missing" && !condition.isOutOfOrder);
}

export function sendToCharger(draft: Draft, id: string, charger: string, isForced: boolean): void {
  endVisit(draft, id);
  draft.updateRobot(id, { charging: { charger, phase: "driving", isForced } }, "shown");
  redirectIdleRobot(draft, id);
}

export function updateVisit(draft: Draft, id: string, update: Partial<ChargerVisit>): void {
  const { charging } = draft.robot(id);
  if (charging) draft.updateRobot(id, { charging: { ...charging, ...update } }, "shown");
}

/** A robot that has no order then goes to park. */
export function endVisit(draft: Draft, id: string): void {
  const { charging } = draft.robot(id);
  if (!charging) return;
  if (charging.phase !== "driving") draft.commands.push({ type: "leave-charger", robot: id });
  draft.updateRobot(id, { charging: undefined }, "shown");
  if (!draft.robot(id).mission) redirectIdleRobot(draft, id);
}

function redirectIdleRobot(draft: Draft, id: string): void {
  if (draft.model.traffic) draft.updateTraffic({ isRoundDue: true, jams: new Map() });
  else {
    haltDrive(draft, id);
    draft.updateRobot(id, { isParking: true }, "stored");
  }
}

/** Moves a visit on by what the robot has reported. Returns when to look again even if it says nothing. */
export function followVisit(draft: Draft, robot: Robot): number {
  const { id, charging, battery } = robot;
  if (!charging || !battery) return Infinity;
  const isThere = standsAt(draft, robot, charging.charger);
  if (charging.phase === "driving") {
    if (isThere || queuesFor(draft, robot, charging.charger)) sendOthersAway(draft, id, charging.charger);
    // It has been moved, or the charger has.
    if (!isThere && !draft.model.traffic && !robot.drive && !robot.isParking) redirectIdleRobot(draft, id);
    if (isThere && isFitToCharge(robot) && !isInUse(draft, id, charging.charger)) {
      updateVisit(draft, id, { phase: "starting" });
      draft.commands.push({ type: "start-charging", robot: id, charger: charging.charger });
      return followVisit(draft, draft.robot(id));
    }
  } else if (!isThere) {
    // It has to make room, and comes back.
    updateVisit(draft, id, { phase: "driving" });
    draft.commands.push({ type: "leave-charger", robot: id });
  } else if (charging.phase === "starting") {
    if (battery.session) {
      updateVisit(draft, id, { phase: "charging" });
      draft.hasNews = true;
    }
  } else if (battery.session) return watchLevel(draft, robot, charging.charger);
  else levelOff(draft, robot, `stopped charging ${id} at ${Math.round(battery.charge)}%`);
  return Infinity;
}

function standsAt(draft: Draft, robot: Robot, charger: string): boolean {
  const { model, now } = draft;
  if (robot.drive || (model.traffic && hasWayToGo(draft, robot))) return false;
  const { node, toward } = presentSpot(model, robot, now);
  return toward === undefined && node === nodeOfCharger(model, charger);
}

/** Without traffic control, vehicles are let onto a charger's node one at a time, as onto a station's. */
export function queuesFor({ model }: Pick<Draft, "model">, { watch: { queueing } }: Robot, charger: string): boolean {
  return queueing !== undefined && queueing.station === model.stationNodes.get(nodeOfCharger(model, charger) ?? "");
}

function sendOthersAway(draft: Draft, id: string, charger: string): void {
  for (const other of draft.state.robots) {
    if (other.id === id || other.charging?.charger !== charger) continue;
    endVisit(draft, other.id);
    draft.hasNews = true;
  }
}

/** The robot before it may not have heard yet that it is to stop. */
function isInUse({ state }: Draft, id: string, charger: string): boolean {
  return state.robots.some((other) => other.id !== id && other.battery?.session?.charger === charger);
}

function watchLevel(draft: Draft, robot: Robot, charger: string): number {
  const { model, state, now } = draft;
  const [{ id, battery, watch }, stated] = [robot, batteryOf(model, robot.id)];
  if (!battery?.session || !stated) return Infinity;
  const { charge, session } = battery;
  if (charge > session.from && state.chargerFaults.has(charger))
    state.chargerFaults = new Map([...state.chargerFaults].filter(([other]) => other !== charger));
  if (charge >= topOf(battery, now) || (watch.condition && watch.condition.contact !== "heard")) return Infinity;
  const awaited = Math.max(LEAST_POINTS_AWAITED, FULL - charge) * (charge < LEAST_CEILING ? PATIENCE_WHEN_LOW : 1);
  const levelAt = session.roseAt + awaited / ratesOf(stated).gainPerSecond;
  if (now < levelAt) return levelAt;
  levelOff(draft, robot, `does not raise the charge of ${id} above ${Math.round(charge)}%`);
  return Infinity;
}

/** The charge rises no further. `failure` is what that means if it is still low. */
function levelOff(draft: Draft, { id, battery, charging }: Robot, failure: string): void {
  if (!battery || battery.charge < LEAST_CEILING) {
    failCharger(draft, id, failure);
    return;
  }
  const { charge: level, ceiling, session } = battery;
  const timesSeen = ceiling && level > ceiling.level - LEAST_POINTS_AWAITED ? ceiling.timesSeen + 1 : 1;
  const until = draft.now + Math.min(CEILING_SECONDS.most, CEILING_SECONDS.first * 4 ** (timesSeen - 1));
  draft.updateRobot(id, { battery: { ...battery, ceiling: { level, timesSeen, until } } });
  if (session) return;
  if (timesSeen === 1 && level < USUAL_CEILING) draft.warnings.push(`Charger ${charging?.charger} ${failure}`);
  endVisit(draft, id);
}

/** A battery that is nearly full may refuse to be charged, which is no fault of the charger. */
export function noteFailedStart(draft: Draft, id: string, reason: string): void {
  const { charging, battery } = draft.robot(id);
  if (charging?.phase !== "starting" || !battery) return;
  if (battery.charge >= (battery.ceiling?.level ?? FULL) - LEAST_POINTS_AWAITED)
    levelOff(draft, draft.robot(id), `did not charge ${id}: ${reason}`);
  else failCharger(draft, id, `did not charge ${id}: ${reason}`);
}

function failCharger(draft: Draft, id: string, reason: string): void {
  const { state, now } = draft;
  const charger = draft.robot(id).charging?.charger ?? "";
  const failures = (state.chargerFaults.get(charger)?.failures ?? 0) + 1;
  const retryAt = now + Math.min(REST_SECONDS.most, REST_SECONDS.first * 2 ** (failures - 1));
  state.chargerFaults = new Map(state.chargerFaults).set(charger, { reason, failures, retryAt });
  draft.warnings.push(`Charger ${charger} ${reason}`);
  draft.hasNews = true;
  endVisit(draft, id);
}

/** After a restart. A robot that is charging goes on, and one that has not heard is told again. */
export function resumeVisits(draft: Draft): void {
  for (const { id, charging } of draft.state.robots) {
    if (!charging || charging.phase === "driving") continue;
    draft.commands.push({ type: "start-charging", robot: id, charger: charging.charger });
  }
}

import type { Condition } from "../../model/condition.ts";
import { stepOf } from "../../model/mission.ts";
import type { Robot } from "../state.ts";

/** A charge that wavers around the limit must not make the vehicle come and go. */
const POINTS_TO_RECOVER = 1;
/** What a vehicle that knows only good from bad reports for good. Many batteries never report 100. */
const GOOD_CHARGE = 80;

/** The limit itself is low, since a vehicle that knows only good from bad reports 20 for bad. */
export function whyLowOnCharge(
  { charge, chargingLimits }: Condition,
  setting: number,
  wasLow = false,
): string | undefined {
  const leastCharge = Math.max(setting, chargingLimits?.critical ?? 0);
  if (leastCharge === 0) return undefined;
  if (charge === undefined) return "its charge is missing or cannot be read";
  if (charge === leastCharge) return `battery down to ${leastCharge} %`;
  return charge < leastCharge + (wasLow ? POINTS_TO_RECOVER : 0) ? `battery below ${leastCharge} %` : undefined;
}

/** For a vehicle that charges of its own accord. With a `battery` in the plant file, planned charging decides. */
export function needsMoreCharge(
  { battery }: Robot,
  { isOnCharger, charge = 0 }: Condition,
  leastCharge: number,
): boolean {
  return !battery && isOnCharger === true && charge < Math.max(GOOD_CHARGE, leastCharge + POINTS_TO_RECOVER);
}

/** A load on board is worth more than a full battery. */
export function shouldLeaveCharger(robot: Robot, condition: Condition, leastCharge: number): boolean {
  const { mission, isParking } = robot;
  if (!condition.isOnCharger || !condition.canDrive) return false;
  if (!mission) return isParking === true && !needsMoreCharge(robot, condition, leastCharge);
  if (mission.phase === "working") return false;
  return (mission.load === "loaded" && stepOf(mission) !== "park") || !needsMoreCharge(robot, condition, leastCharge);
}

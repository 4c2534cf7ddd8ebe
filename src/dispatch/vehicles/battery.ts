import type { Condition } from "../../model/condition.ts";
import { stepOf } from "../../model/mission.ts";
import type { Robot } from "../state.ts";

/** A charge that wavers around the limit must not make the vehicle come and go. */
const POINTS_TO_RECOVER = 1;
/** What a vehicle that knows only good from bad reports for good. Many batteries never report 100. */
const GOOD_CHARGE = 80;

/** The limit itself is low, since a vehicle that knows only good from bad reports 20 for bad. */
export function whyLowOnCharge({ charge }: Condition, leastCharge: number, wasLow = false): string | undefined {
  if (leastCharge === 0) return undefined;
  if (charge === undefined) return "its charge is missing or cannot be read";
  if (charge === leastCharge) return `battery down to ${leastCharge} %`;
  return charge < leastCharge + (wasLow ? POINTS_TO_RECOVER : 0) ? `battery below ${leastCharge} %` : undefined;
}

export function needsMoreCharge({ isOnCharger, charge = 0 }: Condition, leastCharge: number): boolean {
  return isOnCharger === true && charge < Math.max(GOOD_CHARGE, leastCharge + POINTS_TO_RECOVER);
}

/** A load on board is worth more than a full battery. */
export function shouldLeaveCharger({ mission, isParking }: Robot, condition: Condition, leastCharge: number): boolean {
  if (!condition.isOnCharger || !condition.canDrive) return false;
  if (!mission) return isParking === true && !needsMoreCharge(condition, leastCharge);
  if (mission.phase === "working") return false;
  return (mission.load === "loaded" && stepOf(mission) !== "park") || !needsMoreCharge(condition, leastCharge);
}

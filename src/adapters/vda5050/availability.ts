import { errorInWords, isAutomatic, type VehicleState } from "./vehicle-state.ts";

/** A charge that wavers around the limit must not make the vehicle come and go. */
const POINTS_TO_RECOVER = 1;

/** Warnings resolve themselves (6.10.5), so only fatal errors count. */
export function faultOf({ errors }: VehicleState): string | undefined {
  const fatal = errors.filter(({ errorLevel }) => errorLevel === "FATAL");
  return fatal.length > 0 ? [...new Set(fatal.map(errorInWords))].slice(0, 3).join("; ") : undefined;
}

/** What keeps it from driving, apart from a fault. */
export function whyHalted(state: VehicleState): string[] {
  const { operatingMode, paused, safetyState, batteryState, agvPosition } = state;
  const reasons: string[] = [];
  if (!isAutomatic(state)) reasons.push(`in ${operatingMode.toLowerCase()} mode`);
  if (paused) reasons.push("paused");
  if (safetyState && safetyState.eStop !== "NONE") reasons.push("emergency stop");
  if (batteryState?.charging) reasons.push("charging");
  if (agvPosition?.positionInitialized === false) reasons.push("does not know where it is");
  return reasons;
}

/** Whether an order or an update that is sent now should be accepted. */
export function takesOrders(state: VehicleState): boolean {
  return faultOf(state) === undefined && whyHalted(state).length === 0 && !state.safetyState?.fieldViolation;
}

export function isLowOnCharge({ batteryState }: VehicleState, leastCharge: number, wasLow: boolean): boolean {
  if (!batteryState) return false;
  return batteryState.batteryCharge < leastCharge + (wasLow ? POINTS_TO_RECOVER : 0);
}

import { likelyProfileOf } from "./profiles.ts";
import type { VehicleSettings } from "./settings.ts";
import { errorInWords, isAutomatic, type VehicleError, type VehicleState } from "./vehicle-state.ts";

const MOST_ERRORS_SHOWN = 20;

/** These keep a vehicle from no new order (6.10.5). A level that we do not know may be worse. */
function isWarning({ errorLevel }: VehicleError): boolean {
  return ["WARNING", "URGENT", "CRITICAL"].includes(errorLevel);
}

function inWords(errors: readonly VehicleError[]): string[] {
  const all = [...new Set(errors.map(errorInWords))];
  const more = all.length - MOST_ERRORS_SHOWN;
  return more > 0 ? [...all.slice(0, MOST_ERRORS_SHOWN), `and ${more} more`] : all;
}

export function faultOf({ errors }: VehicleState): string | undefined {
  return inWords(errors.filter((error) => !isWarning(error))).join("; ") || undefined;
}

export function warningsOf({ errors }: VehicleState): string[] {
  return inWords(errors.filter(isWarning));
}

/** What keeps it from driving, apart from a fault. */
export function whyHalted(state: VehicleState): string[] {
  const { operatingMode, paused, safetyState, agvPosition } = state;
  const reasons: string[] = [];
  if (!isAutomatic(state)) reasons.push(`in ${operatingMode.toLowerCase().replace("_", "-")} mode`);
  if (paused) reasons.push("paused");
  if (!safetyState) reasons.push("its safetyState is missing or cannot be read");
  if (hasEmergencyStop(state)) reasons.push("emergency stop");
  if (agvPosition?.positionInitialized === false) reasons.push("does not know where it is");
  return reasons;
}

function hasEmergencyStop({ safetyState }: VehicleState): boolean {
  return safetyState !== undefined && safetyState.eStop !== "NONE";
}

/** It will not move again until a person has seen to it. */
export function isOutOfOrder(state: VehicleState): boolean {
  return !isAutomatic(state) || hasEmergencyStop(state) || faultOf(state) !== undefined;
}

/** Whether nothing but its charger keeps it from driving off. */
export function isFit(state: VehicleState): boolean {
  return faultOf(state) === undefined && whyHalted(state).length === 0 && !state.safetyState?.fieldViolation;
}

/** Whether an order or an update that is sent now should be accepted. */
export function takesOrders(state: VehicleState): boolean {
  return isFit(state) && !isOnCharger(state);
}

/** Some vehicles charge as they drive. */
export function isOnCharger({ batteryState, driving }: VehicleState): boolean {
  return batteryState?.charging === true && !driving;
}

export function whyNotUnderstood(state: VehicleState, { version, profile }: VehicleSettings): string | undefined {
  // It would drive on through its horizon.
  if (profile === undefined && likelyProfileOf(state) === "isaac")
    return "seems to run NVIDIA's Isaac client, and needs the setting profile: isaac";
  const major = /^\d{1,4}(?=\.|$)/.exec(state.version)?.[0];
  const isTooNew = version === undefined && Number(major) > 3;
  return isTooNew ? `speaks version ${major} of VDA 5050, and Tropifleet only 2.0, 2.1 and 3.0` : undefined;
}

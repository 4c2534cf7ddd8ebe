import { errorInWords, isAutomatic, type VehicleError, type VehicleState } from "./vehicle-state.ts";

const MOST_ERRORS_SHOWN = 20;

/** Warnings resolve themselves (6.10.5). A level that we do not know may be worse. */
function isWarning({ errorLevel }: VehicleError): boolean {
  return errorLevel === "WARNING" || errorLevel === "URGENT";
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
  if (!isAutomatic(state)) reasons.push(`in ${operatingMode.toLowerCase()} mode`);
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

export function whyNotUnderstood({ version }: VehicleState): string | undefined {
  const major = /^\d{1,4}(?=\.|$)/.exec(version)?.[0];
  return Number(major) > 2 ? `speaks version ${major} of VDA 5050, and Tropifleet only 2.0 and 2.1` : undefined;
}

import type { Condition } from "../../model/condition.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { isFit, isOnCharger, isOutOfOrder, warningsOf, whyHalted, whyNotUnderstood } from "./availability.ts";
import { type Contact, NO_BROKER } from "./contact.ts";
import type { Exchange } from "./exchange.ts";
import type { VehicleSettings } from "./settings.ts";
import { baseOf, isBusy, isLoaded, namesNoPlace, type VehicleState } from "./vehicle-state.ts";

export const BUSY = "busy with an order that belongs to no trip";

export function unheardCondition(contact: Contact, now: number): Condition {
  const { lostBecause = NO_BROKER } = contact;
  const kind = lostBecause === NO_BROKER ? "unreachable" : contact.isMissing(now) ? "missing" : "lost";
  return { contact: kind, obstacles: [lostBecause], canDrive: false, isOutOfOrder: false };
}

interface Circumstances {
  readonly settings: VehicleSettings;
  /** The drive that it is on. */
  readonly exchange: Exchange | undefined;
  /** What it does not do, though told to. */
  readonly troubles: readonly (string | undefined)[];
  /** The dispatcher knows of its own pause, and says so itself. */
  readonly isPauseOurs: boolean;
  readonly chargingLimits: Condition["chargingLimits"];
  readonly now: number;
  locate(): Spot | undefined;
  pointOff(spot: Spot | undefined): Condition["point"];
}

/** A state of VDA 5050, in the core's terms. */
export function conditionOf(
  state: VehicleState,
  { settings, exchange, troubles, isPauseOurs, chargingLimits, now, locate, pointOff }: Circumstances,
): Condition {
  const isStray = isBusy(state) && state.orderId !== exchange?.order.orderId;
  const isLocated = state.orderId !== exchange?.order.orderId || isOutOfOrder(state);
  const spot = isLocated ? locate() : undefined;
  const warnings = warningsOf(state);
  const notUnderstood = whyNotUnderstood(state, settings);
  const obstacles = [
    ...whyHalted(isPauseOurs ? { ...state, paused: false } : state),
    // On the way, people cross its path all the time.
    !exchange && state.safetyState?.fieldViolation ? "something is in its protective field" : undefined,
    notUnderstood,
    exchange ? exchange.troubleAt(now) : whyUnready(state, spot),
    ...troubles,
  ];
  return {
    contact: "heard",
    obstacles: obstacles.filter((reason) => reason !== undefined),
    holdUp: warnings.length > 0 && exchange?.isHeldUpAt(now) ? `stands still: ${warnings.join("; ")}` : undefined,
    canDrive: isFit(state) && notUnderstood === undefined,
    isOutOfOrder: isOutOfOrder(state),
    strayNodes: isStray ? baseOf(state) : undefined,
    spot,
    point: isLocated ? pointOff(spot) : undefined,
    isSpotAssumed: (isLocated && namesNoPlace(state)) || undefined,
    isSpotMeasured: state.agvPosition !== undefined,
    isLoaded: isLoaded(state),
    charge: state.batteryState?.batteryCharge,
    isOnCharger: isOnCharger(state),
    chargingLimits,
  };
}

function whyUnready(state: VehicleState, spot: Spot | undefined): string | undefined {
  if (isBusy(state)) return BUSY;
  return spot || state.agvPosition?.positionInitialized === false
    ? undefined
    : "not on a node or an edge of the layout";
}

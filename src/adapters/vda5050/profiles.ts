import type { ProfileName } from "../../model/vehicle.ts";
import { isUnfinished, type VehicleState } from "./vehicle-state.ts";
import type { OptionalField } from "./wire/messages.ts";
import type { Spelling } from "./wire/version-2.ts";

/** How a known client departs from the standard. docs/vehicle-clients.md says where each was read. */
export interface Profile {
  readonly spelling?: Spelling;
  readonly version?: string;
  /**
   * `base`: it is sent only what is released, in updates. `orders`: the same, but each stretch is an order of its own,
   * sent once it has driven the one before.
   */
  readonly takes?: "base" | "orders";
  readonly unsupported?: readonly OptionalField[];
  readonly required?: readonly OptionalField[];
  readonly repeatsJointActions?: boolean;
  readonly skipsEdgeActions?: boolean;
  /** It loses its way if one edge is twice among those ahead of it. */
  readonly needsDistinctEdges?: boolean;
  /** A new order must begin with the ID of its last node, wherever it stands. */
  readonly startsAtLastNode?: boolean;
  /** Action parameters must be strings. */
  readonly takesOnlyText?: boolean;
  /** A deviation or a knot must not be written as a whole number. */
  readonly takesOnlyFractions?: boolean;
  readonly hasNoFactsheet?: boolean;
  /** `never`: a request would stay in its state for ever. `often`: it does not report events by itself. */
  readonly asksForState?: "never" | "often";
  /** It refuses an order while an instant action runs. */
  readonly isBlockedByActions?: boolean;
  /** Once its order has ended, it would run a repeat of it, and crash on a cancellation. */
  readonly needsFreshState?: boolean;
  readonly pausesOnlyOrders?: boolean;
  /** Its state as the standard would have it. */
  corrected?(state: VehicleState): VehicleState;
}

export const PROFILES: Readonly<Record<ProfileName, Profile>> = {
  standard: {},
  inorbit: {
    version: "2.0.0",
    spelling: { actionKeys: ["actions"], alsoDeviationXy: false },
    takes: "base",
    unsupported: ["orientationType"],
    required: ["theta"],
    repeatsJointActions: true,
    skipsEdgeActions: true,
    needsDistinctEdges: true,
    takesOnlyFractions: true,
    hasNoFactsheet: true,
    asksForState: "often",
    isBlockedByActions: true,
    corrected: correctedInOrbit,
  },
  isaac: {
    version: "2.0.0",
    spelling: { actionKeys: ["instantActions"], alsoDeviationXy: false },
    takes: "orders",
    unsupported: ["trajectory"],
    required: ["theta"],
    skipsEdgeActions: true,
    takesOnlyText: true,
    // It sends one, but its figures are constants.
    hasNoFactsheet: true,
    asksForState: "never",
    needsFreshState: true,
    pausesOnlyOrders: true,
    corrected: correctedIsaac,
  },
  libvda5050pp: {
    spelling: { actionKeys: ["instantActions"], alsoDeviationXy: false },
    startsAtLastNode: true,
    takesOnlyText: true,
    hasNoFactsheet: true,
  },
};

/** A ROS message cannot leave a list out, so an empty one may only mean that the vehicle has no sensor. */
function loadsOf({ loads }: VehicleState) {
  return loads?.length ? loads : undefined;
}

/** An update that comes while an instant action runs puts the node that it stands on back among those ahead. */
function correctedInOrbit(state: VehicleState): VehicleState {
  const nodeStates = state.nodeStates.filter(({ sequenceId }) => sequenceId > state.lastNodeSequenceId);
  return { ...state, nodeStates, loads: loadsOf(state) };
}

/** It never says `paused`, and goes on listing the nodes of an order that a cancellation or an error has ended. */
function correctedIsaac(state: VehicleState): VehicleState {
  const { actionStates, errors, driving } = state;
  const finished = actionStates.filter(({ actionStatus }) => actionStatus === "FINISHED").map((one) => one.actionType);
  const hasGivenUp = errors[0]?.errorLevel === "FATAL" && !driving && !actionStates.some(isUnfinished);
  return {
    ...state,
    nodeStates: hasGivenUp || finished.includes("cancelOrder") ? [] : state.nodeStates,
    paused: finished.findLast((type) => /^(startPause|stopPause|cancelOrder)$/.test(type)) === "startPause",
    // Only a new order clears them.
    errors: errors.map((error) => (error.errorLevel === "FATAL" ? { ...error, errorLevel: "CRITICAL" } : error)),
    loads: loadsOf(state),
  };
}

/** The client that a state's misspelt keys point to. Other ROS clients share InOrbit's. */
export function likelyProfileOf({ newBaseRequested, informations }: VehicleState): ProfileName | undefined {
  if (informations === undefined) return undefined;
  return newBaseRequested === undefined ? "inorbit" : "isaac";
}

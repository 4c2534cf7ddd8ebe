import type { EdgeMessage, NodeMessage, OptionalField, Wire } from "./messages.ts";

/** The optional fields that 3.0 has renamed. */
export const NAMES_IN_VERSION_3 = {
  maxSpeed: "maximumSpeed",
  maxHeight: "maximumMobileRobotHeight",
  minHeight: "minimumLoadHandlingDeviceHeight",
  // So the text has it (7.3). The schema still says maxRotationSpeed, and lets either through.
  maxRotationSpeed: "maximumRotationSpeed",
  rotationAllowed: "reachOrientationBeforeEntering",
} as const satisfies Partial<Record<OptionalField, string>>;

/** Version 3.0. The sections named in this file are its own. */
export const version3: Wire = {
  order: ({ nodes, edges, ...order }) => ({ ...order, nodes: nodes.map(nodeOf), edges: edges.map(edgeOf) }),
  instantActions({ actionId, actionType, orderId }) {
    const actionParameters = orderId === undefined ? undefined : [{ key: "orderId", value: orderId }];
    return { actions: [{ actionId, actionType, blockingType: "NONE", actionParameters }] };
  },
  // Sections 6.1.2, 6.1.3.1 and 6.6.6.
  repeatsJointActions: true,
  takesUpdateAfterCancel: false,
  takesRequestsInManualMode: false,
};

function nodeOf({ nodePosition, ...node }: NodeMessage) {
  const radius = nodePosition?.allowedDeviationXY;
  const allowedDeviationXY = radius === undefined ? undefined : { a: radius, b: radius, theta: 0 };
  return { ...node, nodePosition: nodePosition && { ...nodePosition, allowedDeviationXY } };
}

function edgeOf({ startNodeId: _start, endNodeId: _end, rotationAllowed, ...edge }: EdgeMessage) {
  const names: Readonly<Record<string, string>> = NAMES_IN_VERSION_3;
  const mustTurnFirst = rotationAllowed === false && edge.orientation !== undefined;
  return {
    ...Object.fromEntries(Object.entries(edge).map(([key, value]) => [names[key] ?? key, value])),
    ...(mustTurnFirst && { [NAMES_IN_VERSION_3.rotationAllowed]: true }),
  };
}

// What a vehicle sends is told by its fields and not by its header, which may be wrong or empty.

/** A state or a visualization under the names of 2.1, with the actions of its order and its instant ones in one list. */
export function stateFromVersion3(message: unknown): unknown {
  const { powerSupply, mobileRobotPosition: position, instantActionStates, ...state } = Object(message);
  if (!(powerSupply || position || instantActionStates || state.safetyState?.activeEmergencyStop)) return message;
  const lists = [state.actionStates ?? [], instantActionStates ?? []];
  return {
    batteryState: powerSupply && { ...powerSupply, batteryCharge: powerSupply.stateOfCharge },
    agvPosition: position && { ...position, positionInitialized: position.localized },
    ...state,
    version: state.version || "3.0.0",
    safetyState: state.safetyState && { eStop: state.safetyState.activeEmergencyStop, ...state.safetyState },
    actionStates: lists.flat().map((action) => ({ resultDescription: action?.actionResult, ...action })),
    instantActionCount: instantActionStates?.length,
  };
}

/** Section 7.10, under the names of 2.1. */
export function factsheetFromVersion3(message: unknown): unknown {
  const sheet = Object(message);
  const [physical, limits, features] = [sheet.physicalParameters, sheet.protocolLimits, sheet.protocolFeatures];
  const lengths = limits?.maximumStringLengths;
  return {
    ...sheet,
    physicalParameters: { speedMax: physical?.maximumSpeed, ...physical },
    protocolLimits: {
      maxStringLens: { msgLen: lengths?.maximumMessageLength, idLen: lengths?.maximumIdLength, ...lengths },
      maxArrayLens: limits?.maximumArrayLengths,
      ...limits,
      timing: { minOrderInterval: limits?.timing?.minimumOrderInterval, ...limits?.timing },
    },
    protocolFeatures: { agvActions: features?.mobileRobotActions, ...features },
    batteryCharging: sheet.mobileRobotConfiguration?.batteryCharging,
  };
}

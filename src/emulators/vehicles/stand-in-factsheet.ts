export interface Abilities {
  readonly topSpeed: number;
  /** The types of the actions on the layout's nodes and edges, which take it no time. */
  readonly layoutActions: readonly string[];
}

const INSTANT = ["cancelOrder", "startPause", "stopPause", "startCharging", "stopCharging"];
const REQUESTS = ["stateRequest", "factsheetRequest"];
const OF_NODES = ["theta", "allowedDeviationXY", "allowedDeviationTheta"];
const OF_EDGES = ["length", "orientation", "orientationType", "trajectory"];
const OF_EDGES_IN_2 = ["maxSpeed", "maxHeight", "minHeight", "maxRotationSpeed", "rotationAllowed"];
const OF_EDGES_IN_3 = [
  "maximumSpeed",
  "maximumMobileRobotHeight",
  "minimumLoadHandlingDeviceHeight",
  "maximumRotationSpeed",
  "reachOrientationBeforeEntering",
];

/** Without its header. A stand-in has no size and no limits, and takes every field and action that its plant has. */
export function factsheetOf({ topSpeed, layoutActions }: Abilities, isVersion3: boolean) {
  const optionalParameters = [
    ...OF_NODES.map((field) => `nodes.nodePosition.${field}`),
    ...[...OF_EDGES, ...(isVersion3 ? OF_EDGES_IN_3 : OF_EDGES_IN_2)].map((field) => `edges.${field}`),
    "nodes.actions.actionParameters",
  ].map((field) => ({ parameter: `order.${field}`, support: "SUPPORTED" }));
  const scoped = (types: readonly string[], ...actionScopes: string[]) =>
    types.map((actionType) => ({ actionType, actionScopes }));
  const actions = [
    ...scoped([...INSTANT, ...REQUESTS, ...(isVersion3 ? ["clearInstantActions"] : [])], "INSTANT"),
    ...scoped(["pick", "drop"], "NODE"),
    ...scoped(layoutActions, "NODE", "EDGE"),
  ];
  const type = { seriesName: "Stand-in", localizationTypes: ["NATURAL"], navigationTypes: ["VIRTUAL_LINE_GUIDED"] };
  const size = { width: 0, length: 0 };
  if (!isVersion3) {
    const pace = { speedMin: 0, speedMax: topSpeed, accelerationMax: 100, decelerationMax: 100 };
    return {
      typeSpecification: { ...type, agvKinematic: "OMNI", agvClass: "CARRIER", maxLoadMass: 0 },
      physicalParameters: { ...size, ...pace, heightMin: 0, heightMax: 0 },
      protocolLimits: { maxStringLens: {}, maxArrayLens: {}, timing: { minOrderInterval: 0, minStateInterval: 0 } },
      protocolFeatures: { optionalParameters, agvActions: actions },
      agvGeometry: {},
      loadSpecification: {},
    };
  }
  const pace = { minimumSpeed: 0, maximumSpeed: topSpeed, maximumAcceleration: 100, maximumDeceleration: 100 };
  const timing = { minimumOrderInterval: 0, minimumStateInterval: 0 };
  const mobileRobotActions = actions.map((action) => ({ ...action, pauseAllowed: true, cancelAllowed: true }));
  return {
    typeSpecification: {
      ...type,
      mobileRobotKinematics: "OMNIDIRECTIONAL",
      mobileRobotClass: "CARRIER",
      maximumLoadMass: 0,
    },
    physicalParameters: { ...size, ...pace, minimumHeight: 0, maximumHeight: 0 },
    protocolLimits: { maximumStringLengths: {}, maximumArrayLengths: {}, timing },
    protocolFeatures: { optionalParameters, mobileRobotActions },
    mobileRobotGeometry: {},
    loadSpecification: {},
  };
}

import { z } from "zod";
import { flag, id, list, optional, reader, words } from "./lenient.ts";
import { stateFromVersion3 } from "./wire/version-3.ts";

/** Marks our orders and actions among those of other systems. */
export const OWN_ID_PREFIX = "tf-";
/** Ends the ID of an action that the layout puts on a node or an edge. */
export const LAYOUT_ACTION = "en-route";

/** Unlike a `flag`, one that cannot be read is not taken to be off. */
const hazard = z
  .union([z.boolean(), z.literal([0, 1]), z.stringbool()])
  .nullish()
  .transform(Boolean);

const errorSchema = z.object({
  errorType: words,
  errorLevel: words.transform((level) => level.toUpperCase()),
  errorDescription: words,
  errorHint: words,
  errorReferences: list(z.object({ referenceKey: id, referenceValue: id })).catch([]),
});

const positionSchema = z.object({
  x: z.number(),
  y: z.number(),
  theta: optional(z.number()),
  mapId: id.catch(""),
  positionInitialized: z
    .boolean()
    .nullish()
    .transform((known) => known ?? true),
});
const NO_POSITION = z
  .strictObject({})
  .nullish()
  .transform(() => undefined);
const LOST: z.output<typeof positionSchema> = { x: 0, y: 0, mapId: "", positionInitialized: false };

/** Section 6.10.6, as far as we use it. It insists only on what would be dangerous to guess. */
const stateSchema = z.object({
  headerId: z.number().catch(0),
  timestamp: z.string().catch(""),
  version: z.string().catch(""),
  orderId: id.default(""),
  orderUpdateId: z.number().catch(0),
  lastNodeId: id.catch(""),
  lastNodeSequenceId: z.number().catch(0),
  nodeStates: list(z.object({ nodeId: id, sequenceId: z.number(), released: flag })),
  edgeStates: list(z.unknown()),
  actionStates: list(z.object({ actionId: id, actionType: words, actionStatus: z.string(), resultDescription: words })),
  /** In 3.0, how many of those are instant actions. */
  instantActionCount: optional(z.number()),
  operatingMode: z.string().pipe(words),
  driving: flag,
  newBaseRequest: flag,
  paused: hazard,
  agvPosition: z.union([positionSchema, NO_POSITION]).catch(LOST).optional(),
  loads: optional(z.array(z.unknown())),
  batteryState: optional(z.object({ batteryCharge: z.number(), charging: hazard })),
  safetyState: optional(z.object({ eStop: z.string().toUpperCase(), fieldViolation: hazard })),
  errors: list(errorSchema),
  // Misspellings by which a client can be told.
  informations: z.unknown().optional(),
  newBaseRequested: z.unknown().optional(),
});

export type VehicleState = z.output<typeof stateSchema>;
export type ActionState = VehicleState["actionStates"][number];
export type VehicleError = VehicleState["errors"][number];

const connectionSchema = z.object({ connectionState: z.string(), version: z.string().catch("") });
const visualizationSchema = z.object({ agvPosition: positionSchema });

/** In version 2 there is no level between a warning and a fatal error, so one that claims to be is not trusted. */
function withLevelsOfItsVersion(state: VehicleState): VehicleState {
  if (state.version.startsWith("3") || !state.errors.some(isCritical)) return state;
  return { ...state, errors: state.errors.map((one) => (isCritical(one) ? { ...one, errorLevel: "FATAL" } : one)) };
}

export const readState = reader(z.preprocess(stateFromVersion3, stateSchema).transform(withLevelsOfItsVersion));
export const readConnection = reader(connectionSchema);
export const readVisualization = reader(z.preprocess(stateFromVersion3, visualizationSchema));

/** The vehicle cannot go on with its order, but takes a new one, which may be all that clears the error. */
export function isCritical({ errorLevel }: VehicleError): boolean {
  return errorLevel === "CRITICAL";
}

/** A person who has intervened leaves the order in place, and it must not start again when they let go. */
export function takesCancel(state: VehicleState): boolean {
  return isAutomatic(state) || state.operatingMode === "INTERVENED";
}

export function isAutomatic({ operatingMode }: VehicleState): boolean {
  return operatingMode === "AUTOMATIC" || operatingMode === "SEMIAUTOMATIC";
}

/** Whether it has a way to go, or is at work on an action of our order or on its cancellation. */
export function isBusy({ nodeStates, edgeStates, actionStates }: VehicleState): boolean {
  if (nodeStates.length > 0 || edgeStates.length > 0) return true;
  return actionStates.some(
    (action) => isUnfinished(action) && isOwnAction(action, "pick", "drop", LAYOUT_ACTION, "cancelOrder"),
  );
}

/** It has begun, and not ended. */
export function isUnfinished({ actionStatus }: ActionState): boolean {
  return ["INITIALIZING", "RUNNING", "PAUSED", "RETRIABLE"].includes(actionStatus);
}

/** We never ask for a retry, so one that waits for it has failed too. */
export function hasFailed({ actionStatus }: ActionState): boolean {
  return actionStatus === "FAILED" || actionStatus === "RETRIABLE";
}

/** Our actions' IDs end in their type, which a vehicle need not repeat. */
export function isOwnAction({ actionId }: ActionState, ...actionTypes: string[]): boolean {
  return actionId.startsWith(OWN_ID_PREFIX) && actionTypes.some((type) => actionId.endsWith(`.${type}`));
}

/** What the vehicle says of an action that went wrong, if anything. */
export function failureInWords(id: string, { errors, actionStates }: VehicleState): string | undefined {
  const error = errors.find((candidate) => referenceOf(candidate, "actionId") === id);
  if (error) return errorInWords(error);
  return actionStates.findLast(({ actionId }) => actionId === id)?.resultDescription || undefined;
}

export function namesNoPlace({ agvPosition, lastNodeId }: VehicleState): boolean {
  return !agvPosition && lastNodeId === "";
}

/** The nodes that it may yet drive to. */
export function baseOf({ nodeStates }: VehicleState): string[] {
  return nodeStates.filter(({ released }) => released).map(({ nodeId }) => nodeId);
}

/** Undefined for a vehicle that does not say. */
export function isLoaded({ loads }: VehicleState): boolean | undefined {
  return loads && loads.length > 0;
}

/** Vehicles spell a key as `orderId`, `order_id` or `order.orderId`. */
export function isReferenceTo(referenceKey: string, key: string): boolean {
  return referenceKey.replace(/^.*\.|[\s_-]/g, "").toLowerCase() === key.toLowerCase();
}

export function referenceOf({ errorReferences }: VehicleError, key: string): string | undefined {
  return errorReferences.find(({ referenceKey }) => isReferenceTo(referenceKey, key))?.referenceValue;
}

/** With the place that it refers to, and the vehicle's own advice. */
export function errorInWords(error: VehicleError): string {
  const { errorType, errorDescription, errorHint } = error;
  const places = ["node", "edge"].flatMap((kind) => {
    const place = referenceOf(error, `${kind}Id`);
    return place ? `${kind} ${words.parse(place)}` : [];
  });
  const asides = [...places, errorHint].filter((aside) => aside !== "");
  return `${errorDescription || errorType || "an error without a name"}${asides.length > 0 ? ` (${asides.join("; ")})` : ""}`;
}

import { z } from "zod";

const LONGEST_TEXT = 1000;
/** Marks our orders and actions among those of other systems. */
export const OWN_ID_PREFIX = "tf-";

// Vehicles send null for what is empty, and numbers for IDs.
const id = z.union([z.string(), z.number().transform(String), z.null().transform(() => "")]);
const words = z
  .string()
  .transform((text) => text.slice(0, LONGEST_TEXT).replace(/[\p{Cc}\p{Cs}]+/gu, " "))
  .catch("");
const flag = z.boolean().catch(false);
/** Unlike a `flag`, one that cannot be read is not taken to be off. */
const hazard = z
  .union([z.boolean(), z.literal([0, 1]), z.stringbool()])
  .nullish()
  .transform(Boolean);
const optional = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);
const list = <Schema extends z.ZodType>(entry: Schema) =>
  z
    .array(entry)
    .nullish()
    .transform((entries) => entries ?? []);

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
const LOST = { x: 0, y: 0, mapId: "", positionInitialized: false };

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
  actionStates: list(z.object({ actionId: id, actionStatus: z.string(), resultDescription: words })),
  operatingMode: z.string().pipe(words),
  driving: flag,
  newBaseRequest: flag,
  paused: hazard,
  agvPosition: z.union([positionSchema, NO_POSITION]).catch(LOST).optional(),
  loads: optional(z.array(z.unknown())),
  batteryState: optional(z.object({ batteryCharge: z.number(), charging: hazard })),
  safetyState: optional(z.object({ eStop: z.string().toUpperCase(), fieldViolation: hazard })),
  errors: list(errorSchema),
});

export type VehicleState = z.output<typeof stateSchema>;
type ActionState = VehicleState["actionStates"][number];
export type VehicleError = VehicleState["errors"][number];

const connectionSchema = z.object({ connectionState: z.string(), version: z.string().catch("") });
const visualizationSchema = z.object({ agvPosition: positionSchema });

/** Version 3.0 has renamed what says whether a vehicle is fit. */
function withFormerNames(message: unknown): unknown {
  const { powerSupply, mobileRobotPosition: position, safetyState, ...state } = Object(message);
  return {
    batteryState: powerSupply && { ...powerSupply, batteryCharge: powerSupply.stateOfCharge },
    agvPosition: position && { ...position, positionInitialized: position.localized },
    safetyState: safetyState && { eStop: safetyState.activeEmergencyStop, ...safetyState },
    ...state,
  };
}

function reader<Schema extends z.ZodType>(schema: Schema) {
  return (text: string): z.output<Schema> | undefined => {
    try {
      return schema.safeParse(JSON.parse(text)).data;
    } catch {
      return undefined;
    }
  };
}

// Each gives undefined for a message that cannot be read.
export const readState = reader(z.preprocess(withFormerNames, stateSchema));
export const readConnection = reader(connectionSchema);
export const readVisualization = reader(visualizationSchema);

export function isAutomatic({ operatingMode }: VehicleState): boolean {
  return operatingMode === "AUTOMATIC" || operatingMode === "SEMIAUTOMATIC";
}

/** Whether it has a way to go, or is at work on a pick, a drop or a cancellation of ours. */
export function isBusy({ nodeStates, edgeStates, actionStates }: VehicleState): boolean {
  if (nodeStates.length > 0 || edgeStates.length > 0) return true;
  return actionStates.some((action) => isUnfinished(action) && isOwnAction(action, "pick", "drop", "cancelOrder"));
}

/** It has begun, and not ended. */
export function isUnfinished({ actionStatus }: ActionState): boolean {
  return ["INITIALIZING", "RUNNING", "PAUSED"].includes(actionStatus);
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
export function referenceOf({ errorReferences }: VehicleError, key: string): string | undefined {
  const plain = (spelling: string) => spelling.replace(/^.*\.|[\s_-]/g, "").toLowerCase();
  return errorReferences.find(({ referenceKey }) => plain(referenceKey) === plain(key))?.referenceValue;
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

import { z } from "zod";

const LONGEST_TEXT = 200;
/** Marks our orders and actions among those of other systems. */
export const OWN_ID_PREFIX = "tf-";

// Vehicles send null for what is empty, and numbers for IDs.
const id = z.union([z.string(), z.number().transform(String), z.null().transform(() => "")]);
const words = z
  .string()
  .transform((text) => text.slice(0, LONGEST_TEXT).replace(/[\p{Cc}\p{Cs}]+/gu, " "))
  .catch("");
const flag = z.boolean().catch(false);
const optional = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);
const list = <Schema extends z.ZodType>(entry: Schema) =>
  z
    .array(entry)
    .nullish()
    .transform((entries) => entries ?? []);

const errorSchema = z.object({
  errorType: words,
  errorLevel: words,
  errorDescription: words,
  errorReferences: list(z.object({ referenceKey: id, referenceValue: id })).catch([]),
});

/** Section 6.10.6, as far as we use it. It insists only on what would be dangerous to guess. */
const stateSchema = z.object({
  headerId: z.number().catch(0),
  timestamp: z.string().catch(""),
  version: z.string().catch(""),
  orderId: id,
  orderUpdateId: z.number().catch(0),
  lastNodeId: id.catch(""),
  lastNodeSequenceId: z.number().catch(0),
  nodeStates: list(z.object({ nodeId: id, sequenceId: z.number(), released: flag })),
  edgeStates: list(z.unknown()),
  actionStates: list(z.object({ actionId: id, actionStatus: z.string(), resultDescription: words })),
  operatingMode: z.string().pipe(words),
  driving: flag,
  paused: flag,
  agvPosition: optional(
    z.object({ x: z.number(), y: z.number(), mapId: id.catch(""), positionInitialized: z.boolean().catch(true) }),
  ),
  loads: optional(z.array(z.unknown())),
  batteryState: optional(z.object({ batteryCharge: z.number(), charging: flag })),
  safetyState: optional(z.object({ eStop: z.string().catch("NONE"), fieldViolation: flag })),
  errors: list(errorSchema),
});

export type VehicleState = z.output<typeof stateSchema>;
export type VehicleError = VehicleState["errors"][number];

const connectionSchema = z.object({ connectionState: z.string(), version: z.string().catch("") });
const visualizationSchema = stateSchema.pick({ agvPosition: true });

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
export const readState = reader(stateSchema);
export const readConnection = reader(connectionSchema);
export const readVisualization = reader(visualizationSchema);

export function isAutomatic({ operatingMode }: VehicleState): boolean {
  return operatingMode === "AUTOMATIC" || operatingMode === "SEMIAUTOMATIC";
}

/** Whether it has a way to go, or is at work on a pick, a drop or a cancellation of ours. */
export function isBusy({ nodeStates, edgeStates, actionStates }: VehicleState): boolean {
  if (nodeStates.length > 0 || edgeStates.length > 0) return true;
  return actionStates.some(
    ({ actionId, actionStatus }) =>
      ["INITIALIZING", "RUNNING", "PAUSED"].includes(actionStatus) &&
      actionId.startsWith(OWN_ID_PREFIX) &&
      !actionId.endsWith(".stateRequest"),
  );
}

/** The nodes that it may yet drive to. */
export function baseOf({ nodeStates }: VehicleState): string[] {
  return nodeStates.filter(({ released }) => released).map(({ nodeId }) => nodeId);
}

/** Undefined for a vehicle that does not say. */
export function isLoaded({ loads }: VehicleState): boolean | undefined {
  return loads && loads.length > 0;
}

export function referenceOf({ errorReferences }: VehicleError, key: string): string | undefined {
  return errorReferences.find(({ referenceKey }) => referenceKey === key)?.referenceValue;
}

export function errorInWords({ errorType, errorDescription }: VehicleError): string {
  return errorDescription || errorType || "an error without a name";
}

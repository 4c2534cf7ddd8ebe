import { z } from "zod";
import { isKeyed } from "../document.ts";
import { flag, ifLegible, isBlank, listOf, number, optional, text } from "./lenient.ts";

const notNegative = number.pipe(z.number().min(0).max(1e9));
const oneOf = <const Value extends string>(...values: [Value, ...Value[]]) =>
  ifLegible(z.string().trim().toUpperCase().pipe(z.enum(values)));

const actionSchema = z.object({
  actionType: ifLegible(text),
  requirementType: oneOf("REQUIRED", "CONDITIONAL", "OPTIONAL"),
  /** The drafts' form of `requirementType`. */
  required: ifLegible(flag),
  blockingType: oneOf("NONE", "SOFT", "HARD"),
  actionParameters: ifLegible(
    listOf(z.object({ key: text, value: ifLegible(z.union([z.string().max(1000), z.number(), z.boolean()])) })),
  ),
});

const forVehicleType = { vehicleTypeId: optional(text), actions: ifLegible(listOf(actionSchema)) };

const nodeSchema = z.object({
  nodeId: text,
  mapId: optional(text),
  nodePosition: z.object({ x: number, y: number }),
  vehicleTypeNodeProperties: listOf(z.object({ ...forVehicleType, theta: ifLegible(number) })),
});

const trajectorySchema = z.object({
  degree: optional(number),
  knotVector: listOf(number),
  controlPoints: listOf(z.object({ x: number, y: number, weight: optional(number) })),
});

const rotation = oneOf("NONE", "CCW", "CW", "BOTH");

const edgeSchema = z.object({
  edgeId: optional(text),
  startNodeId: text,
  endNodeId: text,
  vehicleTypeEdgeProperties: listOf(
    z.object({
      ...forVehicleType,
      maxSpeed: optional(number),
      maxRotationSpeed: ifLegible(notNegative),
      minHeight: ifLegible(notNegative),
      maxHeight: ifLegible(notNegative),
      vehicleOrientation: ifLegible(number),
      orientationType: oneOf("GLOBAL", "TANGENTIAL"),
      rotationAllowed: ifLegible(flag),
      rotationAtStartNodeAllowed: rotation,
      rotationAtEndNodeAllowed: rotation,
      reentryAllowed: ifLegible(flag),
      loadRestriction: ifLegible(
        z.object({ loaded: ifLegible(flag), unloaded: ifLegible(flag), loadSetNames: ifLegible(listOf(text)) }),
      ),
      trajectory: ifLegible(trajectorySchema),
    }),
  ),
});

const stationSchema = z.object({
  stationId: text,
  stationName: ifLegible(text),
  stationType: ifLegible(text),
  stationDescription: ifLegible(text),
  stationHeight: ifLegible(notNegative),
  interactionNodeIds: listOf(text),
});

export const lifSchema = z.object({
  layouts: listOf(
    z.object({
      layoutId: optional(text),
      nodes: listOf(nodeSchema),
      edges: listOf(edgeSchema),
      stations: listOf(stationSchema),
    }),
  ),
});

export type LifLayout = z.output<typeof lifSchema>["layouts"][number];
export type LifAction = z.output<typeof actionSchema>;

/** Keys that are only for people to read, or for drawing. */
const DESCRIPTIVE = /^(metaInformation|\$schema|stationPosition|layout(Version|LevelId)|\w+(Name|Description))\s*$/;

/** The keys that have a value in the file but none in what the schema made of it: unknown ones, and illegible ones. */
export function unreadKeys(written: unknown, read: unknown, keys = new Set<string>()): Set<string> {
  if (Array.isArray(read)) {
    for (const [index, entry] of [written].flat().entries()) unreadKeys(entry, read[index], keys);
  } else if (isKeyed(written) && isKeyed(read)) {
    for (const [key, value] of Object.entries(written)) {
      if (Object.hasOwn(read, key) && read[key] !== undefined) unreadKeys(value, read[key], keys);
      else if (!isEmpty(value) && !DESCRIPTIVE.test(key)) keys.add(key);
    }
  }
  return keys;
}

function isEmpty(value: unknown): boolean {
  return isBlank(value) || (typeof value === "object" && Object.keys(value ?? {}).length === 0);
}

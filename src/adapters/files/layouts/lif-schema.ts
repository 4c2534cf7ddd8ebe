import { z } from "zod";

// Real files break LIF's own schema. So only the keys that we use are read, and in each form that they are met in.

const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;

const isBlank = (value: unknown) =>
  value === null || (typeof value === "string" && /^\s*(none|null|nan)?\s*$/i.test(value));
const optional = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (isBlank(value) ? undefined : value), schema.optional()).optional();
/** What only vehicles read must not keep a hall from being imported. */
const ifLegible = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);
const listOf = <Schema extends z.ZodType>(entry: Schema) =>
  z.preprocess((value) => (isBlank(value) ? [] : [value].flat()), z.array(entry)).default([]);

const number = z.preprocess(
  (value) => (typeof value === "string" && DECIMAL.test(value) ? Number(value) : value),
  z.number(),
);
const text = z.preprocess(
  (value) => (typeof value === "number" ? String(value) : value),
  z.string().min(1).normalize(),
);
const flag = z.union([z.boolean(), z.stringbool()]);

const forVehicleType = {
  vehicleTypeId: optional(text),
  actions: listOf(z.object({ actionType: ifLegible(text), requirementType: ifLegible(text) })).catch([]),
};

const nodeSchema = z.object({
  nodeId: text,
  mapId: optional(text),
  nodePosition: z.object({ x: number, y: number }),
  vehicleTypeNodeProperties: listOf(z.object({ ...forVehicleType, theta: ifLegible(number) })),
});

const edgeSchema = z.object({
  edgeId: optional(text),
  startNodeId: text,
  endNodeId: text,
  vehicleTypeEdgeProperties: listOf(
    z.object({
      ...forVehicleType,
      maxSpeed: optional(number),
      vehicleOrientation: ifLegible(number),
      orientationType: ifLegible(z.enum(["GLOBAL", "TANGENTIAL"])),
      rotationAllowed: ifLegible(flag),
      loadRestriction: ifLegible(z.object({ loaded: ifLegible(flag), unloaded: ifLegible(flag) })),
      trajectory: ifLegible(z.object({ controlPoints: z.array(z.unknown()) })),
    }),
  ),
});

const stationSchema = z.object({
  stationId: text,
  stationName: ifLegible(text),
  stationType: ifLegible(text),
  stationDescription: ifLegible(text),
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

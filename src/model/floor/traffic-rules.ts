import { z } from "zod";
import { idSchema } from "../fields.ts";

export const trafficSchema = z
  .strictObject({
    /** The least metres between the centres of two robots. */
    clearance: z.number().min(0).max(1000),
    /** Sets of nodes that hold one robot at a time. */
    zones: z
      .array(z.strictObject({ id: idSchema, nodes: z.array(idSchema).min(1).max(20_000).readonly() }).readonly())
      .max(20_000)
      .readonly()
      .optional(),
    /** For how many seconds of driving a robot's way is released beyond its next node. */
    releaseAhead: z.number().min(0).max(600).optional(),
    /** False keeps idle robots to parking places. */
    waitAtStations: z.boolean().optional(),
  })
  .readonly();

export type TrafficRules = z.output<typeof trafficSchema>;

/** A lane, by the IDs of the nodes at its ends. */
export const betweenSchema = z.tuple([idSchema, idSchema]);
export type Between = Readonly<z.output<typeof betweenSchema>>;

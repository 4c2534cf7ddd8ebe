import { z } from "zod";
import { idSchema } from "../fields.ts";

const MOST_CLEARANCE = 1000;
/** No vehicle is this many metres across. */
export const LIKELY_MILLIMETRES = 50;

export const clearanceSchema = z
  .number({
    error: ({ input }) =>
      input === undefined
        ? "is missing; give the least metres between the centres of two robots, such as 1"
        : undefined,
  })
  .min(0)
  .max(MOST_CLEARANCE, { error: ({ input }) => `must be at most ${MOST_CLEARANCE}; ${inMetres(Number(input))}` });

/** For a clearance that looks like millimetres. */
export function inMetres(clearance: number): string {
  return `the clearance is in metres, so for ${clearance} mm write ${clearance / 1000}`;
}

export const trafficSchema = z
  .strictObject({
    /** The least metres between the centres of two robots. */
    clearance: clearanceSchema,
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
export const betweenSchema = z.tuple([idSchema, idSchema], {
  error: "must list the two nodes at the ends of a lane, such as [a, b]",
});
export type Between = Readonly<z.output<typeof betweenSchema>>;

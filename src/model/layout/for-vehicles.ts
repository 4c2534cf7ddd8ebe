import { z } from "zod";
import { coordinateSchema, idSchema, metresSchema, positiveSchema } from "../fields.ts";

// What a layout holds for the vehicles, with the names and meanings of VDA 5050 2.1. Planning reads none of it.

const radiansSchema = z.number().min(-Math.PI).max(Math.PI);

/** It lacks the `actionId`, which is new in each order. */
const actionSchema = z.strictObject({
  actionType: idSchema,
  blockingType: z.enum(["NONE", "SOFT", "HARD"]),
  actionParameters: z
    .array(
      z.strictObject({ key: z.string().max(1000), value: z.union([z.string().max(1000), z.number(), z.boolean()]) }),
    )
    .max(100)
    .optional(),
});
const actionsSchema = z.array(actionSchema).max(100);

/** A NURBS curve. */
export const trajectorySchema = z.strictObject({
  degree: z.int().min(1).max(20),
  knotVector: z.array(z.number().min(0).max(1)).min(4).max(10_021),
  controlPoints: z
    .array(z.strictObject({ x: coordinateSchema, y: coordinateSchema, weight: positiveSchema.optional() }))
    .min(2)
    .max(10_000),
});

export const nodeKeysForVehicles = {
  theta: radiansSchema.optional(),
  allowedDeviationXY: metresSchema.optional(),
  allowedDeviationTheta: z.number().min(0).max(Math.PI).optional(),
  actions: actionsSchema.optional(),
};

export const edgeKeysForVehicles = {
  orientation: radiansSchema.optional(),
  orientationType: z.enum(["GLOBAL", "TANGENTIAL"]).optional(),
  rotationAllowed: z.boolean().optional(),
  maxRotationSpeed: positiveSchema.optional(),
  minHeight: metresSchema.optional(),
  maxHeight: metresSchema.optional(),
  trajectory: trajectorySchema.optional(),
  actions: actionsSchema.optional(),
};

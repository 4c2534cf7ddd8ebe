import { z } from "zod";
import { idSchema } from "./fields.ts";

export const callBoxSchema = z.strictObject({
  id: idSchema,
  from: idSchema.optional(),
  /** A robot that takes no orders while this box is offline (the paper's Table 5). */
  robot: idSchema.optional(),
  kisme: z.strictObject({ assetId: z.union([z.int(), z.string()]), urn: z.string().optional() }).optional(),
});

export const kismeSchema = z.strictObject({ url: z.url(), dialect: z.enum(["kisapi", "paper"]).default("kisapi") });

import { z } from "zod";

/** How to reach and address one robot over VDA 5050. */
export const vehicleSchema = z.strictObject({
  manufacturer: z.string().optional(),
  serialNumber: z.string().optional(),
});

/** What holds for the whole fleet over VDA 5050. */
export const vda5050Schema = z.strictObject({ manufacturer: z.string().optional() });

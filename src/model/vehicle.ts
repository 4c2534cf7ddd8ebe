import { z } from "zod";
import { idSchema } from "./fields.ts";

/** Whether a name can be one level of an MQTT topic. */
export function fitsInTopic(name: string): boolean {
  return !/[/+#$]/.test(name);
}

/** Clients that depart from the standard in known ways. */
const PROFILE_NAMES = ["standard", "inorbit", "isaac", "libvda5050pp"] as const;
export type ProfileName = (typeof PROFILE_NAMES)[number];

const levelSchema = idSchema.refine(fitsInTopic, "must not hold /, +, # or $, since it is part of an MQTT topic");
const timeoutSchema = z.number().min(0.01).max(3600);
const parametersSchema = z.record(z.string(), z.union([z.string().max(1000), z.number(), z.boolean()]));

/** Each may be set for the fleet, and again for one robot. docs/vehicles.md gives their meanings and defaults. */
const settings = {
  manufacturer: levelSchema.optional(),
  topicPrefix: z
    .string()
    .max(200)
    .regex(/^[^/+#$\p{Cc}]+(\/[^/+#$\p{Cc}]+)*$/u, "must be levels of an MQTT topic, such as uagv/v2")
    .optional(),
  version: z.enum(["2.0.0", "2.1.0", "3.0.0"]).optional(),
  profile: z.enum(PROFILE_NAMES).optional(),
  ignoreFactsheet: z.boolean().optional(),
  maxMessageBytes: z.int().min(512).optional(),
  map: idSchema.optional(),
  leastCharge: z.number().min(0).max(99).optional(),
  nodeTolerance: z.number().positive().max(100).optional(),
  nodeDeviation: z.number().min(0).max(100).optional(),
  stationType: z.string().optional(),
  loadType: z.string().optional(),
  pickParameters: parametersSchema.optional(),
  dropParameters: parametersSchema.optional(),
  alsoInstantActionsKey: z.boolean().optional(),
  alsoDeviationXyKey: z.boolean().optional(),
  resendAfter: timeoutSchema.optional(),
  answerTimeout: timeoutSchema.optional(),
  silenceTimeout: timeoutSchema.optional(),
};

/** How to reach and address one robot over VDA 5050. */
export const vehicleSchema = z.strictObject({ ...settings, serialNumber: levelSchema.optional() });

/** What holds for the whole fleet over VDA 5050. */
export const vda5050Schema = z.strictObject(settings);

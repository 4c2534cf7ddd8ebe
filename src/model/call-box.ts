import { z } from "zod";
import { InputError } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import { idSchema } from "./fields.ts";
import { LONGEST_ID } from "./ids.ts";

const assetName = z
  .string()
  .min(1)
  .max(LONGEST_ID)
  .regex(/^(?!\.\.?$)[!-~]*$/, "must be printable ASCII with no spaces, and not . or ..");

export const callBoxSchema = z.strictObject({
  id: idSchema,
  from: idSchema.optional(),
  /** A robot that takes no orders while this box is offline (the paper's Table 5). */
  robot: idSchema.optional(),
  kisme: z.strictObject({ assetId: z.union([z.int(), assetName]), urn: assetName.optional() }).optional(),
});

export type CallBox = z.output<typeof callBoxSchema>;

function isAddress(text: string, protocol: RegExp): boolean {
  return URL.canParse(text) && protocol.test(new URL(text).protocol);
}

/** The messages leave the value out, since it may hold a secret. */
const holdsNoLogin = (text: string) => !/^\w+:\/\/[^/]*@/.test(text);
const NO_LOGIN = "must not hold a user or password; secrets come from the environment";

const template = (...names: string[]) =>
  z
    .string()
    .regex(/^[!-~]+$/, "must be printable ASCII with no spaces")
    .refine(
      (text) => !/[{}]/.test(names.reduce((rest, name) => rest.replaceAll(`{${name}}`, ""), text)),
      names.length > 0
        ? `may hold only ${names.map((name) => `{${name}}`).join(", ")} in braces`
        : "must hold no braces",
    );
const path = (...names: string[]) => template(...names).regex(/^\//, "must start with /");

/** KIS.ME has no public specification, so every route can be changed. Paths follow `url`. */
const routesSchema = z.strictObject({
  assets: path(),
  subscribe: path(),
  read: path("id", "urn", "datapoint"),
  setLed: path("id", "urn"),
  stream: template()
    .refine((text) => text.startsWith("/") || isAddress(text, /^wss?:$/), "must start with /, ws:// or wss://")
    .refine(holdsNoLogin, NO_LOGIN),
  topic: template("id", "urn", "subscription"),
});

export type KismeRoutes = z.output<typeof routesSchema>;

export const KISME_DIALECTS = ["kisapi", "paper"] as const;

export const kismeSchema = z.strictObject({
  url: z
    .string()
    .refine((text) => isAddress(text, /^https?:$/), "must be a URL that starts with http:// or https://")
    .refine(holdsNoLogin, NO_LOGIN)
    .refine((text) => !/[?#]/.test(text), "must end with its path, with no ? or #"),
  dialect: z.enum(KISME_DIALECTS).default("kisapi"),
  routes: routesSchema.partial().optional(),
  /** STOMP's `host` header, where it is not the host name of the stream. */
  virtualHost: template().optional(),
});

export type KismeSettings = z.output<typeof kismeSchema>;

/** Two boxes on one device would make two orders of each press. */
export function checkAssetsDiffer(boxes: readonly CallBox[]): void {
  for (const key of ["assetId", "urn"] as const) {
    const owners = new Map<string, string>();
    for (const [index, { id, kisme }] of boxes.entries()) {
      if (kisme?.[key] === undefined) continue;
      const owner = owners.get(String(kisme[key]));
      if (owner !== undefined) throw new InputError(`box ${quote(owner)} has this ${key} too`, [index, "kisme", key]);
      owners.set(String(kisme[key]), id);
    }
  }
}

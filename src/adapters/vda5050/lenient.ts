import { z } from "zod";

// Building blocks for reading what vehicles send, which often strays from the schemas.

const LONGEST_TEXT = 1000;

/** Vehicles send null for what is empty, and numbers for IDs. */
export const id = z.union([z.string(), z.number().transform(String), z.null().transform(() => "")]);

export const words = z
  .string()
  .transform((text) => text.slice(0, LONGEST_TEXT).replace(/[\p{Cc}\p{Cs}]+/gu, " "))
  .catch("");

export const flag = z.boolean().catch(false);

export function optional<Schema extends z.ZodType>(schema: Schema) {
  return schema.optional().catch(undefined);
}

export function list<Schema extends z.ZodType>(entry: Schema) {
  return z
    .array(entry)
    .nullish()
    .transform((entries) => entries ?? []);
}

/** The result gives undefined for a message that cannot be read. */
export function reader<Schema extends z.ZodType>(schema: Schema) {
  return (text: string): z.output<Schema> | undefined => {
    try {
      return schema.safeParse(JSON.parse(text)).data;
    } catch {
      return undefined;
    }
  };
}

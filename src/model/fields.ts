import { z } from "zod";
import { InputError } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import { LONGEST_ID } from "./ids.ts";

const idText = z
  .string()
  .min(1)
  .max(LONGEST_ID)
  .refine((id) => !/[\p{Cc}\p{Cs}]/u.test(id), "must not hold control characters")
  .refine((id) => id !== "." && id !== "..", "must not be . or .., which no URL can name");

/** YAML reads `id: 7` as a number; it means the same as "7". */
export const idSchema = z.union([idText, z.int().transform(String)]);

// The ceilings lie far beyond any plant, and keep every sum and square of times finite.
export const secondsSchema = z.number().min(0).max(1e12);
export const metresSchema = z.number().min(0).max(1e9);
export const coordinateSchema = z.number().min(-1e8).max(1e8);
export const positiveSchema = z.number().positive().min(1e-6).max(1e9);

export function checkUniqueIds(entries: readonly { readonly id?: string | undefined }[], taken = new Set<string>()) {
  entries.forEach(({ id }, index) => {
    if (id === undefined) return;
    if (taken.has(id)) throw new InputError(`the ID ${quote(id)} is repeated`, [index, "id"]);
    taken.add(id);
  });
}

import { z } from "zod";

// Real files break their own formats. These read a value in each form that it is met in.

const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;

export const isBlank = (value: unknown) =>
  value === null || (typeof value === "string" && /^\s*(none|null|nan)?\s*$/i.test(value));
export const optional = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (isBlank(value) ? undefined : value), schema.optional()).optional();
/** What only vehicles read must not keep a hall from being imported. */
export const ifLegible = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);
export const listOf = <Schema extends z.ZodType>(entry: Schema) =>
  z.preprocess((value) => (isBlank(value) ? [] : [value].flat()), z.array(entry)).default([]);

export const asNumber = (value: unknown) => (typeof value === "string" && DECIMAL.test(value) ? Number(value) : value);
export const number = z.preprocess(asNumber, z.number());
export const text = z.preprocess(
  (value) => (typeof value === "number" ? String(value) : value),
  z.string().min(1).normalize(),
);
export const flag = z.union([z.boolean(), z.stringbool()]);

import type { FastifyPluginAsyncZod } from "fastify-type-provider-zod";
import { z } from "zod";
import type { LivePlant } from "../live-plant.ts";

export type Routes = FastifyPluginAsyncZod<{ live: LivePlant }>;

export const idInPath = z.object({ id: z.string() });

/** A query holds only text, and an empty value counts as none. */
export function inQuery<Schema extends z.ZodType>(schema: Schema) {
  return z.preprocess((value) => (value === "" ? undefined : value), schema);
}

export const wholeNumber = z
  .string()
  .regex(/^\d{1,15}$/, "must be a whole number")
  .transform(Number);

export const pageQuery = z.strictObject({
  limit: inQuery(wholeNumber.pipe(z.int().min(1).max(1000)).default(100)).describe("From 1 to 1000; 100 by default"),
  cursor: inQuery(wholeNumber.optional()).describe("The `next` of the page before"),
  sort: inQuery(z.enum(["oldest", "newest"]).default("oldest")),
});

export const nextView = z.string().nullable().describe("The cursor of the next page; null on the last");

export function cursorOf(next: number | undefined): string | null {
  return next === undefined ? null : String(next);
}

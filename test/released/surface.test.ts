import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { RECORDINGS, RELEASES } from "./recordings.ts";
import { brokenPromises, Surface } from "./surface.ts";
import { SURFACES } from "./surfaces.ts";

it.each(Object.keys(SURFACES))("%s: everything that a release offered is still there", async (name) => {
  const surface = await SURFACES[name]();
  for (const release of RELEASES) {
    expect(brokenPromises(readFileSync(join(RECORDINGS, release, `${name}.tsv`), "utf8"), surface)).toEqual([]);
  }
});

const text = { type: "string" };

it.each([
  ["a field that is gone", false, { properties: {} }, 1],
  ["a field of another type", false, { properties: { id: { type: "number" } }, required: ["id"] }, 1],
  ["a field that may now be absent", false, { properties: { id: text } }, 1],
  ["a new key that must be given", true, { properties: { id: text, more: text }, required: ["id", "more"] }, 1],
  ["a new field", false, { properties: { id: text, more: text }, required: ["id", "more"] }, 0],
  ["a key that may now be left out", true, { properties: { id: text } }, 0],
])("the comparison judges %s", (_what, isInput, schema, broken) => {
  const [before, after] = [new Surface(), new Surface()];
  before.addJsonSchema("order", { properties: { id: text }, required: ["id"] }, isInput);
  after.addJsonSchema("order", schema, isInput);
  expect(brokenPromises(String(before), after)).toHaveLength(broken);
});

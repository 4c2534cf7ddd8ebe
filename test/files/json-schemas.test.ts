import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { importPlant } from "../../src/adapters/files/layouts/import.ts";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { plantSchema } from "../../src/model/plant.ts";
import { flowsSchema } from "../../src/simulation/flows.ts";
import { scenarioSchema } from "../../src/simulation/scenario.ts";
import { ROOT } from "../helpers/processes.ts";
import { PLANT, save } from "./scratch.ts";

const $schema = z.string().optional();
const pathOr = (schema) => z.union([z.string().describe("A path from this file"), schema]);
const FILES = {
  plant: plantSchema.extend({ $schema }),
  scenario: scenarioSchema.extend({
    $schema,
    plant: pathOr(plantSchema),
    orders: pathOr(scenarioSchema.shape.orders.or(flowsSchema.extend({ flows: z.string() }))).optional(),
  }),
};

const fileOf = (kind) => join(ROOT, `schemas/${kind}.schema.json`);

function generated(kind) {
  const schema = z.toJSONSchema(FILES[kind].meta({ title: `Tropifleet ${kind} file` }), {
    io: "input",
    target: "draft-7",
    reused: "ref",
    // What the program freezes, people may still edit.
    override: ({ jsonSchema }) => delete jsonSchema.readOnly,
  });
  return `${JSON.stringify(schema, undefined, 2)}\n`;
}

function faultsOf(kind, value) {
  const ajv = addFormats(new Ajv());
  return ajv.validate(JSON.parse(generated(kind)), value) ? [] : ajv.errors;
}

describe("the JSON Schemas for editors", () => {
  it.each(Object.keys(FILES))("are current for a %s; `npm run schemas` writes them anew", async (kind) => {
    await expect(generated(kind)).toMatchFileSnapshot(fileOf(kind));
  });

  it.each(readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".yaml")))("accept %s", (name) => {
    const value = parse(readFileSync(join(ROOT, "examples", name), "utf8"), { merge: true });
    expect(faultsOf("plant" in value ? "scenario" : "plant", value)).toEqual([]);
  });

  it("accept an imported plant", async () => {
    const { yaml } = await importPlant(join(ROOT, "examples/hall.lif.json"), { loading: ["Store"] });
    expect(faultsOf("plant", parse(yaml))).toEqual([]);
  });

  it("refuse a misspelt key and a wrong value", () => {
    expect(faultsOf("plant", parse(PLANT.replace("speed", "sped")))).not.toEqual([]);
    expect(faultsOf("scenario", { plant: "plant.yaml", travelNoise: -1 })).not.toEqual([]);
  });

  it("may be named in a file", async () => {
    const named = { $schema: "plant.schema.json", ...parse(PLANT) };
    expect(faultsOf("plant", named)).toEqual([]);
    expect((await readPlant(save("plant.json", JSON.stringify(named)))).robots).toHaveLength(2);
  });
});

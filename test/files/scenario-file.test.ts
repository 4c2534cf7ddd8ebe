import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { ordersIn, PLANT, refusal, save } from "./scratch.ts";

const BY_PATHS = "plant: parts/plant.yaml\norders: parts/orders.csv\n";

function read(scenario: string, { plant = PLANT, orders = "at,station\n9,007\n2,S1\n" } = {}) {
  save("parts/plant.yaml", plant);
  save("parts/orders.csv", orders);
  return readScenario(save("scenario.yaml", scenario));
}

describe("a scenario file", () => {
  it("finds its parts beside itself, and keeps the sequence of the orders", async () => {
    expect((await read(BY_PATHS)).orders).toEqual([
      { at: 9, station: "007" },
      { at: 2, station: "S1" },
    ]);
  });

  it("reads a fault's `from` as a time and its station as an ID", async () => {
    const { faults } = await read(`${BY_PATHS}faults: [{ kind: obstacle, station: 007, factor: 2, from: 30 }]`);
    expect(faults).toEqual([{ kind: "obstacle", station: "007", factor: 2, from: 30 }]);
  });

  it.each(["", "orders: gone.csv", "orders: { generate: poisson, count: 5, interval: 1 }"])(
    "takes --orders in place of %j",
    async (line) => {
      save("plant.yaml", PLANT);
      const orders = save("other.csv", "at,station\n4,S1\n");
      const scenario = await readScenario(save("scenario.yaml", `plant: plant.yaml\n${line}`), { orders });
      expect(scenario.orders).toEqual([{ at: 4, station: "S1" }]);
    },
  );

  it("may be a plant file only with --orders", async () => {
    expect(await refusal(read(PLANT))).toBe("scenario.yaml: is a plant file, with no orders; add --orders FILE");
  });

  it("names the file in which a fault really is", async () => {
    expect(await refusal(read(BY_PATHS, { plant: PLANT.replace("0.5", "0") }))).toMatch(
      /^parts.plant.yaml:9:22: robots\[1\].speed: must be above 0/,
    );
    expect(await refusal(read(BY_PATHS, { orders: "at,station\n0,S1\n1,S9\n" }))).toMatch(
      /^parts.orders.csv:3: station: unknown station "S9"/,
    );
    expect(await refusal(read(`${BY_PATHS}faults:\n- { kind: stop, robot: R9, until: 5 }`))).toMatch(
      /^scenario.yaml:4:24: faults\[0\].robot: unknown robot "R9"/,
    );
  });

  it.each([
    ["plnat: parts/plant.yaml\norders: []", '1:1: plnat: unknown key "plnat"; did you mean "plant"?'],
    ["orders: parts/orders.csv", "1:1: plant: is missing"],
    ["plant: parts/plant.yaml", "1:1: orders: is missing"],
    ["plant: gone.yaml\norders: []", "1:8: plant: gone.yaml: no such file"],
    ["plant: parts/plant.yaml\norders: parts", "2:9: orders: parts: is a folder, not a file"],
    ["plant: parts/plant.yaml\norders: [{ at: -1, station: S1 }]", "2:16: orders[0].at: must be at least 0, not -1"],
    ["plant: parts/plant.yaml\norders: [{ at: 1 }]", "2:10: orders[0].station: is missing"],
    [
      "plant: parts/plant.yaml\norders: { count: 3 }",
      "2:9: orders.generate: is missing; it must be one of periodic, poisson, flows",
    ],
    [
      `${BY_PATHS}faults: [{ kind: halt }]`,
      '3:18: faults[0].kind: must be one of slowdown, obstacle, stop, closure, slow-lane, slow-station, wear, weak-battery, not "halt"',
    ],
    ["plant: { stations: [] }\norders: []", "1:20: plant.stations: must not be empty"],
  ])("places the fault in %j", async (text, message) => {
    expect(await refusal(read(text))).toBe(`scenario.yaml:${message}`);
  });

  it("takes its orders from a YAML or JSON list too", async () => {
    expect(await ordersIn("- { at: 1, station: 007 }", {}, "orders.yml")).toEqual([{ at: 1, station: "007" }]);
    expect(await refusal(ordersIn('[\n{"at": 1, "station": "X"}]', {}, "orders.json"))).toMatch(
      /^orders.json:2:22: \[0\].station: unknown station "X"/,
    );
    expect(await refusal(ordersIn("[]", {}, "orders.json"))).toBe("orders.json: holds no orders");
  });
});

describe("the examples", () => {
  it.each(readdirSync("examples").filter((name) => name.endsWith(".yaml")))("include a readable %s", async (name) => {
    const file = `examples/${name}`;
    const orders = name === "plant.yaml" ? "examples/orders.csv" : undefined;
    const plant = name.endsWith("-plant.yaml") ? await readPlant(file) : (await readScenario(file, { orders })).plant;
    expect(plant.robots).not.toHaveLength(0);
  });

  it("include a workshop in which every machine sends and gets parts, with no drive home", async () => {
    const { trips } = simulate(await readScenario("examples/workshop.yaml"));
    expect(new Set(trips.map(({ from }) => from)).size).toBe(5);
    expect(new Set(trips.map(({ station }) => station)).size).toBe(5);
    expect(trips.filter(({ delivered, returned }) => returned !== delivered)).toEqual([]);
  });
});

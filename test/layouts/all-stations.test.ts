import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { refusal, save } from "../files/scratch.ts";
import { imported, lifLayout, triangle, withAll } from "./sites.ts";

const idsOf = (entries) => entries.map(({ id }) => id);

describe("an import with all stations", () => {
  it("lets each load and unload, with no drive home, and parks the robots", async () => {
    const stations = { Charger: "Q", In: "A", Out: "B", "Parking 1": "P" };
    const { plant, yaml } = await withAll(triangle(stations, { Q: [0, -2], P: [-9, 0] }, "A>Q Q>A A>P P>A"));
    expect(plant.returnHome).toBe(false);
    expect(plant.stations).toEqual([
      { id: "In", node: "A", loadTime: 5, unloadTime: 5 },
      { id: "Out", node: "B", loadTime: 5, unloadTime: 5 },
    ]);
    expect(plant.robots.map(({ parking }) => parking)).toEqual(["P"]);
    expect(plant.chargers).toEqual([{ id: "Charger", node: "Q" }]);
    expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
  });

  it("keeps the largest group of joined stations, though the first is cut off", async () => {
    const { plant, warnings } = await withAll(triangle({ Trap: "T", In: "A", Out: "B" }, { T: [9, 0] }, "B>T"));
    expect(idsOf(plant.stations)).toEqual(["In", "Out"]);
    expect(warnings).toContain('station "Trap" has no way back to "In"; it is left out');
  });

  it("needs two stations, which nodes may be", async () => {
    expect(await refusal(withAll(triangle({ In: "A" })))).toContain("has only one station");
    expect(await refusal(withAll(triangle({})))).toContain("has no stations");
    expect(idsOf((await withAll(triangle({}), { stations: ["A", "C"] })).plant.stations)).toEqual(["A", "C"]);
  });
});

describe("vehicle types", () => {
  /** A row of stations with a spur at each end. `closed` gives the only type that may use a lane. */
  function row(closed, properties = (_edge, _type) => ({})) {
    const nodes = { P: [-5, 0], A: [0, 0], B: [10, 0], C: [20, 0], Q: [25, 0] };
    const layout = lifLayout(nodes, "P>A A>P A>B B>A B>C C>B C>Q Q>C", { In: "A", Mid: "B", Rack: "C" });
    for (const edge of layout.edges) {
      const only = closed[edge.edgeId.split(">").sort().join("")];
      edge.vehicleTypeEdgeProperties = (only ? [only] : ["007", "fork"]).map((vehicleTypeId) => ({
        vehicleTypeId,
        ...properties(edge.edgeId, vehicleTypeId),
      }));
    }
    return layout;
  }

  it("must be narrowed to one for a fleet of equal robots", async () => {
    await expect(withAll(row({ BC: "fork" }), { robots: 2 })).rejects.toThrow(/--robots needs --vehicle-type.*"fork"/);
    const { plant } = await withAll(row({ BC: "fork" }), { robots: 2, vehicleType: "fork" });
    expect(plant.robots).toEqual([{ id: "R", count: 2, speed: 1 }]);
  });

  it("close edges to the others, and get robots that park where they can go", async () => {
    const { plant, yaml } = await withAll(row({ BC: "fork" }));
    expect(plant.layout.edges.filter(({ types }) => types)).toMatchObject([
      { id: "B>C", types: ["fork"] },
      { id: "C>B", types: ["fork"] },
    ]);
    expect(plant.robots).toMatchObject([
      { type: "007", parking: "P" },
      { type: "fork", parking: "Q" },
    ]);
    expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
    const orders = [0, 0, 0].map((at) => ({ at, from: "In", station: "Rack" }));
    expect(simulate({ plant, orders }).trips.map(({ robot }) => robot)).toEqual(["R2", "R2", "R2"]);
  });

  it("each keep their own speed limit on an edge", async () => {
    const { plant } = await withAll(
      row({}, (edge, type) => (edge === "A>B" && type === "fork" ? { maxSpeed: 0.5 } : {})),
    );
    const orders = ["R1", "R2"].map((onlyRobot, index) => ({ at: 500 * index, from: "In", station: "Mid", onlyRobot }));
    expect(simulate({ plant, orders }).trips.map(({ loaded, arrived }) => arrived - loaded)).toEqual([10, 20]);
  });

  it("lose a heading that they differ on", async () => {
    const layout = row({});
    layout.nodes[1].vehicleTypeNodeProperties = ["007", "fork"].map((vehicleTypeId, theta) => ({
      vehicleTypeId,
      theta,
    }));
    const { plant, warnings } = await withAll(layout);
    expect(plant.layout.nodes[1].theta).toBeUndefined();
    expect(warnings).toContain('headings that differ between vehicle types are not kept: "A"');
  });

  it("get no robot where they join no two stations", async () => {
    const { plant, warnings } = await withAll(row({ AB: "fork", BC: "fork" }));
    expect(plant.robots.map(({ type }) => type)).toEqual(["fork", "fork"]);
    expect(warnings.join()).toContain('get no robot: "007"');
  });

  it("are dropped, with a warning, where none could make a round trip", async () => {
    const layout = triangle();
    for (const edge of layout.edges) edge.vehicleTypeEdgeProperties = [{ vehicleTypeId: edge.edgeId }];
    const { yaml, warnings } = await withAll(layout);
    expect(yaml).not.toMatch(/types?:/);
    expect(warnings[0]).toContain("every edge is opened to all");
  });

  it.each([
    ["where all may use every edge", () => withAll(row({}))],
    ["under --vehicle-type", () => withAll(row({ BC: "fork" }), { vehicleType: "fork" })],
    ["under --loading", () => imported(row({ BC: "fork" }))],
  ])("are left out %s", async (_, draft) => {
    expect((await draft()).yaml).not.toMatch(/types?:/);
  });
});

import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { refusal, save } from "../files/scratch.ts";
import { distancesIn, imported, lifLayout, triangle } from "./sites.ts";

describe("a LIF file", () => {
  it("gives distances out and back apart, from each loading station", async () => {
    const { plant } = await imported(triangle({ In: "A", Out: "B", Other: "C" }), { loading: ["In", "other"] });
    expect(plant.stations).toEqual([
      { id: "Out", node: "B", unloadTime: 5, distance: { In: { out: 3, back: 9 }, Other: { out: 8, back: 4 } } },
    ]);
  });

  it("may have numbers as text, None for angles, NaN, comments and trailing commas", async () => {
    const layout = triangle();
    layout.nodes[1].nodePosition = { x: "3.0", y: " 0" };
    for (const [index, theta] of ["None", "4.712389", "bare"].entries()) {
      layout.nodes[index].vehicleTypeNodeProperties = [{ vehicleTypeId: "T", theta }];
    }
    const draft = await imported(`// by hand\n{"layouts": [${JSON.stringify(layout).replace('"bare"', "NaN")},]}`);
    expect(distancesIn(draft)).toEqual({ Out: [3, 9] });
    expect(draft.plant.layout.nodes.map(({ theta }) => theta)).toEqual([
      undefined,
      expect.closeTo(-Math.PI / 2),
      undefined,
    ]);
  });

  it("may be UTF-16", async () => {
    const text = JSON.stringify({ layouts: [triangle({ In: "A", Süd: "B" })] });
    expect(distancesIn(await imported(Buffer.from(`\ufeff${text}`, "utf16le")))).toEqual({ Süd: [3, 9] });
  });

  it("may have edges that cross layouts, and layouts that use the same node IDs", async () => {
    const upper = lifLayout({ U: [3, 10], A: [3, 12] }, "C>U U>C U>A A>U", { Up: "A" }, "upper");
    const draft = await imported([triangle(), upper]);
    expect(distancesIn(draft)).toEqual({ Out: [3, 9], Up: [15, 13] });
    expect(draft.warnings).toContain('nodes whose ID an earlier layout has too are renamed: "upper/A"');
  });

  it("keeps to the lanes of one vehicle type when asked, and warns when not", async () => {
    const layout = triangle(undefined, {}, "B>A");
    layout.edges[0].vehicleTypeEdgeProperties = [
      { vehicleTypeId: "small", maxSpeed: 2 },
      { vehicleTypeId: "large", maxSpeed: "0.5" },
    ];
    layout.edges[3].vehicleTypeEdgeProperties = [{ vehicleTypeId: "small" }];
    const mixed = await imported(layout);
    expect(distancesIn(mixed)).toEqual({ Out: [3, 3] });
    expect(mixed.warnings[0]).toContain("--vehicle-type");
    const large = await imported(layout, { vehicleType: "large" });
    expect(distancesIn(large)).toEqual({ Out: [3, 9] });
    expect(large.plant.layout.edges[0].maxSpeed).toBe(0.5);
  });

  it("without stations takes nodes for them", async () => {
    const layout = { ...triangle(), stations: undefined };
    expect(await refusal(imported(layout, { loading: ["A"] }))).toContain("layout: has no stations");
    expect(distancesIn(await imported(layout, { loading: ["A"], stations: ["C"] }))).toEqual({ C: [7, 5] });
  });
});

describe("an imported plant", () => {
  it("leaves out, and names, each station that cannot be reached or left", async () => {
    const stations = { In: "A", Out: "B", Trap: "T", Spring: "S", Lost: "nowhere", Second: "S C" };
    const draft = await imported(triangle(stations, { T: [9, 0], S: [9, 9] }, "B>T S>C A>X"));
    expect(distancesIn(draft)).toEqual({ Out: [3, 9], Second: [7, 5] });
    expect(draft.warnings.slice(0, 5)).toEqual([
      'edges with an end that the file lacks are left out: "A>X"',
      'station "Second" is put on "C", as its first node is cut off',
      'station "Trap" has no way back to "In"; it is left out',
      'station "Spring" cannot be reached from "In"; it is left out',
      'station "Lost" is on no node of the layout; it is left out',
    ]);
  });

  it("parks robots on parking places, then dead ends, then chargers", async () => {
    const stations = { In: "A", Out: "B", Charger_1: "Q", "Parking 1": "P", "Spark plugs": "C" };
    const nodes = { D: [-1, 0], Q: [0, -2], P: [0, -9] };
    const { plant, yaml } = await imported(triangle(stations, nodes, "A>D D>A A>Q Q>A A>P P>A"));
    expect(plant.robots.map(({ parking }) => parking)).toEqual(["P", "D", "Q"]);
    expect(plant.stations.map(({ id }) => id)).toEqual(["Out", "Spark plugs"]);
    expect(plant.chargers).toEqual([{ id: "Charger_1", node: "Q" }]);
    expect(yaml).toContain("parking: D } # ASSUMED: id, speed, parking");
  });

  it("parks robots off the ways that loads take, and on no charger that is the only station", async () => {
    const { plant } = await imported(triangle({ In: "A", Charger: "B" }, { D: [-5, 0] }, "C>D D>A"));
    expect(plant.robots.map(({ parking }) => parking)).toEqual(["D", undefined, undefined]);
    expect(plant.stations.map(({ id }) => id)).toEqual(["Charger"]);
  });

  it("keeps speed limits, which nominal times heed", async () => {
    const layout = triangle();
    for (const [index, edge] of layout.edges.entries()) {
      edge.vehicleTypeEdgeProperties = [{ vehicleTypeId: "T", maxSpeed: index === 0 ? 0.5 : 1 }];
    }
    const { plant, warnings } = await imported(layout);
    expect(modelOf(parsePlant(plant)).nominal.out(0, 0, 0)).toBe(6);
    expect(warnings.join()).not.toContain("limit");
  });

  it.each(["007", "1e3", "true", "null", "a: b, c", "# x", '"q"', "*a", " padded ", "搬运"])(
    "reads back as it was written, with a place named %j",
    async (name) => {
      const layout = triangle({ [name]: "A", Out: "B" });
      layout.stations[1].stationName = "two\nlines\u2028here";
      const text = JSON.stringify({ layouts: [layout] }).replaceAll('"C"', JSON.stringify(name));
      const { plant, yaml } = await imported(text, { loading: [name] });
      expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
      expect(plant.loadingStations[0].id).toBe(name);
    },
  );
});

describe("an import is refused", () => {
  const misplaced = triangle();
  misplaced.nodes[1].nodePosition.x = "3,5";
  it.each([
    ["at,station\n0,S1", "layout: is not a layout: it is neither LIF"],
    ['{"name": "x"}', "layout: is not a layout: it is JSON, but lacks the list `layouts`"],
    ["```json\n{}\n```", "remove the ``` lines"],
    [JSON.stringify({ layouts: [triangle()] }).replace('"x":3', '"x":NaN'), 'x: must be a number, not "NaN"'],
    ['{"origins": []}', "layout: is LIF 2"],
    ['{"layouts": []}', "layout: holds no nodes"],
    ['{"layouts": [\n{"a": 1 "b": 2}]}', "layout:2:9: is not valid JSON: comma expected"],
    ['{"layouts": [{', "is not valid JSON: it ends too early"],
    ["[".repeat(100_000), "is nested deeper than the limit"],
    [`{"layouts": [{"nodes": [${"{},".repeat(120_001)}`, "layout:1:24: has a list of more than 120,000 entries"],
    [misplaced, 'layouts[0].nodes[1].nodePosition.x: must be a number, not "3,5"'],
    [triangle(undefined, { far: [1e12, 0] }), 'layout: node "far": x: must be at most'],
    [triangle({ Inn: "A", Out: "B" }), '--loading: unknown station "In"; did you mean "Inn"?'],
    [triangle({ In: "A" }), "has no station to deliver to besides the loading stations"],
    [triangle({ In: "S", Out: "B" }, { S: [9, 9] }, "S>A"), 'no station to deliver to: "Out" has no way back to "In"'],
  ])("with its reason (%#)", async (content, reason) => {
    expect(await refusal(imported(content))).toContain(reason);
  });
});

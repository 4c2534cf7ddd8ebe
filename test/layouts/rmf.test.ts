import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { LIMITS } from "../../src/adapters/files/limits.ts";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { refusal, save } from "../files/scratch.ts";
import { distancesIn, imported, triangle, withAll, withBatteries } from "./sites.ts";

const TYPES = { string: 1, number: 3, boolean: 4 };
const typed = (parameters = {}) =>
  Object.fromEntries(Object.entries(parameters).map(([key, value]) => [key, [TYPES[typeof value], value]]));
const vertex = (x, y, name = "", parameters = undefined) => [x, y, 0, name, ...(parameters ? [typed(parameters)] : [])];
const lane = (from, to, parameters = {}) => [from, to, typed({ bidirectional: true, graph_idx: 0, ...parameters })];

/** In pixels of 5 cm: a corridor of 20 m from In to Out, with a charger and a parking spot beside its middle. */
function level(changes = {}) {
  return {
    vertices: [
      vertex(0, 0, "wall"),
      vertex(100, 100, "In", { pickup_dispenser: "tap", is_charger: false }),
      vertex(300, 100),
      vertex(500, 100, "Out", { dropoff_ingestor: "sink" }),
      vertex(300, 40, "Plug", { is_charger: true, is_parking_spot: true, spawn_robot_name: "tiny" }),
      vertex(300, 160, "Bay", { is_parking_spot: true }),
    ],
    lanes: [lane(1, 2), lane(2, 3), lane(2, 4), lane(2, 5)],
    // The mean of 0.04 and 0.06.
    measurements: [lane(1, 2, { distance: 8 }), lane(1, 3, { distance: 24 })],
    ...changes,
  };
}
const building = (levels = { L1: level() }, more = {}) => stringify({ name: "site", ...more, levels });
const withLanes = (...lanes) => building({ L1: level({ lanes }) });
const nodeIn = ({ plant }, name) => plant.layout.nodes.find(({ id }) => id === name);

describe("an Open-RMF building", () => {
  it("gives the vertices on lanes in metres, with its stations, robots, chargers and parking places", async () => {
    const { plant, yaml } = await withAll(building());
    expect(plant.layout.nodes.map(({ id, x, y, map }) => [id, x, y, map])).toEqual([
      ["In", 5, -5, "L1"],
      ["v2", 15, -5, "L1"],
      ["Out", 25, -5, "L1"],
      ["Plug", 15, -2, "L1"],
      ["Bay", 15, -8, "L1"],
    ]);
    expect(plant).toMatchObject({
      stations: [{ id: "In" }, { id: "Out" }],
      robots: [{ id: "tiny", parking: "Plug" }],
      chargers: [{ id: "Plug", node: "Plug" }],
      parkingPlaces: ["Bay"],
    });
    expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
    expect(withBatteries(plant).robots).toHaveLength(1);
  });

  it("keeps its lanes' directions, speed limits and orientations, and makes zones of mutex groups", async () => {
    const { plant } = await withAll(
      withLanes(
        lane(1, 2, { speed_limit: 0.5, orientation: "backward", mutex: "" }),
        lane(2, 3, { bidirectional: false, speed_limit: 0, mutex: "gate" }),
        [3, 1, {}],
      ),
    );
    expect(plant.layout.edges).toEqual([
      { from: "In", to: "v2", maxSpeed: 0.5, orientation: Math.PI },
      { from: "v2", to: "In", maxSpeed: 0.5, orientation: 0 },
      { from: "v2", to: "Out" },
      { from: "Out", to: "In" },
    ]);
    expect(plant.traffic.zones).toEqual([{ id: "gate", nodes: ["v2", "Out"] }]);
  });

  it("leaves a robot on its charger, though the lane to it is in a mutex group", async () => {
    const { plant } = await withAll(
      withLanes(lane(1, 2), lane(2, 3), lane(2, 4, { mutex: "bays" }), lane(2, 5, { mutex: "bays" })),
    );
    expect(plant.traffic.zones).toEqual([{ id: "bays", nodes: ["v2"] }]);
    expect(plant).toMatchObject({ robots: [{ parking: "Plug" }], parkingPlaces: ["Bay"] });
  });

  it("names what is marked for robots but lies on no lane", async () => {
    const flaw = "stations, chargers, parking places and robots that are on no lane are left out";
    const { warnings } = await withAll(withLanes(lane(1, 2), lane(2, 3), lane(2, 5, { graph_idx: 1 })));
    expect(warnings).toContain(`${flaw}: "Plug"`);
    const vertices = [
      [0, 0, { name: "In" }],
      [9, 0, { name: "Out" }],
      [4, 4, { name: "Tap", pickup_dispenser: "tap" }],
      [4, 8, { is_charger: true }],
      [4, 9, { is_charger: false }],
    ];
    const graph = await withAll(building({ L1: { vertices, lanes: [lane(0, 1)] } }));
    expect(graph.warnings).toContain(`${flaw}: "Tap", "v3"`);
  });

  it("keeps the spelling of names, and tells apart those that clash", async () => {
    const text = building().replace("- Out", "- 007").replace("- Plug", "- v2").replace("- Bay", "- In");
    const { plant, warnings } = await withAll(text);
    expect(plant.layout.nodes.map(({ id }) => id)).toEqual(["In", "v2 (2)", "007", "v2", "In (5)"]);
    expect(warnings).toContain('vertices that repeat a name are renamed: "In (5)"');
  });

  it("gives one level and one graph, and names the others", async () => {
    const lanes = [lane(1, 3), ...level().lanes.map(([from, to]) => lane(from, to, { graph_idx: 2 }))];
    const text = building(
      { Roof: level({ lanes: [] }), L1: level({ lanes }), L2: level() },
      { reference_level_name: "L1" },
    );
    expect((await withAll(text)).warnings.slice(0, 2)).toEqual([
      'only level "L1" is imported; --level chooses another: "L2"',
      "only graph 2 is imported; --graph chooses another: 0 (1 lane)",
    ]);
    expect((await withAll(text, { graph: 0 })).plant.layout.nodes).toHaveLength(2);
    expect(nodeIn(await withAll(text, { level: "L2" }), "In").map).toBe("L2");
    expect(await refusal(withAll(text, { level: "L7" }))).toContain('--level: unknown level "L7"');
    expect(await refusal(withAll(text, { level: "Roof" }))).toContain('"Roof" has no lanes; these have: "L1", "L2"');
    expect(await refusal(withAll(text, { graph: 1 }))).toContain("has no graph 1, but only 0 (1 lane), 2 (4 lanes)");
  });

  it("fits a level to the reference by its fiducials, whatever its own measurements say", async () => {
    const turned = ([x, y, ...rest]) => [900 - 2 * y, 2 * x + 30, ...rest];
    const fiducials = [
      [0, 0, "a"],
      [400, 0, "b"],
      [0, 300, "c"],
    ];
    const upper = level({ vertices: level().vertices.map(turned), fiducials: fiducials.map(turned).reverse() });
    const draft = await withAll(building({ L1: level({ fiducials }), L2: upper }), { level: "L2" });
    expect(nodeIn(draft, "Plug")).toMatchObject({ x: 15, y: -2 });
  });

  it.each([
    ["cartesian_meters", [3, 4], [6, 8], 5],
    // A thousandth of a degree at 60° north is 55.8 m of longitude and 111.4 m of latitude.
    ["wgs84", [10, 60], [10.001, 60.001], 124.6],
    // The equator is 256 units and 40,075 km long.
    ["web_mercator", [128, -128], [128.001, -128], 156.5],
  ])("may be in %s", async (coordinate_system, start, end, metres) => {
    const levels = { L1: { vertices: [vertex(...start, "In"), vertex(...end, "Out")], lanes: [lane(0, 1)] } };
    expect(distancesIn(await imported(building(levels, { coordinate_system }))).Out[0]).toBeCloseTo(metres, 1);
  });

  it("names its doors, docks and unknown parameters, and keeps robots out of its lifts", async () => {
    const more = [
      vertex(400, 50),
      vertex(400, 150),
      vertex(500, 200),
      vertex(100, 200, "Dock", { dock_name: "d1", merge_radius: 0.2 }),
    ];
    const L1 = level({
      vertices: [...level().vertices, ...more],
      lanes: [...level().lanes, lane(3, 8), lane(1, 9)],
      doors: [lane(6, 7, { name: "fire door" })],
    });
    const lifts = { Goods: { x: 510, y: 210, yaw: 0, width: 2, depth: 2, level_doors: { L1: ["front"] } } };
    const draft = await withAll(building({ L1 }, { lifts }));
    expect(nodeIn(draft, "v8")).toBeUndefined();
    for (const name of ["Goods", "fire door", "d1", "merge_radius"])
      expect(draft.warnings.join()).toContain(`: "${name}"`);
  });

  it.each([
    [withLanes(lane(1, 6)), /layout:\d+:\d+: levels.L1.lanes\[0\]: ends on vertex 6, but the level has 6/],
    [withLanes("1-2"), /lanes\[0\]: must be a list such as/],
    [withLanes(lane(1, 2, { speed_limit: "slow" })), /speed_limit: must be a number, not "slow"/],
    [withLanes(), /layout: has no lanes on any level/],
    [building({ L1: level({ measurements: [] }) }), /levels.L1: has no measurement, so its pixels/],
    [building(undefined, { reference_level_name: "B1" }), /reference_level_name: unknown level "B1"/],
    [building(undefined, { coordinate_system: "wgs84" }), /vertices\[1\]: is no place on earth/],
    ["levels:\n  L1: {vertices: [[0, 0", /is not valid YAML/],
    ['{"format_version": "0.1", "levels": {}}', /site editor; export its nav graphs/],
    ["image: map.pgm\nresolution: 0.05\n", /is an occupancy map/],
    ["stations: []\nrobots: []\n", /is a plant file already/],
  ])("is refused with its reason (%#)", async (text, reason) => {
    expect(await refusal(withAll(text))).toMatch(reason);
  });

  it("is refused unread where it is too large for YAML", async () => {
    expect(await refusal(withAll(`levels: ${"[".repeat(LIMITS.layoutYamlBytes)}`))).toContain(
      "larger than the limit of 4 MB",
    );
  });

  it("is not taken for a plant", async () => {
    expect(await refusal(readPlant(save("site.building.yaml", building())))).toContain("tropifleet import");
  });
});

describe("an Open-RMF nav graph", () => {
  const graph = {
    building_name: "site",
    levels: {
      L1: {
        vertices: [
          [0, 0, { name: "In" }],
          [3, 0, { name: "Out", mutex: "desk" }],
          [3, 4, { name: "Passage", is_passthrough_point: true }],
          [0, -2, { name: "", is_charger: true }],
          [9, 9, { name: "", lift: "Goods" }],
        ],
        lanes: [
          [0, 1, { speed_limit: 0.4, door_name: "gate" }],
          [1, 2, { orientation_constraint: "backward" }],
          [2, 0, { is_bidirectional: false }],
          [0, 3, {}],
          [3, 0],
          [2, 4, {}],
        ],
      },
    },
  };

  it.each([stringify, JSON.stringify])("is in metres, with one-way lanes (%#)", async (write) => {
    expect(distancesIn(await imported(write(graph)))).toEqual({ Out: [3, 9] });
    const { plant, warnings } = await withAll(write(graph));
    expect(plant.layout.edges.slice(0, 2)).toMatchObject([{ maxSpeed: 0.4 }, { orientation: Math.PI }]);
    expect(plant).toMatchObject({ chargers: [{ node: "v3" }], traffic: { zones: [{ id: "desk", nodes: ["Out"] }] } });
    expect(plant.robots.map(({ parking }) => parking)).toEqual(["v3"]);
    expect(warnings.join()).toMatch(/lifts .*"Goods".*doors .*"gate"/);
  });

  it("takes no --graph, as LIF takes no --level", async () => {
    expect(await refusal(imported(stringify(graph), { graph: 0 }))).toContain(
      "--graph: only Open-RMF's building files",
    );
    expect(await refusal(imported(triangle(), { level: "L1" }))).toContain("--level: only Open-RMF's files");
  });
});

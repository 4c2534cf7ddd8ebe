import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { save } from "../files/scratch.ts";
import { corridor, imported, lifLayout, parkingIn, withAll } from "./sites.ts";

/** A corridor in openTCS, with the parking positions P and Q and the dead end R beside B. */
function model(more) {
  const points = { A: [0, 0], B: [10, 0], C: [20, 0], P: [10, 4], Q: [10, -5], R: [16, 6] };
  const point = ([name, [x, y]]) =>
    `<point name="${name}" positionX="${x}000" positionY="${y}000" type="${"PQ".includes(name) ? "PARK" : "HALT"}_POSITION"/>`;
  const path = (name) =>
    `<path name="${name}" sourcePoint="${name[0]}" destinationPoint="${name[1]}" length="9000" maxReverseVelocity="900"/>`;
  return `<model>${Object.entries(points).map(point).join("")}${["AB", "BC", "BP", "BQ", "BR"].map(path).join("")}
    <location name="In"><link point="A"/></location><location name="Out"><link point="C"/></location>${more}</model>`;
}

const TWO = '<vehicle name="V1"/><vehicle name="V2"/>';
const block = (name, members, type = "SINGLE_VEHICLE_ONLY") =>
  `<block name="${name}" type="${type}">${members.map((member) => `<member name="${member}"/>`).join("")}</block>`;

describe("an import with a number of robots", () => {
  it("writes one entry with every parking place, so that only its count has to change", async () => {
    const { plant } = await withAll(model(""), { robots: 1 });
    expect(plant.robots).toEqual([{ id: "R", count: 1, speed: 1 }]);
    expect(plant.parkingPlaces.toSorted()).toEqual(["P", "Q"]);
    expect(parsePlant({ ...plant, robots: [{ id: "R", count: 2, speed: 1 }] }).robots).toHaveLength(2);
  });

  it("marks the places that it guesses, and leaves out the robots that find none", async () => {
    const { plant, yaml, warnings } = await withAll(model(""), { robots: 5 });
    expect(plant.robots[0].count).toBe(3);
    expect(yaml).toContain('# ASSUMED: speed, parking on "R"');
    expect(warnings.join()).toContain('left out: "R4", "R5"');
  });

  it("replaces the map's vehicles, at the speed of the slowest", async () => {
    const vehicles = '<vehicle name="V1" maxVelocity="1500"/><vehicle name="V2" maxVelocity="700"/>';
    const { plant, warnings } = await withAll(model(vehicles), { robots: 2 });
    expect(plant.robots).toEqual([{ id: "R", count: 2, speed: 0.7 }]);
    expect(warnings.join()).toContain('replaces the map\'s own vehicles: "V1", "V2"');
  });
});

describe("the clearance of an import", () => {
  const boxed = (name, box) => `<vehicle name="${name}"><boundingBox ${box}/></vehicle>`;

  it.each([
    [1, TWO],
    [1.42, '<vehicle name="V1" length="1000"/>'],
    [1.5, boxed("V1", 'length="800" width="600"') + boxed("V2", 'length="1600" width="1200"')],
    [2, boxed("V1", 'length="1000" width="1200" referenceOffsetX="-300"')],
  ])("is %d m for %s", async (clearance, vehicles) => {
    expect((await withAll(model(vehicles))).plant.traffic).toEqual({ clearance });
  });

  it("is marked where it is assumed", async () => {
    expect((await withAll(model(TWO))).yaml).toContain("clearance: 1 # ASSUMED");
    expect((await withAll(model(TWO), { clearance: 0 })).yaml).toContain("clearance: 0\n");
  });

  it("is never lowered to make room, but a warning names one that would do", async () => {
    const layout = corridor({ P: [10, 0.8], Q: [10, -0.8], R: [20, 0.8] }, "B-P B-Q C-R");
    const { plant, warnings } = await withAll(layout);
    expect([plant.traffic.clearance, plant.robots.length]).toEqual([1, 1]);
    expect(warnings.join()).toMatch(/left out: "R2", "R3"; .* give --clearance 0.75 /);
    expect((await withAll(layout, { clearance: 0.75 })).plant.robots).toHaveLength(3);
  });
});

describe("parking under traffic control", () => {
  it("passes over the file's place in a corridor, and says so", async () => {
    const draft = await withAll(
      corridor({ P: [0, 4], Q: [0, -5], R: [20, 4] }, "A-P A-Q C-R", { "Parking 1": "B", "Parking 2": "Q" }),
    );
    expect(parkingIn(draft)).toEqual(["Q", "P", "R"]);
    expect(draft.warnings.at(-1)).toMatch(/are not used: "B"$/);
  });

  it("lists the file's other places for further robots, as far as they pass", async () => {
    const nodes = { P: [0, 4], Q: [0, -5], R: [20, 4], S: [20, -5], T: [20, -9] };
    const places = Object.fromEntries(Object.keys(nodes).map((node) => [`Parking ${node}`, node]));
    const { plant, yaml, warnings } = await withAll(corridor(nodes, "A-P A-Q C-R C-S S-T", places));
    expect(plant.parkingPlaces).toEqual(["S"]);
    expect(warnings.at(-1)).toMatch(/are not used: "T"$/);
    expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
    expect(parsePlant({ ...plant, robots: [...plant.robots, { id: "R4", speed: 1 }] }).robots[3].parking).toBe("S");
  });

  it("moves a vehicle whose own place does not pass", async () => {
    const naming = (name, node) =>
      `<vehicle name="${name}"><property name="tcs:assignedParkingPosition" value="${node}"/></vehicle>`;
    const draft = await withAll(model(naming("V1", "B") + naming("V2", "P")));
    expect(parkingIn(draft)).toEqual(["Q", "P"]);
    expect(draft.warnings).toEqual([expect.stringContaining('park elsewhere: "V1" on "Q", not "B"')]);
  });

  it("gives up a place that shuts off several", async () => {
    const yard = { G: [10, 4], P: [6, 8], Q: [10, 8], R: [14, 8] };
    const draft = await withAll(corridor(yard, "B-G G-P G-Q G-R", { Parking: "G" }));
    expect(parkingIn(draft).sort()).toEqual(["P", "Q", "R"]);
  });

  it("passes over a place that would shut a charger off", async () => {
    const nodes = { P: [10, 4], Q: [10.5, 4], R: [0, 4], S: [20, 4] };
    const stations = { "Parking 1": "P", "Parking 2": "R", "Parking 3": "S", Charger: "Q" };
    const draft = await withAll(corridor(nodes, "B-P B-Q A-R C-S", stations));
    expect(parkingIn(draft)).toEqual(["R", "S"]);
    expect(draft.plant.chargers).toEqual([{ id: "Charger", node: "Q" }]);
  });

  it("keeps one robot, on a station, where the layout has nothing else", async () => {
    const draft = await withAll(lifLayout({ A: [0, 0], B: [9, 0] }, "A>B B>A", { In: "A", Out: "B" }));
    expect(parkingIn(draft)).toEqual(["A"]);
    expect(draft.warnings).toEqual([
      expect.stringMatching(/left out: "R2", "R3"; add parking places beside the lanes$/),
    ]);
    expect(simulate({ plant: draft.plant, orders: [{ at: 0, from: "Out", station: "In" }] }).trips).toHaveLength(1);
  });
});

describe("openTCS's blocks", () => {
  it("become zones of their points, the ends of their paths and the points of their locations", async () => {
    const { plant, yaml, warnings } = await withAll(model(TWO + block("007", ["R", "AB", "Out"]) + block("None", [])));
    expect(plant.traffic.zones).toEqual([{ id: "007", nodes: ["R", "A", "B", "C"] }]);
    expect(warnings).toEqual([]);
    expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
  });

  it("count in the choice of parking places", async () => {
    expect(parkingIn(await withAll(model(TWO + block("Bays", ["P", "Q"]))))).toEqual(["P", "R"]);
  });

  it("are kept with a warning where they say more than a zone can, or name what is not there", async () => {
    const blocks = block("Aisle", ["AB"], "SAME_DIRECTION_ONLY") + block("Aisle", ["C", "Gone"]);
    const { plant, warnings } = await withAll(model(TWO + blocks));
    expect(plant.traffic.zones.map(({ id }) => id)).toEqual(["Aisle", "Aisle (2)"]);
    expect(warnings).toEqual([
      expect.stringContaining('(SAME_DIRECTION_ONLY) hold one robot at a time: "Aisle"'),
      'members of blocks that the file lacks are left out: "Gone"',
    ]);
  });

  it("are read from the old editor's files, with the vehicles' lengths", async () => {
    const element = (type, keys) =>
      `<element xsi:type="${type}">${Object.entries(keys).map(([key, value]) => `<property><key>${key}</key><value>${value}</value></property>`)}</element>`;
    const elements = [
      ...["A", "B"].map((Name, index) => element("point", { Name, modelXPosition: index * 9000, modelYPosition: 0 })),
      element("path", { Name: "AB", startComponent: "A", endComponent: "B", maxReverseVelocity: 500 }),
      element("block", { Name: "Aisle", blockElements: "<string>AB</string>" }),
      element("vehicle", { Name: "V1", Length: "500.0" }),
    ];
    const { plant } = await withAll(`<model>${elements.join("")}</model>`, { stations: ["A", "B"] });
    expect(plant.traffic).toEqual({ clearance: 0.71, zones: [{ id: "Aisle", nodes: ["A", "B"] }] });
  });

  it("are only named under --loading, however flawed", async () => {
    const blocks = `<block/>${block("Aisle", ["AB", "Gone"], "SAME_DIRECTION_ONLY")}`;
    const { plant, warnings } = await imported(model(TWO + blocks));
    expect(plant).toEqual((await imported(model(TWO))).plant);
    expect(warnings).toEqual([expect.stringMatching(/^zones need traffic control.*: "Aisle"$/)]);
  });
});

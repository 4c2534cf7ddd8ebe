import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hallOf, poseAlong, waypointsOf } from "../../src/drawing/hall.ts";
import { Graph } from "../../src/model/layout/graph.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { anyPlant, simplePlant } from "../helpers/scenarios.ts";
import { ringPlant } from "../layouts/ring.ts";
import { battery, corridor, machines, withChargers } from "../web/plants.ts";

const hallFor = (plant) => hallOf(modelOf(parsePlant(plant)));
const apart = (first, second) => Math.hypot(first.x - second.x, first.y - second.y);
const lengthOf = (way) => way.slice(1).reduce((sum, point, index) => sum + apart(point, way[index]), 0);
const pairs = (way) => way.map(({ x, y }) => [x, y]);

function expectNoOverlap({ loadingStations, stations, robots, chargers, spacing, bounds }) {
  const discs = [
    ...[...loadingStations, ...stations].map((place) => ({ ...place, radius: 0.35 * spacing })),
    ...[...robots, ...chargers].map((robot) => ({ ...robot, radius: 0.2 * spacing })),
  ];
  const overlapping = discs.filter((disc, index) =>
    discs.slice(0, index).some((other) => !(apart(disc, other) > disc.radius + other.radius)),
  );
  expect(overlapping).toEqual([]);
  expect(discs.every(({ x, y }) => x > bounds.minX && x < bounds.maxX && y > bounds.minY && y < bounds.maxY)).toBe(
    true,
  );
}

describe("the hall of a plant with distances alone", () => {
  it("draws each of the paper's ways as long as it is", () => {
    const hall = hallFor(paperPlant);
    for (const { id, distance } of paperPlant.stations) {
      expect(lengthOf(waypointsOf(hall, { robot: "R1", from: "L1", station: id }).out)).toBeCloseTo(distance);
    }
  });

  it("has no overlaps, and legs that join up", () => {
    fc.assert(
      fc.property(anyPlant, (plant) => {
        const hall = hallFor(plant);
        expectNoOverlap(hall);
        const [robot, from, station] = [hall.robots.at(-1), hall.loadingStations.at(-1), hall.stations.at(-1)];
        const { approach, out, back } = waypointsOf(hall, { robot: robot.id, from: from.id, station: station.id });
        const ends = [approach, out, back].flatMap((way) => [way[0], way.at(-1)]);
        expect(pairs(ends)).toEqual(pairs([robot, from, from, station, station, robot]));
      }),
    );
  });

  it("stays small for 50 stations and 100 robots", () => {
    const distances = Array.from({ length: 50 }, (_, index) => 20 + ((index * 7) % 40));
    const hall = hallFor(simplePlant({ distances, speeds: Array(100).fill(1) }));
    expectNoOverlap(hall);
    expect(JSON.stringify(hall).length).toBeLessThan(40_000);
  });
});

describe("the hall of a plant whose stations load too", () => {
  it("has each place once, about as far from the others as the plant file says", () => {
    const model = modelOf(parsePlant(machines));
    const hall = hallOf(model);
    expect([...hall.loadingStations, ...hall.stations].map(({ id }) => id)).toEqual(model.stations.ids);
    for (const [index, { distance = {} }] of machines.stations.entries()) {
      for (const [other, metres] of Object.entries(distance)) {
        const drawn = apart(hall.points[index], hall.points[model.stations.indexOf(other)]);
        expect(Math.abs(drawn / metres - 1)).toBeLessThan(0.15);
      }
    }
  });

  it("has no overlaps, and lanes between all places, with any distances or positions", () => {
    const place = fc.record({ distance: fc.nat(200), x: fc.nat(9), y: fc.nat(9) });
    fc.assert(
      fc.property(fc.array(place, { minLength: 2, maxLength: 50, size: "max" }), fc.boolean(), (places, isPlaced) => {
        const stations = places.map(({ distance, x, y }, id) => ({
          ...{ id: `M${id}`, loadTime: 1, unloadTime: 1 },
          ...(isPlaced ? { position: { x: 10 * x, y: 10 * y } } : { distance }),
        }));
        const hall = hallFor({ returnHome: false, stations, robots: [{ id: "R", count: 5, speed: 1 }] });
        expectNoOverlap(hall);
        const metres = new Graph(hall.points.length, hall.lanes).metresFrom(hall.stations[0].point);
        expect(hall.stations.filter(({ point }) => metres[point] === Infinity)).toEqual([]);
      }),
      { numRuns: 40 },
    );
  });
});

describe("the hall of a plant with positions", () => {
  it("keeps those given, and finds room for the other places", () => {
    const plant = simplePlant({ distances: [30, 30, 30, 0], speeds: [1, 1, 1] });
    plant.stations[1].position = { x: 4, y: 30 };
    const hall = hallFor(plant);
    expect(hall.stations[1]).toMatchObject({ x: 4, y: 30 });
    expectNoOverlap(hall);
  });
});

describe("the hall of a plant with a layout", () => {
  it("follows the edges, after a trip through JSON too", () => {
    const hall = JSON.parse(JSON.stringify(hallFor(ringPlant())));
    const { approach, out, back } = waypointsOf(hall, { robot: "R2", from: "L1", station: "S2" });
    const text = (way) => pairs(way).join(" ");
    expect([approach, out, back].map(text)).toEqual(["-3,4 0,0", "0,0 10,0 10,10", "10,10 0,10 -3,4"]);
    expect(hall.lanes.map(({ oneWay }) => oneWay)).toEqual(Array(6).fill(true));
  });

  it("gives robots that share a place a spot each", () => {
    const robots = ["P", "P", "P", undefined, undefined].map((parking, id) => ({ id, speed: 1, parking }));
    expectNoOverlap(hallFor(ringPlant({ robots })));
  });

  it("draws stations that share a node apart, and leads robots to the node", () => {
    const hall = hallFor(ringPlant({ stations: ["A", "B", "B"].map((node, id) => ({ id, node, unloadTime: 5 })) }));
    expectNoOverlap(hall);
    expect(waypointsOf(hall, { robot: "R1", from: "L1", station: "2" }).out.at(-1)).toEqual({ x: 10, y: 0 });
  });

  it("draws floors side by side", () => {
    const plant = ringPlant();
    for (const node of plant.layout.nodes) node.map = "ground";
    Object.assign(plant.layout.nodes[2], { x: 10, y: 0, map: "upper" });
    const [below, above] = hallFor(plant).stations;
    expect(above.x).toBeGreaterThan(below.x);
  });
});

describe("a pose along a leg", () => {
  it("moves evenly, and stops at the ends", () => {
    const way = [0, 0, 10].map((y, index) => ({ x: index === 0 ? 0 : 30, y }));
    expect(poseAlong(way, 0.5)).toEqual({ x: 20, y: 0, heading: 0 });
    expect(poseAlong(way, 2)).toEqual({ x: 30, y: 10, heading: Math.PI / 2 });
    expect(poseAlong(way.slice(0, 1), 0.5)).toEqual({ x: 0, y: 0, heading: 0 });
  });
});

describe("a charger", () => {
  const onCorridor = (...nodes) => ({
    ...corridor,
    robots: [{ ...corridor.robots[0], battery: battery(100) }],
    chargers: nodes.map((node, index) => ({ id: `C${index}`, node })),
  });

  it("has room of its own beside a station, or beside another charger", () => {
    const hall = hallFor(withChargers([50, 50, 50], { a: "L1", b: "L1", c: "S1", d: "S2", e: "S2" }));
    expectNoOverlap(hall);
    expect(apart(hall.chargers[2], hall.stations[0])).toBeLessThan(2 * hall.spacing);
    expectNoOverlap(hallFor(onCorridor("n10", "n4", "n4")));
  });

  it("is on its node where that is free, or is a parking place", () => {
    expect(pairs(hallFor(onCorridor("n0", "n26")).chargers)).toEqual([
      [0, 0],
      [26, 0],
    ]);
  });
});

describe("the lanes of a layout", () => {
  /** A one-way loop of 100 m by `gap`, with a node every `step` metres and a station at each end. */
  function loop(gap, step) {
    const count = 100 / step + 1;
    const nodes = Array.from({ length: 2 * count }, (_, index) =>
      index < count
        ? { id: `n${index}`, x: index * step, y: 0 }
        : { id: `n${index}`, x: (2 * count - 1 - index) * step, y: gap },
    );
    const edges = nodes.map(({ id }, index) => ({ from: id, to: nodes[(index + 1) % nodes.length].id }));
    return hallFor({
      loadingStations: [{ id: "L", node: "n0", loadTime: 1 }],
      stations: [{ id: "S", node: `n${count}`, unloadTime: 1 }],
      robots: [{ id: "R", speed: 1 }],
      layout: { nodes, edges },
    });
  }

  it.each([0.8, 2, 5])("leave more floor than lane between two that run %f m apart", (gap) => {
    expect(loop(gap, 20).laneWidth).toBeLessThan(gap / 2);
    expect(loop(gap, 20).laneWidth).toBeGreaterThan(gap / 4);
  });

  it("are no narrower for having many nodes", () => {
    expect(loop(5, 0.5).laneWidth).toBeCloseTo(loop(5, 20).laneWidth);
  });
});

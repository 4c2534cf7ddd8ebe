import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Graph } from "../../src/model/layout/graph.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { loadsOnTheSpot, newRobot } from "../../src/model/robot.ts";
import { POLICY_NAMES } from "../../src/policies/policies.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { ringPlant } from "./ring.ts";

describe("a plant with a layout", () => {
  const model = modelOf(parsePlant(ringPlant()));

  it("times a robot's legs from and to where it waits", () => {
    const { approach, out, back } = model.nominal;
    expect([approach(0, 0), out(0, 0, 0), back(0, 0)]).toEqual([0, 10, 30]);
    expect([approach(1, 0), out(1, 0, 0), back(1, 0)]).toEqual([2.5, 5, 14]);
    expect(model.distances.retreat).toEqual([[0], [38]]);
    expect(["R1", "R2"].map((robot) => loadsOnTheSpot(model, newRobot(robot), "L1"))).toEqual([true, false]);
  });

  it("gives routes as nodes and edges", () => {
    const { nodes, edges, length } = model.layout.route("P", "C");
    expect(nodes.map(({ id }) => id)).toEqual(["P", "A", "B", "C"]);
    expect(edges.map(({ id }) => id)).toEqual(["P-A", "A-B", "east"]);
    expect(length).toBe(25);
    expect(model.layout.route("A", "A")).toMatchObject({ nodes: [{ id: "A" }], edges: [], length: 0 });
  });

  it("keeps the ways that it found, but not for other places", () => {
    expect(modelOf(model.plant).ways[1].to(0)).toBe(model.ways[1].to(0));
    const moved = { ...model.plant, robots: [{ id: "R1", speed: 1, parking: "D" }] };
    expect(modelOf(moved).nominal.approach(0, 0)).toBe(10);
  });

  it.each(POLICY_NAMES)("lets %s deliver every order with parked robots", (policy) => {
    const robots = ["P", "D"].map((parking) => ({ id: parking, speed: 1, parking }));
    const { trips } = simulate(
      { plant: ringPlant({ robots }), orders: { generate: "poisson", count: 8, interval: 10 } },
      { policy },
    );
    expect(trips).toHaveLength(8);
    for (const { robot, at, loadStart, station, delivered, returned } of trips) {
      expect(loadStart).toBeGreaterThanOrEqual(at + { P: 5, D: 10 }[robot] - 1e-9);
      expect(returned - delivered).toBeCloseTo({ P: 18, D: 10 }[robot] + { S1: 10, S2: 0 }[station]);
    }
  });

  it("takes a stated distance that agrees with it, and drives the layout's own", () => {
    const stations = [{ id: "S1", node: "B", unloadTime: 5, distance: { L1: { out: 10.004, back: 30 } } }];
    expect(modelOf(parsePlant(ringPlant({ stations }))).distances.out).toEqual([[10]]);
  });

  it.each([
    [({ stations }) => (stations[1].node = "CC"), 'stations[1].node: unknown node "CC"'],
    [({ stations }) => delete stations[1].node, "stations[1].node: is missing"],
    [({ robots }) => (robots[1].parking = "Q"), 'robots[1].parking: unknown node "Q"'],
    [({ layout }) => (layout.edges[2].to = "Z"), 'layout.edges[2].to: unknown node "Z"'],
    [({ layout }) => (layout.nodes[3].id = "A"), 'layout.nodes[3].id: the ID "A" is repeated'],
    [({ layout }) => (layout.edges[2].id = "east"), 'layout.edges[2].id: the ID "east" is repeated'],
    [({ layout }) => layout.edges.shift(), 'stations[0].node: no way leads from loading station "L1" to "B"'],
    [({ layout }) => layout.edges.pop(), 'robots[1].parking: no way leads from "P" back to loading station "L1"'],
    [(plant) => delete plant.layout, "loadingStations[0].node: names a node, but the plant has no `layout`"],
    [
      ({ stations }) => (stations[0].distance = 10),
      `stations[0].distance: says 10 m back to "L1", but the layout's shortest way is 30 m`,
    ],
  ])("is refused with the place and the cause (%#)", (spoil, message) => {
    const plant = ringPlant();
    spoil(plant);
    expect(() => parsePlant(plant)).toThrow(message);
  });
});

it("shortest ways agree with the Floyd–Warshall method", () => {
  const nodes = [0, 1, 2, 3, 4, 5];
  const arc = fc.record({ from: fc.nat(5), to: fc.nat(5), length: fc.nat(9) });
  fc.assert(
    fc.property(fc.array(arc, { maxLength: 20, size: "max" }), (arcs) => {
      const least = nodes.map((from) => nodes.map((to) => (from === to ? 0 : Infinity)));
      for (const { from, to, length } of arcs) least[from][to] = Math.min(least[from][to], length);
      const pairs = nodes.flatMap((from) => nodes.map((to) => [from, to]));
      for (const via of nodes) {
        for (const [from, to] of pairs) least[from][to] = Math.min(least[from][to], least[from][via] + least[via][to]);
      }
      const graph = new Graph(nodes.length, arcs);
      for (const [from, to] of pairs) {
        const driven = graph.way(from, to)?.reduce((sum, index) => sum + arcs[index].length, 0) ?? Infinity;
        expect([graph.metresFrom(from)[to], graph.metresTo(to)[from], driven]).toEqual(Array(3).fill(least[from][to]));
      }
    }),
  );
});

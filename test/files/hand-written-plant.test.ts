import { describe, expect, it } from "vitest";
import { parsePlant } from "../../src/model/plant-checks.ts";

const plantWith = (edges, mill = { unloadTime: 5 }) => ({
  loadingStations: [{ id: "Store", node: "a", loadTime: 5 }],
  stations: [{ id: "Mill", node: "b", ...mill }],
  robots: [{ id: "R1", speed: 1 }],
  layout: { nodes: ["a", "b"].map((id, index) => ({ id, x: 10 * index, y: 0 })), edges },
});
const LANE = { from: "a", to: "b", twoWay: true };

describe("a two-way edge", () => {
  it("is the same as two edges, of which the first keeps its ID", () => {
    const limits = { length: 12, maxSpeed: 0.5 };
    const plant = parsePlant(plantWith([{ id: "aisle", ...LANE, ...limits }]));
    expect(plant.layout.edges).toStrictEqual([
      { id: "aisle", from: "a", to: "b", ...limits },
      { from: "b", to: "a", ...limits },
    ]);
    expect(parsePlant(plant)).toEqual(plant);
  });

  it.each([
    ["is suggested where no way leads back", [{ ...LANE, twoWay: false }], "one-way unless it has `twoWay: true`"],
    ["cannot have an orientation", [{ ...LANE, orientation: 1 }], "edges[0].twoWay: cannot go with `orientation`"],
    ["cannot have its way back listed too", [LANE, { from: "b", to: "a" }], "already listed, as edges[1]"],
    ["has its faults named where it was written", [LANE, { ...LANE, to: "x" }], 'edges[1].to: unknown node "x"'],
    ["counts twice towards the limit", Array(30_001).fill(LANE), "at most 60000 entries"],
  ])("%s", (_, edges, message) => {
    expect(() => parsePlant(plantWith(edges))).toThrow(message);
  });
});

it("a station that only loads is told where it belongs", () => {
  expect(() => parsePlant(plantWith([LANE], { loadTime: 5 }))).toThrow(
    "stations[0].unloadTime: is missing; a place that only loads belongs under `loadingStations`",
  );
  expect(() => parsePlant(plantWith([LANE], { unloadTime: -1 }))).toThrow("must be at least 0, not -1");
});

import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { refusal, save } from "../files/scratch.ts";
import { distancesIn, imported, parkingIn, withAll, withBatteries } from "./sites.ts";

const point = (id, x, y, more = {}) => ({
  properties: { id, ...more },
  geometry: { type: "Point", coordinates: [x, y] },
});
const line = (startid, endid, more = {}) => ({
  properties: { id: 100 + 10 * startid + endid, startid, endid, ...more },
  geometry: { type: "MultiLineString" },
});
const spur = (from, id, x, y, more = {}) => [point(id, x, y, more), line(from, id), line(id, from)];
const graphOf = (...features) => JSON.stringify({ type: "FeatureCollection", features });

/** A one-way triangle with sides of 3, 4 and 5 m. */
const RING = [point(0, 0, 0), point(1, 3, 0), point(2, 3, 4), line(0, 1), line(1, 2), line(2, 0)];
const SPURS = [...spur(0, 3, -2, 0), ...spur(1, 4, 5, 0), ...spur(2, 5, 3, 6), ...spur(1, 6, 3, -2)];
const idsOf = (entries) => entries.map(({ id }) => id);

describe("a Nav2 route graph", () => {
  it("has one-way lines between numbered nodes, which may be named as stations", async () => {
    expect(distancesIn(await imported(graphOf(...RING), { loading: ["0"], stations: ["1"] }))).toEqual({ 1: [3, 9] });
    expect(idsOf((await withAll(graphOf(...RING, ...SPURS), { stations: ["3", "2"] })).plant.stations)).toEqual([
      "3",
      "2",
    ]);
  });

  it("otherwise makes a station of every node that the robots do not need", async () => {
    const draft = await withAll(graphOf(point(9, 20, 20), line(9, 0), ...RING, ...SPURS));
    expect(parkingIn(draft).sort()).toEqual(["3", "4", "5"]);
    expect(idsOf(draft.plant.stations)).toEqual(["0", "1", "2", "6"]);
    expect(draft.warnings).toEqual([expect.stringContaining("makes stations of 4 of its 8 nodes")]);
    const plant = await readPlant(save("plant.yaml", draft.yaml));
    expect(plant).toEqual(parsePlant(draft.plant));
    expect(simulate({ plant, orders: [{ at: 0, from: "6", station: "0" }] }).trips).toHaveLength(1);
  });

  it("keeps one robot on a bare ring", async () => {
    const { plant } = await withAll(graphOf(...RING));
    expect([plant.stations.length, plant.robots.length]).toEqual([3, 1]);
  });

  it("tells chargers and parking places by a node's class", async () => {
    const [charger, bay] = ["charging_station", "parking"].map((kind) => ({ metadata: { class: kind } }));
    const draft = await withAll(graphOf(...RING, ...SPURS, ...spur(0, 7, 0, -2, charger), ...spur(2, 8, 5, 4, bay)));
    expect(withBatteries(draft.plant).chargers).toEqual([{ id: "7", node: "7" }]);
    expect(parkingIn(draft)).toContain("8");
    expect(idsOf(draft.plant.stations)).not.toContain("7");
  });

  it.each([
    [{ abs_speed_limit: 0.6 }, 0.6],
    [{ speed_limit: 40 }, 0.4],
    [{ speed_limit: 0.85 }, 0.85],
    [{ speed_limit: 100 }, undefined],
    [{ speed_limit: 0, abs_speed_limit: 0 }, undefined],
  ])("takes the speed limit %j as %s m/s", async (metadata, maxSpeed) => {
    expect((await withAll(graphOf(line(1, 0, { metadata }), ...RING))).plant.layout.edges[0].maxSpeed).toBe(maxSpeed);
  });

  it.each([
    [line(1, 0, { operations: { first: { type: "open_door" } } }), /not run: "open_door on 110"/],
    [line(1, 0, { cost: 9, metadata: { penalty: 2 } }), /not kept: "cost", "penalty"/],
    [line(1, 0, { id: 101 }), /repeat an ID .*"101"/],
    [line(1, 7), /an end that the file lacks .*"117"/],
    [point(2, 3, 5), /only the last is kept.*"2"/],
    [{ geometry: { type: "Polygon" } }, /left out: "Polygon"/],
  ])("names what it drops (%#)", async (feature, warning) => {
    expect((await withAll(graphOf(...RING, feature))).warnings[0]).toMatch(warning);
  });

  it.each([
    [graphOf(point(0, 0, 0)), "layout: is GeoJSON, but no Nav2 route graph"],
    [graphOf(...RING, point(undefined, 1, 1)), "features[6].properties.id: is missing"],
    [graphOf(...RING, point(7, "east", 1)), 'features[6].geometry.coordinates[0]: must be a number, not "east"'],
    [graphOf(...RING.slice(0, -1)), "has no two nodes that lanes join both ways"],
  ])("is refused with its reason (%#)", async (text, reason) => {
    expect(await refusal(withAll(text))).toContain(reason);
  });
});

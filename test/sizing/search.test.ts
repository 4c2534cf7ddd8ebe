import { describe, expect, it } from "vitest";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { robotsNamed, scenarioWith, VariedFleet } from "../../src/sizing/fleet.ts";
import { searchSizes } from "../../src/sizing/search.ts";
import { twoRooms } from "./sized.ts";

/** `p95Of` gives null for a size that is overloaded. */
async function search(p95Of, { start = 1, max = undefined, room = 999 } = {}) {
  const fleet = { least: 1, othersCount: 0, roomFor: (size) => Math.min(size, room) };
  const found = await searchSizes({ fleet, start, max, target: 100 }, async (robots) => {
    const p95 = p95Of(robots);
    const meets = p95 !== null && p95 <= 100;
    return { robots, p95, meets, overloaded: p95 === null, deliveredPerHour: robots, p95Interval: null };
  });
  return { ...found, tried: found.sizes.map(({ robots }) => robots) };
}

describe("the search", () => {
  it("finds the only size that meets the target, between worse ones", async () => {
    const found = await search((robots) => [null, 300, 120, 130, 99, 140, 400][robots - 1] ?? null);
    expect(found).toMatchObject({ robots: 5, tried: [1, 2, 3, 4, 5] });
  });

  it("strides over overloaded sizes, and comes back for those that it has skipped", async () => {
    for (let least = 41; least < 70; least++) {
      const { robots, tried } = await search((size) => (size < least - 1 ? null : size < least ? 150 : 90), {
        start: 30,
      });
      expect(robots).toBe(least);
      expect(tried).toContain(least - 1);
      expect(tried.length).toBeLessThan(17);
    }
  });

  it("goes below its start if that meets the target", async () => {
    expect(await search((robots) => (robots < 7 ? 200 : 90), { start: 9 })).toMatchObject({
      robots: 7,
      tried: [6, 7, 8, 9],
    });
  });

  it("ends where more robots no longer help, unless it is told to go on", async () => {
    const p95Of = (robots) => (robots === 12 ? 99 : Math.max(200, 600 / robots));
    expect(await search(p95Of)).toMatchObject({ robots: null, stoppedBy: "no-gain", tried: [1, 2, 3, 4, 5, 6] });
    expect(await search(p95Of, { room: 4 })).toMatchObject({ stoppedBy: "no-gain" });
    expect(await search(p95Of, { room: 3 })).toMatchObject({ stoppedBy: "parking" });
    expect(await search(p95Of, { max: 2 })).toMatchObject({ stoppedBy: "max" });
    expect(await search(p95Of, { max: 20 })).toMatchObject({ robots: 12 });
  });
});

describe("a varied fleet", () => {
  const listed = {
    ...twoRooms({ metres: 6 }),
    robots: [
      { id: "AGV-01", speed: 1, parking: "w2bay", vda5050: { serialNumber: "a" } },
      { id: "Fork", speed: 0.5, type: "forklift", parking: "w3bay" },
      { id: "AGV-02", speed: 1, parking: "e2bay", vda5050: { serialNumber: "b" } },
    ],
    parkingPlaces: ["mid", "e3bay", "e4bay"],
  };
  const fleetOf = (name, rest = {}) => {
    const scenario = parseScenario({ plant: listed, orders: [], ...rest });
    const fleet = new VariedFleet(scenario, robotsNamed(scenario.plant, name), 0);
    const at = (size) => parseScenario(scenarioWith(scenario, fleet.variantOf(fleet.roomFor(size))));
    return { fleet, at, parkedAt: (size) => at(size).plant.robots.map(({ id, parking }) => `${id} ${parking}`) };
  };

  it("grows from robots that are listed one by one, and passes over a place that would block a lane", () => {
    const { fleet, parkedAt } = fleetOf("AGV-01");
    expect(parkedAt(1)).toEqual(["AGV-01 w2bay", "Fork w3bay"]);
    expect(parkedAt(9)).toEqual(["AGV-01 w2bay", "Fork w3bay", "AGV-02 e2bay", "AGV-3 e3bay", "AGV-4 e4bay"]);
    expect(fleet.noRoom).toMatch(/only 4 of these robots, as its other places do not fit.*mid/);
  });

  it("keeps a robot that an order needs, and drops the faults of those that it leaves out", () => {
    const orders = [{ at: 0, from: "West", station: "East", onlyRobot: "AGV-02" }];
    const { at } = fleetOf("AGV-01", { orders, faults: [{ kind: "slowdown", robot: "AGV-01", factor: 0.5 }] });
    expect(at(1)).toMatchObject({ plant: { robots: [{ id: "Fork" }, { id: "AGV-02" }] }, faults: [] });
    expect(at(2).faults).toHaveLength(1);
  });

  it("is named by a robot or by its type, and must be if there are several kinds", () => {
    expect(fleetOf("forklift").fleet.membersOf(1)).toEqual(["Fork"]);
    expect(() => fleetOf(undefined)).toThrow("the plant has 2 kinds of robot; choose one of AGV-01, Fork");
    expect(() => fleetOf("Frok")).toThrow('did you mean "Fork"?');
  });
});

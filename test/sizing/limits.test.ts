import { describe, expect, it } from "vitest";
import { flowsOf, sized, twoRooms } from "./sized.ts";

const QUICK = { runs: 1, policy: "fifo" };
const bothWays = (hours, perHour) =>
  flowsOf(hours, { from: "West", station: "East", perHour }, { from: "East", station: "West", perHour });
const fan = ({ loadTime = 2, unloadTime = 2, ...rest } = {}) => ({
  loadingStations: [{ id: "Dock", loadTime }],
  stations: [
    { id: "Press", distance: 30, unloadTime },
    { id: "Saw", distance: 30, unloadTime: 2 },
  ],
  robots: [{ id: "R", count: 2, speed: 1 }],
  ...rest,
});
const toBoth = (hours, perHour) => flowsOf(hours, { station: "Press", perHour }, { station: "Saw", perHour });

describe("when more robots no longer help, size names", () => {
  it("a loading station that is overloaded, though the policy lets no robot queue there", async () => {
    const { robots, limit, sizes, words } = await sized(
      { plant: fan({ loadTime: 60 }), orders: toBoth(2, 50) },
      { ...QUICK, p95: 300 },
    );
    expect({ robots, limit }).toMatchObject({ robots: null, limit: { kind: "station", station: "Dock" } });
    expect(sizes.at(-1).deliveredPerHour).toBeCloseTo(60, -1);
    expect(words).toMatch(
      /more robots no longer help\. Every size is overloaded.*The limit is station Dock: in use (99|100)%/,
    );
  });

  it("a station that keeps up, but whose queue is too long", async () => {
    const { limit, sizes } = await sized(
      { plant: fan({ unloadTime: 60 }), orders: toBoth(2, 42) },
      { ...QUICK, p95: 120 },
    );
    expect(limit).toMatchObject({ kind: "station", station: "Press" });
    expect(sizes.at(-1).overloaded).toBe(false);
  });

  it("a single lane", async () => {
    const { limit, words } = await sized(
      { plant: twoRooms({ metres: 80 }), orders: bothWays(0.4, 90) },
      { runs: 1, p95: 200 },
    );
    expect(limit).toMatchObject({ kind: "lane", nodes: ["e0", "mid", "w0"] });
    expect(words).toContain("The limit is the lane between e0 and w0");
  });

  it("a slow station in the same hall, and not the lane in which its queue stands", async () => {
    const plant = twoRooms({ metres: 6, handling: [2, 45] });
    const { limit } = await sized({ plant, orders: bothWays(0.4, 90) }, { runs: 1, p95: 200 });
    expect(limit).toMatchObject({ kind: "station", station: "East" });
  });

  it.each(["planned", "thresholds"])("a charger, with %s charging", async (charging) => {
    const robots = [{ id: "R", count: 2, speed: 1, battery: { range: 1000, chargeTime: 1500, charge: 30 } }];
    const plant = fan({ robots, chargers: [{ id: "C1", node: "Dock" }] });
    const { limit, words } = await sized({ plant, orders: toBoth(2, 50) }, { ...QUICK, charging, p95: 200 });
    expect(limit).toMatchObject({ kind: "charger", chargers: ["C1"] });
    expect(words).toContain("The limit is charger C1");
  });

  it("robots of another kind", async () => {
    const robots = [
      { id: "Fork", speed: 0.5, carries: ["pallet"] },
      { id: "T", count: 2, speed: 1, carries: ["box"] },
    ];
    const orders = flowsOf(
      2,
      { station: "Press", perHour: 40, load: "pallet" },
      { station: "Saw", perHour: 20, load: "box" },
    );
    const scenario = { plant: fan({ robots }), orders };
    const { limit } = await sized(scenario, { ...QUICK, robot: "T", p95: 300 });
    expect(limit).toEqual({ kind: "robots", robots: ["Fork"] });
    expect((await sized(scenario, { ...QUICK, robot: "Fork", p95: 300 })).words).toMatch(
      /robots like Fork, beside the plant's 2 others/,
    );
  });

  it("the trips themselves, without calling any fleet overloaded", async () => {
    const { limit, sizes } = await sized({ plant: fan(), orders: toBoth(2, 10) }, { ...QUICK, p95: 5 });
    expect(limit).toMatchObject({ kind: "travel", from: "Dock", seconds: 34 });
    expect(sizes.filter(({ overloaded }) => overloaded)).toEqual([]);
  });
});

describe("size", () => {
  it("says when parking places run out while more robots still help", async () => {
    const plant = { ...twoRooms({ metres: 6 }), parkingPlaces: ["w2bay", "e2bay"] };
    const { robots, stoppedBy, limit, words } = await sized(
      { plant, orders: bothWays(0.5, 150) },
      { runs: 1, p95: 60 },
    );
    expect({ robots, stoppedBy, limit }).toEqual({ robots: null, stoppedBy: "parking", limit: null });
    expect(words).toContain("The plant has parking places for only 2 of these robots. To try more, list more nodes");
  });

  it("finds the least fleet for each number of chargers", async () => {
    const robots = [{ id: "R", count: 2, speed: 1, battery: { range: 1000, chargeTime: 1500, charge: 30 } }];
    const chargers = ["C1", "C2", "C3"].map((id) => ({ id, node: "Dock" }));
    const scenario = { plant: fan({ robots, chargers }), orders: toBoth(2, 40) };
    const { searches } = await sized(scenario, { ...QUICK, p95: 400, chargers: [1, 3] });
    expect(searches).toMatchObject([
      { chargers: 3, robots: expect.any(Number) },
      { chargers: 1, robots: null, limit: { chargers: ["C1"] } },
    ]);
  });

  it("lets no undelivered order flatter a size, and says why the run stood still", async () => {
    // One battery is good for 14 trips, each of them quick, and there is no charger.
    const plant = fan({ robots: [{ id: "R", count: 1, speed: 1, battery: { range: 1100, chargeTime: 100 } }] });
    const orders = Array.from({ length: 20 }, (_, index) => ({ at: 100 * index, station: "Saw" }));
    const { robots, of } = await sized({ plant, orders }, { policy: "fifo", p95: 60 });
    expect(of(1)).toMatchObject({ meets: false, overloaded: true, p95: null, mean: null, runs: 1 });
    expect(of(1).stall).toMatch(/charge/);
    expect(robots).toBe(2);
  });

  it("gives up an overloaded run long before its last order", async () => {
    const { sizes } = await sized({ plant: fan(), orders: toBoth(24, 100) }, { ...QUICK, p95: 100, max: 1 });
    expect(sizes).toMatchObject([{ robots: 1, overloaded: true }]);
    expect(sizes[0].seconds / sizes[0].runs).toBeLessThan(4 * 3600);
  });

  it("tries no vast fleet for a demand that a station could never handle", async () => {
    const scenario = { plant: fan({ loadTime: 8 }), orders: toBoth(0.1, 5000) };
    const { limit, sizes } = await sized(scenario, { ...QUICK, p95: 100 });
    expect(limit).toMatchObject({ kind: "station", station: "Dock" });
    // A round trip takes 70 s, so nine robots keep the dock busy.
    expect(sizes.at(-1).robots).toBeLessThan(15);
  });

  it("counts the hours of a shift in which no order comes", async () => {
    const orders = flowsOf(4, { station: "Saw", perHour: [0, 10, 0, 0] });
    const size = (await sized({ plant: fan(), orders }, { ...QUICK, p95: 900 })).of(1);
    expect(size.deliveredPerHour).toBeCloseTo(size.orders / 4, 9);
    expect(size.utilisation).toBeCloseTo((size.orders * 64) / (4 * 3600), 9);
    expect(size.time.idle).toBeCloseTo(1 - size.utilisation, 9);
  });

  it("does not take a batch that is placed at once for an overload", async () => {
    const orders = Array.from({ length: 100 }, () => ({ at: 0, station: "Saw" }));
    // Two robots take turns at trips of 64 s, and the 95th order is the 48th of one of them.
    const { robots, of } = await sized({ plant: fan(), orders }, { policy: "fifo", p95: 3100 });
    expect(robots).toBe(2);
    expect(of(2).p95).toBe(47 * 64 + 34);
  });
});

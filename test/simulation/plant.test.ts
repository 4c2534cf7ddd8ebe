import { describe, expect, it } from "vitest";
import { plan, simulate } from "../../src/index.ts";
import { mean } from "../../src/support/statistics.ts";
import { simplePlant } from "../helpers/scenarios.ts";

const ordersAt = (...times) => times.map((at) => ({ at, station: "S1" }));
const run = (scenario, options) =>
  simulate({ plant: simplePlant(), ...scenario }, { policy: "fifo", ...options }).trips;
const timesOf = (trips) => trips.map(({ loadStart, delivered, returned }) => [loadStart, delivered, returned]);

describe("faults", () => {
  it("a slowdown holds for both legs of the trips that start loading in its period", () => {
    const faults = [{ kind: "slowdown", robot: "R1", factor: 0.5, from: 10, until: 101 }];
    expect(timesOf(run({ orders: ordersAt(0, 100, 300), faults }))).toEqual([
      [0, 40, 70],
      [100, 170, 230],
      [300, 340, 370],
    ]);
  });

  it("an obstacle counts the plant's trips from 1, and lengthens only its own route", () => {
    const plant = simplePlant({ distances: [30, 30] });
    const orders = [...ordersAt(0, 100), { at: 300, station: "S2" }];
    const faults = [{ kind: "obstacle", station: "S1", factor: 2, fromTrip: 2 }];
    expect(timesOf(run({ plant, orders, faults }))).toEqual([
      [0, 40, 70],
      [100, 170, 230],
      [300, 340, 370],
    ]);
  });

  it.each([
    ["docked", 0, [100, 140, 170]],
    ["loading", 2, [0, 140, 170]],
    ["driving out", 20, [0, 140, 170]],
    ["unloading", 37, [0, 140, 170]],
    ["driving home", 50, [0, 40, 170]],
  ])("a stop holds a robot that is %s", (_where, from, expected) => {
    const faults = [{ kind: "stop", robot: "R1", from, until: from + 100 }];
    expect(timesOf(run({ orders: ordersAt(0), faults }))).toEqual([expected]);
  });

  it("stops that overlap hold a robot until the last one ends", () => {
    const faults = [10, 50].map((from) => ({ kind: "stop", robot: "R1", from, until: from + 60 }));
    expect(timesOf(run({ orders: ordersAt(0), faults }))).toEqual([[0, 140, 170]]);
  });

  it("a robot that is silently stopped at its dock gets an order, but does not shut the loading station", () => {
    const faults = [{ kind: "stop", robot: "R1", from: 0, until: 500 }];
    const trips = run({ plant: simplePlant({ speeds: [2, 1] }), orders: ordersAt(1, 1), faults });
    expect(trips.map(({ robot, loadStart }) => [robot, loadStart])).toEqual([
      ["R1", 500],
      ["R2", 6],
    ]);
  });

  it("a robot that reports its stop gets no order", () => {
    const faults = [{ kind: "stop", robot: "R1", from: 0, until: 500, reported: true }];
    expect(run({ plant: simplePlant({ speeds: [2, 1] }), orders: ordersAt(1), faults })[0].robot).toBe("R2");
  });
});

it.each([
  ["arrival", [160, 45]],
  ["dispatch", [160, 165]],
])("with stationOrder %s, a robot that overtakes another delivers at %j", (stationOrder, expected) => {
  const faults = [{ kind: "slowdown", robot: "R1", factor: 0.2 }];
  const trips = run({ plant: simplePlant({ speeds: [1, 1] }), orders: ordersAt(0, 0), faults, stationOrder });
  expect(trips.map(({ delivered }) => delivered)).toEqual(expected);
});

it("travel noise keeps a leg's mean, has the spread asked for, and is the same under every policy", () => {
  const scenario = { orders: { generate: "periodic", count: 4000, interval: 200 }, travelNoise: 0.1 };
  const legsUnder = (policy) => run(scenario, { policy }).map(({ loaded, arrived }) => (arrived - loaded) / 30);
  const legs = legsUnder("fifo");
  expect(mean(legs)).toBeCloseTo(1, 2);
  expect(Math.sqrt(mean(legs.map((leg) => (leg - 1) ** 2)))).toBeCloseTo(0.1, 2);
  expect(legsUnder("mpc-tree")).toEqual(legs);
});

it("generators give bursts at each multiple of the interval, or gaps with the interval as their mean", () => {
  const bursts = run({ orders: { generate: "periodic", count: 5, interval: 300, size: 2 } });
  expect(bursts.map(({ at }) => at)).toEqual([0, 0, 300, 300, 600]);
  const last = run({ orders: { generate: "poisson", count: 5000, interval: 100 } }).at(-1);
  expect(last.at / 5000 / 100).toBeCloseTo(1, 1);
});

it("a robot fetches from another loading station and drives straight home, in the plant as in the plan", () => {
  const plant = {
    loadingStations: [
      { id: "L1", loadTime: 5 },
      { id: "L2", loadTime: 3, distance: { L1: { out: 20, back: 50 } } },
    ],
    stations: [{ id: "S1", unloadTime: 2, distance: { L1: { out: 100, back: 8 }, L2: { out: 40, back: 60 } } }],
    robots: [{ id: "R1", speed: 2 }],
  };
  const scenario = { plant, orders: [{ at: 7, station: "S1", from: "L2" }] };
  expect(timesOf(run(scenario))).toEqual([[17, 42, 46]]);
  expect(timesOf(plan(scenario).trips)).toEqual([[17, 42, 46]]);
});

it.each([
  ["j2", 40 ** 2 + 75 ** 2],
  ["j1", 40 + 75],
  ["max", 75],
  ["makespan", 85],
])("plan finds the least %s", (cost, expected) => {
  const result = plan({ plant: simplePlant({ speeds: [1, 0.5] }), orders: ordersAt(10, 10) }, { cost });
  expect(result).toMatchObject({ cost: expected, optimal: true, lowerBound: expected });
});

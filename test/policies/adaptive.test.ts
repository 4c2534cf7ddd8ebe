import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readScenario, simulate } from "../../src/index.ts";
import { MOST_OVERTAKERS } from "../../src/policies/adaptive/horizon.ts";
import { mean } from "../../src/support/statistics.ts";
import { ROOT } from "../helpers/processes.ts";
import { rig } from "../helpers/rig.ts";
import { simplePlant } from "../helpers/scenarios.ts";

const ordersAt = (...times) => times.map((at) => ({ at, station: "S1" }));
const run = (scenario) => simulate(scenario).trips;
const choices = (scenario) => run(scenario).map(({ robot, loadStart }) => `${robot}@${loadStart}`);

it("is the default", () => {
  expect(simulate({ plant: simplePlant(), orders: ordersAt(0) }).policy).toBe("adaptive");
});

describe("waiting", () => {
  const plant = simplePlant({ speeds: [1, 0.25] });

  it("holds an order for a faster robot that is nearly back", () => {
    expect(choices({ plant, orders: ordersAt(0, 60) })).toEqual(["R1@0", "R1@70"]);
  });

  it("ends as soon as that robot is overdue", () => {
    const [, second] = run({
      plant,
      orders: ordersAt(0, 60),
      faults: [{ kind: "stop", robot: "R1", from: 65, until: 900 }],
    });
    expect(second.robot).toBe("R2");
    expect(second.loadStart).toBeLessThan(80);
  });
});

it("keeps the fast robot for the long trips that it has seen coming", () => {
  const plant = simplePlant({ speeds: [2, 1], distances: [10, 200] });
  const orders = Array.from({ length: 12 }, (_, round) => [
    { at: round * 250, station: "S1" },
    { at: round * 250 + 1, station: "S2" },
  ]).flat();
  const trips = run({ plant, orders });
  expect([trips[0].robot, trips.at(-2).robot, trips.at(-1).robot]).toEqual(["R1", "R2", "R1"]);
});

it("shares the work among equal robots, with noise too", () => {
  const trips = run({
    plant: simplePlant({ speeds: [1, 1, 1, 1] }),
    orders: { generate: "poisson", count: 200, interval: 150 },
    travelNoise: 0.1,
  });
  for (const robot of ["R1", "R2", "R3", "R4"])
    expect(trips.filter((trip) => trip.robot === robot).length).toBeGreaterThan(40);
});

it("leaves a slow robot alone, and takes it up again after a repair that nobody announced", () => {
  const faults = [{ kind: "slowdown", robot: "R1", factor: 0.1, until: 1500 }];
  const trips = run({
    plant: simplePlant({ speeds: [2, 1] }),
    orders: { generate: "periodic", count: 40, interval: 100 },
    faults,
  });
  expect(trips.filter(({ robot, at }) => robot === "R1" && at < 1500)).toHaveLength(1);
  expect(trips.slice(-10).map(({ robot }) => robot)).toEqual(Array(10).fill("R1"));
});

describe("sequence", () => {
  const plant = simplePlant({ speeds: [1, 0.5], distances: [5, 400] });

  it("lets short trips pass a long one, but no more of them than stated", () => {
    const short = Array.from({ length: 40 }, () => ({ at: 0, station: "S1" }));
    const [long, ...rest] = run({
      plant: { ...plant, robots: plant.robots.slice(0, 1) },
      orders: [{ at: 0, station: "S2" }, ...short],
    });
    expect(rest.filter(({ loadStart }) => loadStart < long.loadStart)).toHaveLength(MOST_OVERTAKERS);
  });

  it("never lets an order pass a waiting one of higher priority whose turn comes first", () => {
    const order = fc.record({ at: fc.nat(200), station: fc.constantFrom("S1", "S2"), priority: fc.nat(2) });
    fc.assert(
      fc.property(fc.array(order, { minLength: 2, maxLength: 20, size: "max" }), (listed) => {
        const orders = listed.toSorted((first, second) => first.at - second.at);
        const trips = run({ plant, orders }).map((trip, index) => ({ ...trip, ...orders[index] }));
        for (const urgent of trips) {
          const passers = trips.filter(({ loadStart }) => loadStart > urgent.at && loadStart < urgent.loadStart);
          expect(passers.filter(({ priority }) => priority < urgent.priority)).toEqual([]);
        }
      }),
    );
  });
});

it("sends no more robots to a station where they pile up, and says so", () => {
  const faults = [{ kind: "stop", robot: "R1", from: 37, until: 2000 }];
  const running = rig(simplePlant({ speeds: [1, 1, 1], distances: [30, 30] }), { policy: "adaptive", faults });
  for (const id of "AB") running.place(id);
  running.runTo(200);
  running.place("C", { priority: 1 });
  expect(running.waitingFor("C")).toBe("station S1, where robots are held up");
  const elsewhere = Array.from({ length: MOST_OVERTAKERS + 3 }, (_, index) => `D${index}`);
  for (const id of elsewhere) running.place(id, { station: "S2" });
  running.runTo(2200);
  expect(running.trips.map(({ order }) => order)).toEqual([...elsewhere, ..."ABC"]);
});

it.each(["limping-robot", "mixed-fleet", "order-bursts", "repaired-robot", "wear-and-detour", "three-docks"])(
  "beats every baseline on %s",
  async (name) => {
    const scenario = await readScenario(`${ROOT}/examples/${name}.yaml`);
    const costUnder = (policy) =>
      mean(Array.from({ length: 15 }, (_, seed) => simulate(scenario, { policy, seed }).rootJ2));
    expect(costUnder("adaptive")).toBeLessThan(Math.min(...["fifo", "nearest", "earliest-finish"].map(costUnder)));
  },
);

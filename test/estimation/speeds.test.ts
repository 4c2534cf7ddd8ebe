import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sampleFutures } from "../../src/estimation/demand.ts";
import { uncertaintyOf } from "../../src/estimation/factor.ts";
import { learnedView } from "../../src/estimation/learned-view.ts";
import { learnedTiming, modelOf, observeLeg, parsePlant, simulate, unknownSpeeds } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { rig } from "../helpers/rig.ts";
import { simplePlant } from "../helpers/scenarios.ts";

const plant = simplePlant({ speeds: [1, 1, 1], distances: [30, 30, 30] });
const model = modelOf(parsePlant(plant));

/** Every robot first drives every route at its nominal speed. Then come trips of [robot, station, out, back]. */
function after(...trips) {
  const healthy = [0, 1, 2].flatMap((robot) => [0, 1, 2].map((station) => [robot, station, 1]));
  let [speeds, now] = [unknownSpeeds(model), 0];
  for (const [robot, station, out, back = out] of [...healthy, ...trips]) {
    for (const ratio of [out, back]) {
      now += 35;
      speeds = observeLeg(model, speeds, { robot, station, nominal: 30, measured: 30 * ratio, endedAt: now });
    }
  }
  const factorOf = (robot, station, later = 0) => learnedTiming(model, speeds, now + later).back(robot, station) / 30;
  return { speeds, now, factorOf };
}

describe("the factors", () => {
  it("let one slow trip warn of the robot's other routes", () => {
    expect(after([0, 0, 3]).factorOf(0, 1)).toBeGreaterThan(2);
  });

  it("blame the robot alone once another has driven the route in time", () => {
    const { factorOf } = after([0, 0, 3], [1, 0, 1]);
    expect([factorOf(0, 2), factorOf(2, 0)]).toEqual([expect.closeTo(3, 0), 1]);
  });

  it("blame the route alone once another robot is slow there too", () => {
    const { factorOf } = after([0, 0, 3], [1, 0, 3], [2, 0, 3]);
    expect([factorOf(0, 1), factorOf(1, 1), factorOf(0, 0)]).toEqual([1, 1, expect.closeTo(3, 0)]);
  });

  it.each([
    [20, 1],
    [1, 20],
    [3, 1],
  ])("take legs of %d and %d times the nominal for a stop", (out, back) => {
    expect(after([0, 0, out, back]).factorOf(0, 0)).toBe(1);
  });

  it("grow doubtful while nothing is measured, and see a repair in one trip", () => {
    const { factorOf, speeds, now } = after([0, 0, 3], [0, 1, 3]);
    expect(factorOf(0, 2, 1000)).toBeLessThan(factorOf(0, 2) - 0.5);
    expect(factorOf(0, 2, 5000)).toBe(1);
    expect(uncertaintyOf(speeds.robots[0], now + 1000, 70)).toBeGreaterThan(
      3 * uncertaintyOf(speeds.robots[0], now, 70),
    );
    expect(after([0, 0, 3], [0, 1, 3], [0, 2, 1]).factorOf(0, 2)).toBe(1);
  });

  it("stay finite, whatever is measured", () => {
    const trip = fc.tuple(
      fc.nat(2),
      fc.nat(2),
      ...[0, 1].map(() => fc.oneof(fc.constant(1), fc.double({ min: 1e-9, max: 1e9, noNaN: true }))),
    );
    fc.assert(
      fc.property(fc.array(trip, { maxLength: 60, size: "max" }), (trips) => {
        const { speeds, factorOf } = after(...trips);
        expect([...speeds.robots, ...speeds.routes].flatMap(Object.values).every(Number.isFinite)).toBe(true);
        expect(factorOf(0, 0)).toBeGreaterThan(0);
      }),
    );
  });

  it("do not count waiting at a station, which the paper's delays do", () => {
    const faults = [{ kind: "stop", robot: "R1", from: 36, until: 136 }];
    const orders = [0, 0].map((at) => ({ at, station: "S1" }));
    const { speeds, delays } = simulate({ plant, orders, faults }, { policy: "fifo" }).estimates;
    expect(delays[1][0]).toBeCloseTo(30);
    expect(learnedTiming(model, speeds, 200).back(1, 0)).toBe(30);
  });

  it("learn the noise, and do not take it for a change", () => {
    const orders = { generate: "poisson", count: 400, interval: 40 };
    const { trips, estimates } = simulate({ plant, orders, travelNoise: 0.2 }, { policy: "fifo" });
    expect(estimates.speeds.noise).toBeCloseTo(0.2, 1);
    const timing = learnedTiming(model, estimates.speeds, trips.at(-1).returned);
    expect([0, 1, 2].map((index) => timing.back(index, index))).toEqual([30, 30, 30]);
  });

  it("take an overdue leg as evidence before it ends", () => {
    const running = rig(plant, { faults: [{ kind: "slowdown", robot: "R1", factor: 0.25 }] });
    running.place("A");
    const expectedAt = (now) => {
      running.runTo(now);
      const { robots, estimates } = running.loop.state;
      return learnedView(model, robots, estimates.speeds, now).timing.back(0, 1);
    };
    expect(expectedAt(30)).toBe(30);
    expect(expectedAt(100)).toBeGreaterThan(45);
  });
});

describe("likely futures", () => {
  const futures = (times, now) =>
    sampleFutures(
      times.map((at) => ({ at, from: 0, station: 0 })),
      { now, until: now + 130, mostOrders: 9, count: 4 },
      seededRandom(1),
    ).map((future) => future.map(({ at }) => at));

  it("keep a steady beat", () => {
    expect(futures([0, 50, 100], 120)).toEqual(Array(4).fill([150, 200, 250]));
  });

  it("expect the next burst in the pause after one", () => {
    expect(futures([0, 1, 2, 100, 101, 102], 110)).toEqual(Array(4).fill([200, 201, 202]));
  });

  it("expect nothing after a pause longer than any before", () => {
    expect(futures([0, 50, 100], 200)).toEqual([]);
  });
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { headToHead, winRate } from "../../src/study/comparison.ts";
import { UpperQuantile } from "../../src/study/upper-quantile.ts";
import { quantile, standardDeviation } from "../../src/support/statistics.ts";

describe("a paired difference", () => {
  it("has the interval of Student's own data on sleep", () => {
    const first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2].map((hours) => hours + 10);
    const second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4].map((hours) => hours + 10);
    expect(headToHead(first, second)).toEqual({
      won: 90,
      tied: 10,
      difference: expect.closeTo(-1.58, 9),
      interval: [expect.closeTo(-2.4598858, 6), expect.closeTo(-0.7001142, 6)],
    });
  });

  it.each([
    [2, 12.706205],
    [30, 2.04523],
    [500, 1.964729],
    [100_000, 1.959988],
  ])("of %i runs reaches %f standard errors to each side", (runs, t) => {
    const costs = Array.from({ length: runs }, (_, run) => 10 + (run % 2));
    const { difference, interval } = headToHead(costs, new Array(runs).fill(5));
    expect((interval[1] - difference) / (standardDeviation(costs) / Math.sqrt(runs))).toBeCloseTo(t, 5);
  });

  it("has no interval from one run", () => {
    expect(headToHead([3], [5])).toEqual({ won: 100, tied: 0, difference: -2, interval: null });
  });

  it("takes a difference in the last digits for a tie, and a small true one for a win", () => {
    expect(headToHead([0.3, 0.3], [0.1 + 0.2, 0.1 + 0.2])).toEqual({
      won: 0,
      tied: 100,
      difference: 0,
      interval: [0, 0],
    });
    expect(headToHead([300], [300.0001]).won).toBe(100);
  });
});

describe("win rates", () => {
  it("share a tied run", () => {
    const rivals = [
      [2, 1, 1, 1],
      [2, 2, 1, 1],
    ];
    expect(winRate([1, 1, 1, 2], rivals)).toBeCloseTo((100 + 50 + 100 / 3) / 4, 9);
  });

  it("add up to 100", () => {
    const costs = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 7, maxLength: 7 });
    fc.assert(
      fc.property(fc.array(costs, { minLength: 1, maxLength: 5 }), (policies) => {
        const rates = policies.map((own, position) => winRate(own, policies.toSpliced(position, 1)));
        expect(rates.reduce((sum, rate) => sum + rate)).toBeCloseTo(100, 9);
      }),
    );
  });
});

it("gives equal values no spread at all", () => {
  expect(standardDeviation(new Array(500).fill(0.1))).toBe(0);
});

it("finds the exact 95th percentile from the upper values alone", () => {
  const batch = fc.array(fc.integer({ min: 0, max: 500 }), { minLength: 1, maxLength: 80, size: "max" });
  fc.assert(
    fc.property(fc.array(batch, { minLength: 1 }), (batches) => {
      const upper = new UpperQuantile(0.95, batches.flat().length);
      for (const values of batches) upper.add(values);
      expect(upper.value()).toBe(quantile(batches.flat(), 0.95));
    }),
    { examples: [[[[7]]], [[[7], [3]]]] },
  );
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  add,
  cycleTimes,
  eigen,
  identity,
  multiplyVector,
  power,
  scalarMultiply,
  scale,
  star,
  zero,
} from "../../src/maxplus/index.ts";
import { item } from "../../src/support/item.ts";
import { seededRandom } from "../../src/support/random.ts";
import {
  anyScalar,
  circuitsOf,
  fraction,
  gap,
  graphOf,
  RUNS,
  ringOf,
  simpleWalks,
  tableOf,
  whole,
  ε,
} from "./arbitraries.ts";

const greatestMean = (circuits: { mean: number }[]) => Math.max(...circuits.map(({ mean }) => mean));

function eigenError(a: number[][]): number {
  const { value, vector } = eigen(a);
  expect(vector.some((entry) => entry !== ε)).toBe(true);
  return gap(
    multiplyVector(a, vector),
    vector.map((entry) => scalarMultiply(value, entry)),
  );
}

function bruteCycleTimes(a: number[][]): number[] {
  const circuits = circuitsOf(a);
  const walks = simpleWalks(a);
  return a.map((_, node) => {
    const upstream = new Set(walks.filter(({ to }) => to === node).map(({ from }) => from));
    return greatestMean(circuits.filter(({ from }) => upstream.has(from)));
  });
}

describe("eigen", () => {
  it("finds the greatest mean of all circuits, and a vector that satisfies the definition", () => {
    fc.assert(
      fc.property(fc.oneof(graphOf(whole), graphOf(anyScalar)), (a) => {
        expect(eigen(a).value).toBe(greatestMean(circuitsOf(a)));
        expect(eigenError(a)).toBeLessThan(1e-12);
      }),
      { numRuns: 2000 },
    );
  });

  it("is accurate to the rounding of the entries at any magnitude", () => {
    const cases = fc
      .tuple(fc.constantFrom(0, 1, -1e9, 1e15), fc.constantFrom(1e-100, 1e-6, 1, 1e9, 1e100))
      .chain(([base, spread]) =>
        fc.tuple(graphOf(fraction.map((x) => base + x * spread)), fc.constant(Math.abs(base) + spread)),
      );
    fc.assert(
      fc.property(cases, ([a, magnitude]) => {
        expect(gap([eigen(a).value], [greatestMean(circuitsOf(a))])).toBeLessThan(1e-14 * magnitude);
        expect(eigenError(a)).toBeLessThan(1e-14 * magnitude);
      }),
      { numRuns: 2000 },
    );
  });

  it("has ε in the vector only where no circuit of the greatest mean leads", () => {
    fc.assert(
      fc.property(graphOf(fc.integer({ min: 0, max: 2 })), (a) => {
        const { value, vector } = eigen(a);
        fc.pre(value !== ε);
        expect(vector.map(Number.isFinite)).toEqual(bruteCycleTimes(a).map((time) => time === value));
      }),
      RUNS,
    );
    expect(eigen(identity(3))).toEqual({ value: 0, vector: [0, 0, 0] });
  });

  it("gives ε for a matrix with no circuit", () => {
    expect(eigen(zero(2))).toEqual({ value: ε, vector: [0, 0] });
    expect(eigen(ringOf(4, ε))).toEqual({ value: ε, vector: [ε, 0] });
  });

  it("tells small circuits apart beside huge arcs", () => {
    const loops = tableOf(3, (row, column) => (row === column ? item([0.01, 0.03, 0.02], row) : ε));
    const a = add(ringOf(1e17, -1e17, -1e17), loops);
    expect(eigen(a).value).toBeCloseTo(0.03, 15);
    expect(gap(cycleTimes(a), [0.03, 0.03, 0.03])).toBeLessThan(1e-15);
  });

  it("returns the weight that all arcs share, to the last digit", () => {
    expect(eigen(ringOf(0.1, 0.1, 0.1))).toEqual({ value: 0.1, vector: [0, 0, 0] });
  });

  it.each([1, 0.01])("solves 300 nodes with a share of %d of all arcs", (density) => {
    const random = seededRandom(2);
    const a = tableOf(300, () => (random.uniform() < density ? 1e6 + 100 * random.normal() : ε));
    expect(eigenError(a)).toBeLessThan(1e-7);
    expect(() => star(scale(-eigen(a).value, a))).not.toThrow();
  });

  it("solves one circuit of 500 nodes", () => {
    const a = ringOf(...Array.from({ length: 500 }, (_, index) => index / 10));
    expect(eigen(a).value).toBeCloseTo(24.95, 12);
    expect(eigenError(a)).toBeLessThan(1e-9);
  });
});

describe("cycle times", () => {
  it("are the greatest means of the circuits upstream", () => {
    fc.assert(
      fc.property(graphOf(anyScalar), (a) => {
        expect(cycleTimes(a)).toEqual(bruteCycleTimes(a));
      }),
      { numRuns: 2000 },
    );
  });

  it("are the growth of the state per step in the long run", () => {
    const steps = 1e9;
    fc.assert(
      fc.property(graphOf(whole), (a) => {
        const start = a.map((_, node) => node);
        const growth = multiplyVector(power(a, steps), start).map((entry) => entry / steps);
        expect(gap(cycleTimes(a), growth)).toBeLessThan(1e-6);
      }),
      RUNS,
    );
  });
});

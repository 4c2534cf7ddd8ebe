import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { add, multiply, multiplyVector, residuate, residuateVector } from "../../src/maxplus/index.ts";
import { anyScalar, fraction, gap, matrixOf, RUNS, size, ε } from "./arbitraries.ts";

const atMost = (a: number[][], b: number[][]) => gap(add(a, b).flat(), b.flat()) === 0;
const problemsOf = (entry: fc.Arbitrary<number>) =>
  fc
    .tuple(size, size, size)
    .chain(([n, m, p]) => fc.record({ a: matrixOf(entry, n, m), x: matrixOf(entry, m, p), b: matrixOf(entry, n, p) }));

describe("residuation", () => {
  it("gives a solution in which no entry can be raised", () => {
    fc.assert(
      fc.property(problemsOf(anyScalar), ({ a, b }) => {
        const x = residuate(a, b);
        expect(atMost(multiply(a, x), b)).toBe(true);
        for (const [i, row] of x.entries()) {
          for (const [j, entry] of row.entries()) {
            const raised = x.with(i, row.with(j, entry === ε ? -1000 : entry + 0.5));
            expect(atMost(multiply(a, raised), b)).toBe(entry === Infinity);
          }
        }
      }),
      RUNS,
    );
  });

  it("solves A ⊗ X = B wherever that has a solution", () => {
    fc.assert(
      fc.property(problemsOf(anyScalar), ({ a, x }) => {
        const greatest = residuate(a, multiply(a, x));
        expect(multiply(a, greatest)).toEqual(multiply(a, x));
        expect(atMost(x, greatest)).toBe(true);
      }),
      RUNS,
    );
  });

  it("never passes B by a rounding error", () => {
    const entry = fc.oneof(fraction, fc.double({ noNaN: true }));
    fc.assert(
      fc.property(problemsOf(entry), ({ a, b }) => atMost(multiply(a, residuate(a, b)), b)),
      RUNS,
    );
    expect(0.3 + (0.9 - 0.3)).toBeGreaterThan(0.9);
    expect(residuate([[0.3]], [[0.9]])).toEqual([[0.6]]);
  });

  it.each([
    [ε, ε, Infinity],
    [ε, 1, Infinity],
    [ε, Infinity, Infinity],
    [1, ε, ε],
    [1, 1, 0],
    [1, Infinity, Infinity],
    [Infinity, ε, ε],
    [Infinity, 1, ε],
    [Infinity, Infinity, Infinity],
  ])("finds the greatest x with %d ⊗ x ≤ %d to be %d", (a, b, x) => {
    expect(residuate([[a]], [[b]])).toEqual([[x]]);
    expect(residuateVector([[a]], [b])).toEqual([x]);
  });

  it("gives the latest starts that meet deadlines, which can be fed back in", () => {
    const a = [
      [2, 5, ε],
      [3, 3, ε],
    ];
    expect(residuateVector(a, [10, 10])).toEqual([7, 5, Infinity]);
    expect(multiplyVector(a, [7, 5, Infinity])).toEqual([10, 10]);
  });
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  add,
  cascade,
  identity,
  multiply,
  multiplyVector,
  power,
  scalarAdd,
  scalarMultiply,
  scalarPower,
  scale,
  zero,
} from "../../src/maxplus/index.ts";
import { anyScalar, graphOf, matrixOf, RUNS, size, vectorOf, ε } from "./arbitraries.ts";

const matrix = (rows: number, columns: number) => matrixOf(anyScalar, rows, columns);
const unsigned = (a: number[][]) => a.map((row) => row.map((entry) => entry + 0));
/** A and A2 of one shape, B and B2 that can follow them in a product, and C that can follow those. */
const factors = fc
  .tuple(size, size, size, size)
  .chain(([n, m, p, q]) =>
    fc.record({ a: matrix(n, m), a2: matrix(n, m), b: matrix(m, p), b2: matrix(m, p), c: matrix(p, q) }),
  );

describe("scalars", () => {
  it("form a commutative, idempotent semiring, +Infinity included", () => {
    fc.assert(
      fc.property(anyScalar, anyScalar, anyScalar, (a, b, c) => {
        for (const operation of [scalarAdd, scalarMultiply]) {
          expect(operation(a, b)).toBe(operation(b, a));
          expect(operation(operation(a, b), c)).toBe(operation(a, operation(b, c)));
        }
        expect(scalarMultiply(a, scalarAdd(b, c))).toBe(scalarAdd(scalarMultiply(a, b), scalarMultiply(a, c)));
        expect([scalarAdd(a, a), scalarAdd(a, ε), scalarMultiply(a, 0)]).toEqual([a + 0, a + 0, a + 0]);
        expect(scalarMultiply(a, ε)).toBe(ε);
      }),
      RUNS,
    );
  });

  it("add by maximum and multiply by sum", () => {
    expect([scalarAdd(3, 5), scalarMultiply(3, 5), scalarMultiply(Infinity, ε)]).toEqual([5, 8, ε]);
  });

  it.each([
    [3, 4, 12],
    [3, 0.5, 1.5],
    [0, -1, 0],
    [ε, 0, 0],
    [Infinity, 0, 0],
    [ε, 2, ε],
    [ε, -1, Infinity],
  ])("raise %d to the power %d as %d", (base, exponent, result) => {
    expect(scalarPower(base, exponent)).toBe(result);
  });
});

describe("matrices", () => {
  it("add associatively, commutatively and idempotently, with the zero matrix neutral", () => {
    const triples = fc.tuple(size, size).chain(([n, m]) => fc.tuple(matrix(n, m), matrix(n, m), matrix(n, m)));
    fc.assert(
      fc.property(triples, ([a, b, c]) => {
        expect(add(add(a, b), c)).toEqual(add(a, add(b, c)));
        expect(add(a, b)).toEqual(add(b, a));
        expect(add(a, a)).toEqual(unsigned(a));
        expect(add(a, zero(a.length, a[0]?.length))).toEqual(unsigned(a));
      }),
      RUNS,
    );
  });

  it("multiply associatively and distribute over sums on both sides", () => {
    fc.assert(
      fc.property(factors, ({ a, a2, b, b2, c }) => {
        expect(multiply(multiply(a, b), c)).toEqual(multiply(a, multiply(b, c)));
        expect(multiply(a, add(b, b2))).toEqual(add(multiply(a, b), multiply(a, b2)));
        expect(multiply(add(a, a2), b)).toEqual(add(multiply(a, b), multiply(a2, b)));
      }),
      RUNS,
    );
  });

  it("are kept by the identity and absorbed by the zero matrix", () => {
    fc.assert(
      fc.property(factors, ({ a, b }) => {
        expect(multiply(identity(a.length), a)).toEqual(unsigned(a));
        expect(multiply(a, identity(b.length))).toEqual(unsigned(a));
        expect(multiply(a, zero(b.length, 2))).toEqual(zero(a.length, 2));
        expect(multiply(zero(2, a.length), a)).toEqual(zero(2, b.length));
      }),
      RUNS,
    );
  });

  it("do not commute", () => {
    const a = [
      [2, 5],
      [3, 3],
    ];
    const b = [
      [0, ε],
      [1, 4],
    ];
    expect(multiply(a, b).flat()).toEqual([6, 9, 4, 7]);
    expect(multiply(b, a).flat()).toEqual([2, 5, 7, 7]);
  });

  it("multiply a vector as they would a column, and a scalar as they would a diagonal", () => {
    const cases = fc.tuple(size, size).chain(([n, m]) => fc.tuple(matrix(n, m), vectorOf(anyScalar, m)));
    fc.assert(
      fc.property(cases, anyScalar, ([a, x], factor) => {
        const column = x.map((entry) => [entry]);
        const diagonal = zero(a.length).map((row, index) => row.with(index, factor));
        expect(multiplyVector(a, x)).toEqual(multiply(a, column).flat());
        expect(scale(factor, a)).toEqual(multiply(diagonal, a));
      }),
      RUNS,
    );
  });

  it("cascade with the first of the list on the right", () => {
    fc.assert(
      fc.property(factors, ({ a, b, c }) => {
        expect(cascade([c, b, a])).toEqual(multiply(a, multiply(b, c)));
        expect(cascade([a])).toEqual(unsigned(a));
      }),
      RUNS,
    );
  });

  it("have powers that equal repeated products", () => {
    fc.assert(
      fc.property(graphOf(anyScalar), fc.nat(20), (a, exponent) => {
        let repeated = identity(a.length);
        for (let count = 0; count < exponent; count++) repeated = multiply(repeated, a);
        expect(power(a, exponent)).toEqual(repeated);
      }),
      RUNS,
    );
  });

  it("take exponents beyond 32 bits", () => {
    expect(power([[2]], 2 ** 40 + 1)).toEqual([[2 ** 41 + 2]]);
  });
});

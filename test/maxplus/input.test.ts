import { describe, expect, it } from "vitest";
import * as maxplus from "../../src/maxplus/index.ts";
import { ε } from "./arbitraries.ts";

const { add, cascade, cycleTimes, eigen, identity, multiply, multiplyVector, plus, power } = maxplus;
const { InputError, residuate, residuateVector, scalarAdd, scalarMultiply, scalarPower, scale, star, zero } = maxplus;

/** Every place that takes a matrix, called so that a 2×2 one fits. */
const uses: [string, (a: maxplus.Matrix) => unknown[]][] = [
  ["add, left", (a) => add(a, zero(2))],
  ["add, right", (a) => add(zero(2), a)],
  ["multiply, left", (a) => multiply(a, scale(-0, identity(2)))],
  ["multiply, right", (a) => multiply(identity(2), a)],
  ["multiplyVector", (a) => multiplyVector(a, [-0, -0])],
  ["scale", (a) => scale(-0, a)],
  ["cascade, first", (a) => cascade([a])],
  ["cascade, later", (a) => cascade([identity(2), a])],
  ["power", (a) => power(a, 1)],
  ["star", star],
  ["plus", plus],
  ["residuate, left", (a) => residuate(a, identity(2))],
  ["residuate, right", (a) => residuate(identity(2), a)],
  ["residuateVector", (a) => residuateVector(a, [-0, -0])],
  ["eigen", (a) => Object.values(eigen(a))],
  ["cycleTimes", cycleTimes],
];

describe.each(uses)("%s", (_, use) => {
  it.each([
    ["[1][0]: must be a number, not NaN", [Number.NaN, 0]],
    ["[1][1]: must be a number, not null (JSON writes -Infinity as null)", [0, null]],
    ["[1][0]: must be a number, not a string", ["1", 0]],
    ["[1][0]: must be a number, not undefined", new Array(2)],
    ["[1]: has length 1, but the first row has length 2", [0]],
    ["[1]: must be an array of numbers, not 7", 7],
  ])("reports %s", (message, row) => {
    const call = () => use([[0, 0], row] as maxplus.Matrix);
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });

  it("refuses what is no array", () => {
    expect(() => use(null as never)).toThrow("must be an array of rows, not null");
  });

  it("leaves its input alone, shares no row with it, and returns no -0", () => {
    const a = Object.freeze([Object.freeze([-0, -0]), Object.freeze([ε, -0])]);
    const result = use(a);
    const arrays = [result, ...result.filter(Array.isArray)];
    expect(arrays.some(Object.isFrozen)).toBe(false);
    expect(new Set(arrays).size).toBe(arrays.length);
    expect(result.flat().some((entry) => Object.is(entry, -0))).toBe(false);
  });
});

describe("other wrong input", () => {
  it.each<[string, () => unknown]>([
    ["A ⊕ B needs equal shapes, but A is 2×3 and B is 2×2", () => add(zero(2, 3), zero(2))],
    ["a row of B for each column of A, but A is 2×3 and B is 2×2", () => multiply(zero(2, 3), zero(2))],
    ["A is 2×3 and x has length 2", () => multiplyVector(zero(2, 3), [0, 0])],
    ["x[1]: must be a number, not an array", () => multiplyVector(zero(2), [0, [0]] as never)],
    ["as many rows in A as in B, but A is 3×2 and B is 2×2", () => residuate(zero(3, 2), zero(2))],
    ["A is 3×2 and b has length 2", () => residuateVector(zero(3, 2), [0, 0])],
    ["b[0]: must be a number, not NaN", () => residuateVector(zero(1), [Number.NaN])],
    ["matrices: must be an array of at least one matrix", () => cascade([])],
    ["matrices[1]: is 2×2, but needs as many columns as", () => cascade([zero(3, 2), zero(2)])],
    ["A: must be square, not 2×3", () => power(zero(2, 3), 0)],
    ["A: must be square, not 1×0", () => star([[]])],
    ["A: must be square, not 3×2", () => eigen(zero(3, 2))],
    ["A: must be square, not 1×2", () => cycleTimes(zero(1, 2))],
    ["A: is empty", () => eigen([])],
    ["A[0][0]: must be infinite or within ±1e+300", () => eigen([[-Number.MAX_VALUE]])],
    ["exponent: must be a whole number, 0 or more, not -1", () => power(zero(2), -1)],
    ["exponent: must be a whole number, 0 or more, not 1.5", () => power(zero(2), 1.5)],
    ["exponent: must be a finite number, not Infinity", () => scalarPower(0, Infinity)],
    ["size: must be a whole number, 0 or more, not NaN", () => identity(Number.NaN)],
    ["columns: must be a whole number, 0 or more, not -2", () => zero(1, -2)],
    ["factor: must be a number, not NaN", () => scale(Number.NaN, zero(1))],
    ["a: must be a number, not NaN", () => scalarAdd(Number.NaN, 0)],
    ["b: must be a number, not NaN", () => scalarMultiply(ε, Number.NaN)],
    ["tolerance: must be a finite number, 0 or more, not -1", () => star(zero(1), { tolerance: -1 })],
  ])("is reported as %s", (message, call) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });
});

it("treats [] as the 0×0 matrix", () => {
  const results = [identity(0), add([], []), multiply([], []), power([], 3), star([]), residuate([], [])];
  expect([...results, cycleTimes([])]).toEqual([[], [], [], [], [], [], []]);
  expect(multiplyVector([[], []], [])).toEqual([ε, ε]);
});

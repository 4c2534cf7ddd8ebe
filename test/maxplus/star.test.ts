import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { add, DivergenceError, eigen, identity, multiply, plus, power, scale, star } from "../../src/maxplus/index.ts";
import { item } from "../../src/support/item.ts";
import { seededRandom } from "../../src/support/random.ts";
import { circuitsOf, fraction, gap, graphOf, RUNS, ringOf, simpleWalks, tableOf, ε } from "./arbitraries.ts";

const mostlyNegative = fc.oneof({ arbitrary: fc.integer({ min: -12, max: 3 }), weight: 20 }, fc.constant(Infinity));
const converges = (a: number[][]) => circuitsOf(a).every(({ weight }) => weight <= 0);

function divergenceOf(a: number[][]): DivergenceError {
  try {
    star(a);
  } catch (error) {
    if (error instanceof DivergenceError) return error;
    throw error;
  }
  throw new Error("The star did not diverge");
}

describe("star and plus", () => {
  it("hold the heaviest paths that brute force finds", () => {
    fc.assert(
      fc.property(graphOf(mostlyNegative).filter(converges), (a) => {
        const walks = simpleWalks(a);
        const heaviest = tableOf(a.length, (row, column) =>
          Math.max(...walks.filter(({ from, to }) => from === column && to === row).map(({ weight }) => weight)),
        );
        expect(plus(a)).toEqual(heaviest);
      }),
      RUNS,
    );
  });

  it("are the sums of the powers", () => {
    fc.assert(
      fc.property(graphOf(mostlyNegative).filter(converges), (a) => {
        expect(star(a)).toEqual(a.reduce((sum, _, k) => add(sum, power(a, k + 1)), identity(a.length)));
        expect(plus(a)).toEqual(multiply(a, star(a)));
        expect(star(star(a))).toEqual(star(a));
      }),
      RUNS,
    );
  });

  it("diverge on any positive circuit, and name it", () => {
    const diverging = graphOf(mostlyNegative).filter((a) => !converges(a));
    fc.assert(
      fc.property(diverging, (a) => {
        const { index, weight } = divergenceOf(a);
        expect(weight).toBeGreaterThan(0);
        expect(circuitsOf(a)).toContainEqual(expect.objectContaining({ from: index, weight }));
        expect(() => plus(a)).toThrow(`diverges: a circuit through index ${index} has the positive weight ${weight}`);
      }),
      RUNS,
    );
  });
});

describe("rounding in the star", () => {
  it("does not make a circuit of weight 0 diverge", () => {
    expect(item(plus(ringOf(0.1, 0.2, -0.3)), 0)[0]).toBeCloseTo(0, 15);
    expect(item(star(scale(-173 / 3, ringOf(57, 58, 58))), 1)[0]).toBeCloseTo(-2 / 3, 12);
  });

  it("does not make A - λ diverge, whatever the offset and the spread of the entries", () => {
    const magnitude = fc.constantFrom(1e-200, 1e-9, 1, 1e3, 1e9, 1e15, 1e200);
    const offset = fc.constantFrom(0, 1, -1e6, 1.7e9, 1e12, -1e15);
    const alike = fc
      .tuple(offset, magnitude)
      .chain(([base, spread]) => graphOf(fraction.map((x) => base + x * spread)));
    const mixed = graphOf(fc.tuple(fraction, magnitude).map(([x, spread]) => x * spread));
    fc.assert(
      fc.property(fc.oneof(alike, mixed), (a) => {
        const { value } = eigen(a);
        fc.pre(value !== ε);
        expect(star(scale(-value, a)).flat()).not.toContain(Number.NaN);
      }),
      { numRuns: 3000 },
    );
  });

  it.each([
    ["a tiny loop", [[1e-300]]],
    ["a billionth among ones", ringOf(1, -1 + 1e-9)],
    ["a millionth among billions", ringOf(1e9, -1e9 + 1e-6)],
    ["one among 1e15", ringOf(1e15, -1e15 + 1)],
    ["a small loop beside huge arcs", add(ringOf(1e15, -1e15), scale(1e-9, identity(2)))],
    ["an infinite arc", ringOf(Infinity, -5)],
  ])("does not hide a positive circuit: %s", (_, a) => {
    expect(() => star(a)).toThrow(DivergenceError);
  });

  it("is judged by the caller's tolerance, if given", () => {
    expect(plus([[1e-7]], { tolerance: 1e-6 })).toEqual([[0]]);
    expect(() => star(ringOf(1, -1 + 1e-13))).not.toThrow();
    expect(() => star(ringOf(1, -1 + 1e-13), { tolerance: 0 })).toThrow(DivergenceError);
  });

  it.each([1, 1e9])("does not build up over 300 nodes whose circuits all weigh 0, at magnitude %d", (magnitude) => {
    const random = seededRandom(1);
    const heights = Array.from({ length: 300 }, () => random.normal() * magnitude);
    const a = tableOf(300, (row, column) => item(heights, row) - item(heights, column));
    expect(gap(star(a).flat(), a.flat())).toBeLessThan(1e-13 * magnitude);
  });
});

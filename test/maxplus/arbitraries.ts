import fc from "fast-check";
import type { Matrix } from "../../src/maxplus/index.ts";
import { item } from "../../src/support/item.ts";

export const ε = -Infinity;
export const RUNS = { numRuns: 500 };

/** Sums of these are exact, so laws can be tested by equality. */
export const whole = fc.integer({ min: -20, max: 20 });
export const anyScalar = fc.oneof({ arbitrary: whole, weight: 3 }, fc.constantFrom(ε, ε, ε, Infinity, -0));
export const fraction = fc.noBias(fc.integer({ min: -1e6, max: 1e6 })).map((count) => count / 999_983);
export const size = fc.integer({ min: 1, max: 6 });

export function vectorOf(entry: fc.Arbitrary<number>, length: number): fc.Arbitrary<number[]> {
  return fc.array(entry, { minLength: length, maxLength: length });
}

export function matrixOf(entry: fc.Arbitrary<number>, rows: number, columns = rows): fc.Arbitrary<number[][]> {
  return fc.array(vectorOf(entry, columns), { minLength: rows, maxLength: rows });
}

/** From full to so sparse that most are reducible and many have no circuit. */
export function graphOf(entry: fc.Arbitrary<number>): fc.Arbitrary<number[][]> {
  return fc
    .tuple(size, fc.constantFrom(0, 1, 2, 5))
    .chain(([nodes, weight]) => matrixOf(fc.oneof(entry, { arbitrary: fc.constant(ε), weight }), nodes));
}

export interface Walk {
  readonly from: number;
  readonly to: number;
  readonly nodes: readonly number[];
  readonly weight: number;
}

/** Every path and circuit that passes no node twice, by brute force. */
export function simpleWalks(a: Matrix): Walk[] {
  const extend = ({ from, to, nodes, weight }: Walk): Walk[] =>
    a.flatMap((row, next) => {
      if (row[to] === ε || nodes.includes(next)) return [];
      const longer = { from, to: next, nodes: [...nodes, next], weight: weight + item(row, to) };
      return next === from ? [longer] : [longer, ...extend(longer)];
    });
  return a.flatMap((_, from) => extend({ from, to: from, nodes: [], weight: 0 }));
}

export function circuitsOf(a: Matrix): (Walk & { mean: number })[] {
  return simpleWalks(a)
    .filter(({ from, to }) => from === to)
    .map((circuit) => ({ ...circuit, mean: circuit.weight / circuit.nodes.length }));
}

/** The greatest difference between entries; 0 between equal infinities. */
export function gap(first: readonly number[], second: readonly number[]): number {
  if (first.length !== second.length) return Infinity;
  return first.reduce((most, entry, index) => {
    const other = item(second, index);
    return Math.max(most, entry === other ? 0 : Math.abs(entry - other));
  }, 0);
}

export function tableOf(nodes: number, entry: (row: number, column: number) => number): number[][] {
  return Array.from({ length: nodes }, (_, row) => Array.from({ length: nodes }, (_, column) => entry(row, column)));
}

/** One circuit with these weights. */
export function ringOf(...weights: number[]): number[][] {
  return tableOf(weights.length, (row, column) => (row === (column + 1) % weights.length ? item(weights, column) : ε));
}

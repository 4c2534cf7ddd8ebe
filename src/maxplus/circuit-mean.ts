import { item } from "../support/item.ts";
import { defaultTolerance, heaviestPaths, type PathsInto } from "./heaviest-paths.ts";
import { entryAt, type Matrix } from "./matrix.ts";
import { accurateMean, nextAbove } from "./rounding.ts";
import { EPSILON, times } from "./scalar.ts";

export interface CircuitMean {
  /** Weight per arc; ε where there is no circuit. */
  readonly mean: number;
  /** A node of the circuit. */
  readonly through: number;
}

/**
 * Karp's method for a strongly connected graph. The mean is taken from the circuit itself, since his formula
 * subtracts long sums. Rounding can still make it miss the best circuit narrowly: see `settle`.
 */
export function bestCircuit(component: Matrix): CircuitMean {
  if (component.length === 1) return { mean: entryAt(component, 0, 0), through: 0 };
  const unbounded = component.findIndex((row) => row.includes(Infinity));
  if (unbounded >= 0) return { mean: Infinity, through: unbounded };

  const walks = heaviestWalks(component);
  const arcs: number[] = [];
  const visitedAt = new Map<number, number>();
  let node = criticalEnd(walks);
  for (let length = component.length; !visitedAt.has(node); length--) {
    visitedAt.set(node, arcs.length);
    const row = item(component, node);
    const shorter = item(walks, length - 1);
    const weight = entryAt(walks, length, node);
    node = row.findIndex((arc, source) => arc + item(shorter, source) === weight);
    arcs.push(item(row, node));
  }
  return { mean: accurateMean(arcs.slice(visitedAt.get(node))), through: node };
}

/** [k][i]: the weight of the heaviest walk of k arcs that ends at i, for k from 0 to the number of nodes. */
function heaviestWalks(component: Matrix): Float64Array[] {
  const rows = component.map((row) => Float64Array.from(row));
  const walks = [new Float64Array(rows.length)];
  for (let length = 0; length < rows.length; length++) {
    const shorter = item(walks, length);
    walks.push(Float64Array.from(rows, (row) => innerProduct(row, shorter)));
  }
  return walks;
}

function innerProduct(row: Float64Array, column: Float64Array): number {
  let best = EPSILON;
  for (let index = 0; index < row.length; index++) {
    const candidate = (row[index] ?? EPSILON) + (column[index] ?? EPSILON);
    if (candidate > best) best = candidate;
  }
  return best;
}

/** The node that attains Karp's formula. Every circuit on the longest walk to it has the greatest mean. */
function criticalEnd(walks: readonly Float64Array[]): number {
  const size = walks.length - 1;
  const shorterWalks = walks.slice(0, size);
  const means = item(walks, size).map((longest, node) =>
    shorterWalks.reduce(
      (least, shorter, length) => Math.min(least, (longest - (shorter[node] ?? EPSILON)) / (size - length)),
      Infinity,
    ),
  );
  return means.indexOf(means.reduce((most, mean) => Math.max(most, mean)));
}

/**
 * Raises the finite mean of some circuit until `star` finds no positive circuit in A - mean, and returns the paths of
 * that matrix. Mostly the first round confirms it. This is what lets a user rely on the star of A - λ at any magnitude.
 */
export function settle(matrix: Matrix, start: CircuitMean): CircuitMean & { readonly paths: readonly PathsInto[] } {
  let { mean, through } = start;
  for (;;) {
    const shifted = matrix.map((row) => row.map((entry) => times(entry, -mean)));
    const found = heaviestPaths(shifted, defaultTolerance(shifted));
    if (!("through" in found)) return { mean, through, paths: found };
    mean = Math.max(mean + found.weight / found.arcs, nextAbove(mean));
    through = found.through;
  }
}

import { item } from "../support/item.ts";
import type { Matrix } from "./matrix.ts";
import { lowered } from "./rounding.ts";
import { EPSILON } from "./scalar.ts";

/** The heaviest paths of one arc or more into one node, by the node where they start. */
export interface PathsInto {
  readonly weight: Float64Array;
  /** What the path weighs at least, whatever was rounded in its entries and in their sum. */
  readonly sureWeight: Float64Array;
  readonly arcs: Float64Array;
}

export interface PositiveCircuit {
  /** One of its nodes. */
  readonly through: number;
  readonly weight: number;
  readonly arcs: number;
}

const ORDINARY_ROUNDING = 1e-12;

/** An entry may be the small difference of larger numbers. A matrix of tiny entries is held to its own scale. */
export function defaultTolerance(matrix: Matrix): number {
  let largest = 0;
  for (const row of matrix) {
    for (const entry of row) if (Number.isFinite(entry)) largest = Math.max(largest, Math.abs(entry));
  }
  return ORDINARY_ROUNDING * Math.min(1, largest);
}

/**
 * Floyd and Warshall's method, choosing paths by their sure weight. Choosing by plain weight would go round circuits
 * that only rounding made positive, and that error grows exponentially with the size of the matrix.
 */
export function heaviestPaths(matrix: Matrix, tolerance: number): PathsInto[] | PositiveCircuit {
  const paths = matrix.map((row) => ({
    weight: Float64Array.from(row),
    sureWeight: Float64Array.from(row).map((entry) => lowered(entry) - tolerance),
    arcs: new Float64Array(row.length).fill(1),
  }));
  for (const [via, intoVia] of paths.entries()) {
    if (item(intoVia.sureWeight, via) > 0) {
      return { through: via, weight: item(intoVia.weight, via), arcs: item(intoVia.arcs, via) };
    }
    for (const into of paths) if (into !== intoVia) takeDetours(into, via, intoVia);
  }
  return paths;
}

function takeDetours({ weight, sureWeight, arcs }: PathsInto, via: number, intoVia: PathsInto): void {
  const sureOnward = sureWeight[via] ?? EPSILON;
  if (sureOnward === EPSILON) return;
  const onward = weight[via] ?? EPSILON;
  const arcsOnward = arcs[via] ?? 0;
  const sureToVia = intoVia.sureWeight;
  for (let start = 0; start < sureWeight.length; start++) {
    // Infinity + ε is NaN, which loses every comparison, just as ε would.
    const detour = (sureToVia[start] ?? EPSILON) + sureOnward;
    const best = sureWeight[start] ?? EPSILON;
    if (detour > best && lowered(detour) > best) {
      sureWeight[start] = lowered(detour);
      weight[start] = (intoVia.weight[start] ?? EPSILON) + onward;
      arcs[start] = (intoVia.arcs[start] ?? 0) + arcsOnward;
    }
  }
}

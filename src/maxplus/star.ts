import { InputError } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { defaultTolerance, heaviestPaths } from "./heaviest-paths.ts";
import { checkGraph, entryAt, type Matrix, tabulate } from "./matrix.ts";
import { describe } from "./scalar.ts";

export interface StarOptions {
  /**
   * How far each entry may lie above its true value, besides the rounding of its last digit. A circuit that is
   * positive by no more than that counts as weighing 0. The default is 1e-12, less where every entry is below 1.
   */
  readonly tolerance?: number | undefined;
}

/** The powers of a matrix grow without bound, so their sum does not exist. */
export class DivergenceError extends RangeError {
  override readonly name = "DivergenceError";
  /** An index that lies on a circuit of positive weight. */
  readonly index: number;
  /** The weight of that circuit. */
  readonly weight: number;

  constructor(index: number, weight: number) {
    super(`the star of A diverges: a circuit through index ${index} has the positive weight ${weight}`);
    this.index = index;
    this.weight = weight;
  }
}

/** A⁺ = A ⊕ A² ⊕ …: entry [i][j] is the weight of the heaviest path from j to i. Throws a DivergenceError. */
export function plus(a: Matrix, options: StarOptions = {}): number[][] {
  checkGraph(a);
  const { tolerance = defaultTolerance(a) } = options;
  if (!Number.isFinite(tolerance) || tolerance < 0) {
    throw new InputError(`must be a finite number, 0 or more, not ${describe(tolerance)}`, ["tolerance"]);
  }
  const paths = heaviestPaths(a, tolerance);
  if ("through" in paths) throw new DivergenceError(paths.through, paths.weight);
  return tabulate(a.length, a.length, (row, column) => {
    const weight = Math.max(entryAt(a, row, column), item(item(paths, row).weight, column));
    return row === column ? Math.min(weight, 0) : weight;
  });
}

/** A* = E ⊕ A⁺. The least x with x = A ⊗ x ⊕ b is A* ⊗ b. Throws a DivergenceError. */
export function star(a: Matrix, options: StarOptions = {}): number[][] {
  return plus(a, options).map((row, index) => row.with(index, 0));
}

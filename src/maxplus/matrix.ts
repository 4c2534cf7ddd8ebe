import { InputError, type InputPath } from "../support/input-error.ts";
import { checkScalar, describe, EPSILON, isScalar, withoutMinusZero } from "./scalar.ts";

export type Vector = readonly number[];
/** A list of rows. As a graph, entry [i][j] is the weight of the arc from j to i: how long i waits after j. */
export type Matrix = readonly Vector[];

export interface Shape {
  readonly rows: number;
  readonly columns: number;
}

/** Sums along a path of such entries cannot overflow, in any matrix that fits in memory. */
const LARGEST_WEIGHT = 1e300;

export function checkVector(vector: Vector, path: InputPath): void {
  if (!Array.isArray(vector)) throw new InputError(`must be an array of numbers, not ${describe(vector)}`, path);
  const wrong = vector.findIndex((entry) => !isScalar(entry));
  if (wrong >= 0) checkScalar(vector[wrong], [...path, wrong]);
}

/** Checks every entry too. `[]` is 0×0. */
export function shapeOf(matrix: Matrix, path: InputPath): Shape {
  if (!Array.isArray(matrix)) throw new InputError(`must be an array of rows, not ${describe(matrix)}`, path);
  const columns = matrix[0]?.length ?? 0;
  for (const [index, row] of matrix.entries()) {
    checkVector(row, [...path, index]);
    if (row.length !== columns) {
      throw new InputError(`has length ${row.length}, but the first row has length ${columns}`, [...path, index]);
    }
  }
  return { rows: matrix.length, columns };
}

export function checkSquare(matrix: Matrix): void {
  const shape = shapeOf(matrix, ["A"]);
  if (shape.rows !== shape.columns) throw new InputError(`must be square, not ${formatShape(shape)}`, ["A"]);
}

/** For whatever weighs circuits, where an overflow on the way would give a wrong answer that looks right. */
export function checkGraph(matrix: Matrix): void {
  checkSquare(matrix);
  for (const [index, row] of matrix.entries()) {
    const column = row.findIndex((entry) => Number.isFinite(entry) && Math.abs(entry) > LARGEST_WEIGHT);
    if (column >= 0) {
      throw new InputError(`must be infinite or within ±${LARGEST_WEIGHT}, not ${row[column]}`, ["A", index, column]);
    }
  }
}

export function formatShape({ rows, columns }: Shape): string {
  return `${rows}×${columns}`;
}

export function entryAt(matrix: readonly ArrayLike<number>[], row: number, column: number): number {
  return matrix[row]?.[column] ?? EPSILON;
}

export function tabulate(rows: number, columns: number, entry: (row: number, column: number) => number): number[][] {
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) => withoutMinusZero(entry(row, column))),
  );
}

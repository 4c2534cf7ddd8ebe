import { InputError } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import {
  checkSquare,
  checkVector,
  entryAt,
  formatShape,
  type Matrix,
  shapeOf,
  tabulate,
  type Vector,
} from "./matrix.ts";
import { checkCount, checkScalar, EPSILON, times, withoutMinusZero } from "./scalar.ts";

/** The matrix of ε: neutral for ⊕, absorbing for ⊗. */
export function zero(rows: number, columns: number = rows): number[][] {
  checkCount(rows, "rows");
  checkCount(columns, "columns");
  return tabulate(rows, columns, () => EPSILON);
}

/** E: 0 on the diagonal and ε elsewhere. */
export function identity(size: number): number[][] {
  checkCount(size, "size");
  return tabulate(size, size, (row, column) => (row === column ? 0 : EPSILON));
}

/** A ⊕ B, equation 3: the greater of each pair of entries. */
export function add(a: Matrix, b: Matrix): number[][] {
  const left = shapeOf(a, ["A"]);
  const right = shapeOf(b, ["B"]);
  if (left.rows !== right.rows || left.columns !== right.columns) {
    throw new InputError(`A ⊕ B needs equal shapes, but A is ${formatShape(left)} and B is ${formatShape(right)}`);
  }
  return tabulate(left.rows, left.columns, (row, column) => Math.max(entryAt(a, row, column), entryAt(b, row, column)));
}

/** factor ⊗ A: adds the factor to every entry. */
export function scale(factor: number, a: Matrix): number[][] {
  checkScalar(factor, ["factor"]);
  const { rows, columns } = shapeOf(a, ["A"]);
  return tabulate(rows, columns, (row, column) => times(factor, entryAt(a, row, column)));
}

/** A ⊗ B, equation 4: entry [i][j] is the greatest A[i][k] + B[k][j]. */
export function multiply(a: Matrix, b: Matrix): number[][] {
  const left = shapeOf(a, ["A"]);
  const right = shapeOf(b, ["B"]);
  if (left.columns !== right.rows) {
    const shapes = `A is ${formatShape(left)} and B is ${formatShape(right)}`;
    throw new InputError(`A ⊗ B needs a row of B for each column of A, but ${shapes}`);
  }
  return product(a, b);
}

/** A ⊗ x, for a vector given as a flat list. */
export function multiplyVector(a: Matrix, x: Vector): number[] {
  const shape = shapeOf(a, ["A"]);
  checkVector(x, ["x"]);
  if (shape.columns !== x.length) {
    const shapes = `A is ${formatShape(shape)} and x has length ${x.length}`;
    throw new InputError(`A ⊗ x needs an entry of x for each column of A, but ${shapes}`);
  }
  return a.map((row) => row.reduce((most, entry, column) => Math.max(most, times(entry, item(x, column))), EPSILON));
}

/** Equation 5: [D1, D2, …, Dm] gives Dm ⊗ … ⊗ D2 ⊗ D1, so the matrices act on a state in the order of the list. */
export function cascade(matrices: readonly Matrix[]): number[][] {
  if (!Array.isArray(matrices) || matrices.length === 0) {
    throw new InputError("must be an array of at least one matrix", ["matrices"]);
  }
  let result = scale(0, checked(matrices, 0));
  for (let index = 1; index < matrices.length; index++) result = product(checked(matrices, index), result);
  return result;
}

function checked(matrices: readonly Matrix[], index: number): Matrix {
  const path = ["matrices", index];
  const matrix = matrices[index];
  if (matrix === undefined) throw new InputError("is missing", path);
  const shape = shapeOf(matrix, path);
  const needed = matrices[index - 1]?.length ?? shape.columns;
  if (shape.columns !== needed) {
    const problem = `is ${formatShape(shape)}, but needs as many columns as the matrix before it has rows: ${needed}`;
    throw new InputError(problem, path);
  }
  return matrix;
}

/** Equation 6: A ⊗ … ⊗ A, by repeated squaring. The power 0 is the identity. */
export function power(a: Matrix, exponent: number): number[][] {
  checkSquare(a);
  checkCount(exponent, "exponent");
  let result = identity(a.length);
  for (const bit of exponent.toString(2)) {
    result = product(result, result);
    if (bit === "1") result = product(a, result);
  }
  return result;
}

/** Skips the ε entries of A, so a sparse left factor is cheap. */
function product(a: Matrix, b: Matrix): number[][] {
  const rowsOfB = b.map((row) => Float64Array.from(row));
  const best = new Float64Array(b[0]?.length ?? 0);
  return a.map((row) => {
    best.fill(EPSILON);
    for (const [inner, entry] of row.entries()) {
      if (entry !== EPSILON) raiseRow(best, entry, item(rowsOfB, inner));
    }
    return Array.from(best, withoutMinusZero);
  });
}

/** best ⊕= factor ⊗ row. Infinity + ε is NaN, which loses every comparison, just as ε would. */
function raiseRow(best: Float64Array, factor: number, row: Float64Array): void {
  for (let column = 0; column < best.length; column++) {
    const candidate = factor + (row[column] ?? EPSILON);
    if (candidate > (best[column] ?? EPSILON)) best[column] = candidate;
  }
}

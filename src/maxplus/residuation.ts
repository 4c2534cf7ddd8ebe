import { InputError } from "../support/input-error.ts";
import { checkVector, entryAt, formatShape, type Matrix, shapeOf, tabulate, type Vector } from "./matrix.ts";
import { nextBelow } from "./rounding.ts";
import { EPSILON, withoutMinusZero } from "./scalar.ts";

/** A \ B: the greatest X with A ⊗ X ≤ B. An entry that nothing limits is +Infinity. */
export function residuate(a: Matrix, b: Matrix): number[][] {
  const left = shapeOf(a, ["A"]);
  const right = shapeOf(b, ["B"]);
  if (left.rows !== right.rows) {
    const shapes = `A is ${formatShape(left)} and B is ${formatShape(right)}`;
    throw new InputError(`A ⊗ X ≤ B needs as many rows in A as in B, but ${shapes}`);
  }
  const columnsOfB = columnsOf(b);
  return columnsOf(a).map((lags) => columnsOfB.map((deadlines) => latestStart(lags, deadlines)));
}

/** The greatest x with A ⊗ x ≤ b: the latest starts that meet the deadlines b. */
export function residuateVector(a: Matrix, b: Vector): number[] {
  const shape = shapeOf(a, ["A"]);
  checkVector(b, ["b"]);
  if (shape.rows !== b.length) {
    const shapes = `A is ${formatShape(shape)} and b has length ${b.length}`;
    throw new InputError(`A ⊗ x ≤ b needs an entry of b for each row of A, but ${shapes}`);
  }
  return columnsOf(a).map((lags) => latestStart(lags, b));
}

function columnsOf(matrix: Matrix): number[][] {
  return tabulate(matrix[0]?.length ?? 0, matrix.length, (column, row) => entryAt(matrix, row, column));
}

function latestStart(lags: Vector, deadlines: Vector): number {
  let start = Infinity;
  for (let row = 0; row < lags.length; row++) {
    const lag = lags[row] ?? EPSILON;
    const deadline = deadlines[row] ?? Infinity;
    // Infinity + ε is NaN, which is past no deadline, just as ε would be.
    if (lag + start > deadline) {
      start = deadline - lag;
      // The difference may have been rounded up, and the deadline must hold exactly.
      if (lag + start > deadline) start = nextBelow(start);
    }
  }
  return withoutMinusZero(start);
}

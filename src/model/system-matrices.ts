import { add, EPSILON, identity, type Matrix, multiply, scale, type Vector, zero } from "../maxplus/index.ts";
import { InputError } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { checkAssignment, checkIndex, type FromTo } from "./assignment.ts";
import type { PlantState, Task } from "./step.ts";
import type { Timing } from "./timing.ts";

/** x(k) = A(k) ⊗ x(k - 1) ⊕ B(k) ⊗ u(k) and y(k) = C(k) ⊗ x(k): equations 10 and 12. */
export interface SystemMatrices {
  /** A(k), square. */
  readonly a: Matrix;
  /** B(k), one column. */
  readonly b: Matrix;
  /** C(k), one row. */
  readonly c: Matrix;
}

/**
 * Equations 11 and 13 for one task on one robot; for A(k, F), pass a timing `withDelays`. Beyond the paper, the first
 * block has a row for each loading station, and whatever waits for the robot or the order waits for the approach too.
 */
export function systemMatrices(timing: Timing, { from, station }: FromTo, robot: number): SystemMatrices {
  const loading = { index: from, count: timing.loadTime.length };
  const stations = { index: station, count: timing.unloadTime.length };
  const robots = { index: robot, count: timing.robotCount };
  const scalar = { index: 0, count: 1 };
  checkIndex(from, loading.count, ["task", "from"]);
  checkIndex(station, stations.count, ["task", "station"]);
  checkIndex(robot, robots.count, ["robot"]);

  const approach = timing.approach(robot, from);
  const load = item(timing.loadTime, from);
  const unload = item(timing.unloadTime, station);
  const back = timing.back(robot, station);
  const alpha = load + timing.out(robot, from, station) + unload;
  const beta = alpha + back;
  return {
    a: fromBlocks([
      [identityBut(loading, load), zero(loading.count, stations.count), single(loading, robots, approach + load)],
      [single(stations, loading, alpha), identityBut(stations, unload), single(stations, robots, approach + alpha)],
      [single(robots, loading, beta), single(robots, stations, unload + back), identityBut(robots, approach + beta)],
    ]),
    b: fromBlocks([
      [single(loading, scalar, approach + load)],
      [single(stations, scalar, approach + alpha)],
      [single(robots, scalar, approach + beta)],
    ]),
    c: fromBlocks([[zero(1, loading.count), single(scalar, stations, 0), zero(1, robots.count)]]),
  };
}

/** One side of a block: how many rows or columns it has, and which of them the task uses. */
interface Choice {
  readonly index: number;
  readonly count: number;
}

function single(row: Choice, column: Choice, value: number): Matrix {
  return withEntry(zero(row.count, column.count), row.index, column.index, value);
}

function identityBut({ index, count }: Choice, value: number): Matrix {
  return withEntry(identity(count), index, index, value);
}

function withEntry(matrix: Matrix, row: number, column: number, value: number): Matrix {
  return matrix.with(row, item(matrix, row).with(column, value));
}

function fromBlocks(bands: readonly (readonly Matrix[])[]): Matrix {
  return bands.flatMap((blocks) => item(blocks, 0).map((_, row) => blocks.flatMap((block) => item(block, row))));
}

/** x = [xp, xs, xr]: loading stations, then stations, then robots. */
export function stateVector({ loadingFreeAt, stationFreeAt, robotFreeAt }: PlantState): number[] {
  return [...loadingFreeAt, ...stationFreeAt, ...robotFreeAt];
}

export function plantStateOf(timing: Timing, vector: Vector): PlantState {
  const firstStation = timing.loadTime.length;
  const firstRobot = firstStation + timing.unloadTime.length;
  const size = firstRobot + timing.robotCount;
  if (vector.length !== size) {
    throw new InputError(`must have one entry for each part of the plant: ${size}, not ${vector.length}`, ["x"]);
  }
  return {
    loadingFreeAt: vector.slice(0, firstStation),
    stationFreeAt: vector.slice(firstStation, firstRobot),
    robotFreeAt: vector.slice(firstRobot),
  };
}

export interface Prediction {
  /** x(k + p) */
  readonly state: PlantState;
  /** y(k + p): when the last task is delivered; ε if there is none. */
  readonly delivered: number;
}

/**
 * Equation 14, for p tasks:
 *
 *     x(k+p) = A(k+p) ⊗ … ⊗ A(k+1) ⊗ x(k)  ⊕  ⨁ j = 1..p  A(k+p) ⊗ … ⊗ A(k+j+1) ⊗ B(k+j) ⊗ u(k+j)
 *     y(k+p) = C(k+p) ⊗ x(k+p)
 *
 * The paper prints the indices of A and B one lower, and C(k); only these agree with its equation 10.
 */
export function predict(
  timing: Timing,
  start: PlantState,
  tasks: readonly Task[],
  robots: readonly number[],
): Prediction {
  checkAssignment(timing, tasks, robots);
  const x = stateVector(start).map((time) => [time]);
  const matricesOf = (index: number) => systemMatrices(timing, item(tasks, index), item(robots, index));

  // From the last task to the first, so that each cascaded product extends the one before.
  let laterSteps = identity(timing.loadTime.length + timing.unloadTime.length + timing.robotCount);
  let fromOrders = zero(laterSteps.length, 1);
  for (let index = tasks.length - 1; index >= 0; index--) {
    const { a, b } = matricesOf(index);
    fromOrders = add(fromOrders, multiply(laterSteps, scale(item(tasks, index).at, b)));
    laterSteps = multiply(laterSteps, a);
  }
  const end = add(multiply(laterSteps, x), fromOrders);
  return {
    state: plantStateOf(timing, end.flat()),
    delivered: tasks.length === 0 ? EPSILON : item(multiply(matricesOf(tasks.length - 1).c, end).flat(), 0),
  };
}

import { cycleTimes, EPSILON, type Matrix } from "../maxplus/index.ts";
import { item } from "../support/item.ts";
import { checkAssignment, type FromTo } from "./assignment.ts";
import type { Timing } from "./timing.ts";

/**
 * The seconds that one repetition of an assignment takes in the long run, if it is repeated for ever with orders
 * always waiting. Then u = ε, so each repetition multiplies x by the same matrix, and its slowest part sets the pace.
 */
export function cycleTime(timing: Timing, tasks: readonly FromTo[], robots: readonly number[]): number {
  return cycleTimes(repetitionMatrix(timing, tasks, robots)).reduce((most, time) => Math.max(most, time), 0);
}

/**
 * The cascaded product A(p) ⊗ … ⊗ A(1), without the rows and columns of the parts that no task uses; the rest keep
 * their order in x. Each A(k) changes three rows only, so a task costs one pass over those.
 */
export function repetitionMatrix(timing: Timing, tasks: readonly FromTo[], robots: readonly number[]): Matrix {
  checkAssignment(timing, tasks, robots);
  const loadingInUse = distinct(tasks.map(({ from }) => from));
  const stationsInUse = distinct(tasks.map(({ station }) => station));
  const robotsInUse = distinct(robots);
  const size = loadingInUse.length + stationsInUse.length + robotsInUse.length;
  const product: Float64Array[] = [];
  const addIdentityRows = (parts: readonly number[]) => {
    const rows: Float64Array[] = [];
    for (const part of parts) {
      rows[part] = new Float64Array(size).fill(EPSILON).with(product.length, 0);
      product.push(item(rows, part));
    }
    return rows;
  };
  const loadingRows = addIdentityRows(loadingInUse);
  const stationRows = addIdentityRows(stationsInUse);
  const robotRows = addIdentityRows(robotsInUse);

  tasks.forEach(({ from, station }, index) => {
    const robot = item(robots, index);
    const loadingRow = item(loadingRows, from);
    const stationRow = item(stationRows, station);
    const robotRow = item(robotRows, robot);
    serve(loadingRow, robotRow, timing.approach(robot, from), item(timing.loadTime, from));
    serve(stationRow, loadingRow, timing.out(robot, from, station), item(timing.unloadTime, station));
    serve(robotRow, stationRow, timing.back(robot, station), 0);
  });
  return product.map((row) => Array.from(row));
}

function distinct(indices: readonly number[]): number[] {
  return [...new Set(indices)].sort((first, second) => first - second);
}

/** row = (row ⊕ source ⊗ drive) ⊗ handling: the form that equations 7, 8 and 9 share. */
function serve(row: Float64Array, source: Float64Array, drive: number, handling: number): void {
  for (let column = 0; column < row.length; column++) {
    row[column] = Math.max(row[column] ?? EPSILON, (source[column] ?? EPSILON) + drive) + handling;
  }
}

import { InputError, type InputPath } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import type { Task } from "./step.ts";
import type { Timing } from "./timing.ts";

/** Where a task goes. The system's matrices do not depend on when it was placed. */
export type FromTo = Pick<Task, "from" | "station">;

/** Throws an InputError unless each task has a robot, at the same place in `robots`, and the plant has them all. */
export function checkAssignment(timing: Timing, tasks: readonly FromTo[], robots: readonly number[]): void {
  if (robots.length !== tasks.length) {
    throw new InputError(`must have one entry for each task: ${tasks.length}, not ${robots.length}`, ["robots"]);
  }
  tasks.forEach(({ from, station }, index) => {
    checkIndex(from, timing.loadTime.length, ["tasks", index, "from"]);
    checkIndex(station, timing.unloadTime.length, ["tasks", index, "station"]);
    checkIndex(item(robots, index), timing.robotCount, ["robots", index]);
  });
}

export function checkIndex(index: number, count: number, path: InputPath): void {
  if (!Number.isInteger(index) || index < 0 || index >= count) {
    throw new InputError(`must be an index from 0 to ${count - 1}, not ${index}`, path);
  }
}

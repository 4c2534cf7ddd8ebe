import { item } from "../support/item.ts";
import type { Timing } from "./timing.ts";

/** An order as the equations see it: a time, and places by index. */
export interface Task {
  /** u(k) */
  readonly at: number;
  readonly from: number;
  /** s(k) */
  readonly station: number;
  /** @internal The equations ignore it, but it tells which robots the likely orders of the future will need. */
  readonly load?: string | undefined;
}

/** x(k): when each part of the plant is next free. -Infinity, the algebra's ε, means that it always was. */
export interface PlantState {
  /** xp */
  readonly loadingFreeAt: readonly number[];
  /** xs */
  readonly stationFreeAt: readonly number[];
  /** xr */
  readonly robotFreeAt: readonly number[];
}

export interface TripTimes {
  readonly loadStart: number;
  /** y(k): unloading ends. */
  readonly delivered: number;
  readonly returned: number;
}

export function emptyPlantState(timing: Timing): PlantState {
  return {
    loadingFreeAt: timing.loadTime.map(() => -Infinity),
    stationFreeAt: timing.unloadTime.map(() => -Infinity),
    robotFreeAt: Array.from({ length: timing.robotCount }, () => -Infinity),
  };
}

/** Equations 7 to 9. A robot sets off for another loading station only once the order is placed. */
export function tripTimes(timing: Timing, state: PlantState, task: Task, robot: number): TripTimes {
  const { at, from, station } = task;
  const atLoadingStation = Math.max(item(state.robotFreeAt, robot), at) + timing.approach(robot, from);
  const loadStart = Math.max(item(state.loadingFreeAt, from), atLoadingStation);
  const arrived = loadStart + item(timing.loadTime, from) + timing.out(robot, from, station);
  const delivered = Math.max(item(state.stationFreeAt, station), arrived) + item(timing.unloadTime, station);
  return { loadStart, delivered, returned: delivered + timing.back(robot, station) };
}

/** Equation 10 without its matrices: a trip changes three entries of the state and leaves the rest. */
export function step(timing: Timing, state: PlantState, task: Task, robot: number): TripTimes & { state: PlantState } {
  const { loadStart, delivered, returned } = tripTimes(timing, state, task, robot);
  return {
    loadStart,
    delivered,
    returned,
    state: {
      loadingFreeAt: state.loadingFreeAt.with(task.from, loadStart + item(timing.loadTime, task.from)),
      stationFreeAt: state.stationFreeAt.with(task.station, delivered),
      robotFreeAt: state.robotFreeAt.with(robot, returned),
    },
  };
}

/** The times of a sequence of tasks, each on the robot at the same place in `robots`. */
export function schedule(
  timing: Timing,
  start: PlantState,
  tasks: readonly Task[],
  robots: readonly number[],
): TripTimes[] {
  let state = start;
  return tasks.map((task, index) => {
    const { state: next, ...times } = step(timing, state, task, item(robots, index));
    state = next;
    return times;
  });
}

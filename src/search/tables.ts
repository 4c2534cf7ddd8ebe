import type { Cost } from "../model/cost.ts";
import type { Task } from "../model/step.ts";
import type { Timing } from "../model/timing.ts";
import { floats } from "../support/arrays.ts";
import { InputError } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { quote } from "../support/wording.ts";
import type { SearchProblem } from "./search.ts";

/** A task with everything looked up. */
export interface Job {
  readonly position: number;
  readonly at: number;
  readonly loadTime: number;
  readonly unloadTime: number;
  /** The columns of its two places. */
  readonly loading: number;
  readonly station: number;
  /** Where its route begins in `Tables.legs`. */
  readonly route: number;
}

/**
 * A problem laid out for speed. A state is a row of numbers: when each robot is free, then each loading station and
 * station that the tasks use, and last the cost so far. Within a search a robot goes by its column.
 */
export class Tables {
  readonly cost: Cost;
  /** The plant's index of each robot that may be chosen. */
  readonly robots: readonly number[];
  readonly jobs: readonly Job[];
  /** Approach, out and back, for each route and each robot in turn. */
  readonly legs: Float64Array;
  readonly robotCount: number;
  readonly firstStationColumn: number;
  readonly totalColumn: number;
  readonly columns: number;
  private readonly start: readonly number[];

  constructor(problem: SearchProblem) {
    const { timing, start, tasks } = problem;
    const robots = robotsOf(problem);
    const freeAt = robots.map((robot) => item(start.robotFreeAt, robot));
    const loadingColumns: number[] = [];
    const stationColumns: number[] = [];
    for (const { from } of tasks) loadingColumns[from] ??= freeAt.push(item(start.loadingFreeAt, from)) - 1;
    this.firstStationColumn = freeAt.length;
    for (const { station } of tasks) stationColumns[station] ??= freeAt.push(item(start.stationFreeAt, station)) - 1;

    const routes: number[] = [];
    const firstOnRoute: Task[] = [];
    this.jobs = tasks.map((task, position) => {
      const { at, from, station } = task;
      if (!Number.isFinite(at)) throw new InputError(`must be a number, not ${quote(at)}`, ["tasks", position, "at"]);
      const route = from * timing.unloadTime.length + station;
      routes[route] ??= 3 * robots.length * (firstOnRoute.push(task) - 1);
      return {
        position,
        at,
        loadTime: duration(item(timing.loadTime, from), "loadTime"),
        unloadTime: duration(item(timing.unloadTime, station), "unloadTime"),
        loading: loadingColumns[from] as number,
        station: stationColumns[station] as number,
        route: routes[route],
      };
    });
    this.legs = legsOf(timing, firstOnRoute, robots);
    this.cost = problem.cost;
    this.robots = robots;
    this.robotCount = robots.length;
    this.totalColumn = freeAt.length;
    this.columns = freeAt.length + 1;
    this.start = freeAt;
  }

  get oneLoadingStation(): boolean {
    return this.firstStationColumn === this.robotCount + 1;
  }

  job(position: number): Job {
    return this.jobs[position] as Job;
  }

  approach(job: Job, robot: number): number {
    return this.legs[job.route + 3 * robot] as number;
  }

  out(job: Job, robot: number): number {
    return this.legs[job.route + 3 * robot + 1] as number;
  }

  back(job: Job, robot: number): number {
    return this.legs[job.route + 3 * robot + 2] as number;
  }

  startingState(): Float64Array {
    const state = floats(this.columns);
    for (let column = 0; column < this.totalColumn; column++) state[column] = this.start[column] as number;
    return state;
  }

  /** When the robot could be at the job's loading station, from the state that begins at `row`. */
  readyAt(states: Float64Array, row: number, job: Job, robot: number): number {
    return Math.max(states[row + robot] as number, job.at) + this.approach(job, robot);
  }

  deliveredAt(states: Float64Array, row: number, job: Job, robot: number): number {
    const loaded = Math.max(states[row + job.loading] as number, this.readyAt(states, row, job, robot)) + job.loadTime;
    return Math.max(states[row + job.station] as number, loaded + this.out(job, robot)) + job.unloadTime;
  }

  /** The model's `step`, in place. It does the same sums in the same sequence, so it rounds alike. */
  advance(states: Float64Array, row: number, job: Job, robot: number): void {
    const loaded = Math.max(states[row + job.loading] as number, this.readyAt(states, row, job, robot)) + job.loadTime;
    const delivered = Math.max(states[row + job.station] as number, loaded + this.out(job, robot)) + job.unloadTime;
    const total = row + this.totalColumn;
    states[row + job.loading] = loaded;
    states[row + job.station] = delivered;
    states[row + robot] = delivered + this.back(job, robot);
    states[total] = this.cost.add(states[total] as number, delivered, job.at, job.position);
  }
}

function legsOf(timing: Timing, routes: readonly Task[], robots: readonly number[]): Float64Array {
  const legs = floats(3 * routes.length * robots.length);
  let leg = 0;
  for (const { from, station } of routes) {
    for (const robot of robots) {
      legs[leg++] = duration(timing.approach(robot, from), "approach");
      legs[leg++] = duration(timing.out(robot, from, station), "out");
      legs[leg++] = duration(timing.back(robot, station), "back");
    }
  }
  return legs;
}

function robotsOf({ robots, start, tasks }: SearchProblem): readonly number[] {
  robots?.forEach((robot, index) => {
    if (start.robotFreeAt[robot] === undefined) {
      throw new InputError(`the plant has no robot with the index ${quote(robot)}`, ["robots", index]);
    }
  });
  const distinct = robots ? [...new Set(robots)] : start.robotFreeAt.map((_, robot) => robot);
  if (distinct.length === 0 && tasks.length > 0) throw new InputError("must not be empty", ["robots"]);
  return distinct;
}

function duration(seconds: number, name: string): number {
  if (!(seconds >= 0)) throw new InputError(`must be at least 0, not ${quote(seconds)}`, ["timing", name]);
  return seconds;
}

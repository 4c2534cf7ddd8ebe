import { ints } from "../support/arrays.ts";
import { InputError } from "../support/input-error.ts";
import type { Budget } from "./budget.ts";
import type { SearchResult } from "./search.ts";
import type { Job, Tables } from "./tables.ts";

/** A robot's column for each task, and what that costs. */
export interface Assignment {
  readonly robots: Int32Array;
  readonly cost: number;
}

/** The robot that adds least to the cost; of those, the first to deliver. */
export function greedyRobot(tables: Tables, state: Float64Array, job: Job): number {
  const { cost, robotCount } = tables;
  const total = state[tables.totalColumn] as number;
  let best = 0;
  let bestTotal = Infinity;
  let bestDelivered = Infinity;
  for (let robot = 0; robot < robotCount; robot++) {
    const delivered = tables.deliveredAt(state, 0, job, robot);
    const next = cost.monotone ? total : cost.add(total, delivered, job.at, job.position);
    if (next < bestTotal || (next === bestTotal && delivered < bestDelivered)) {
      best = robot;
      bestTotal = next;
      bestDelivered = delivered;
    }
  }
  return best;
}

/** Keeps the first `decided` of `robots`, and chooses the rest greedily. */
export function completed(tables: Tables, robots: Int32Array, decided: number): Assignment {
  const state = tables.startingState();
  for (const job of tables.jobs) {
    if (job.position >= decided) robots[job.position] = greedyRobot(tables, state, job);
    tables.advance(state, 0, job, robots[job.position] as number);
  }
  const cost = state[tables.totalColumn] as number;
  if (Number.isNaN(cost)) throw new InputError("must give a number, not NaN", ["cost"]);
  return { robots, cost };
}

export function greedy(tables: Tables): Assignment {
  return completed(tables, ints(tables.jobs.length), 0);
}

export function cheaper(first: Assignment, second: Assignment): Assignment {
  return second.cost < first.cost ? second : first;
}

/** An assignment is proved optimal exactly when the lower bound has reached its cost. */
export function resultOf(tables: Tables, best: Assignment, lowerBound: number, budget: Budget): SearchResult {
  const robots = tables.jobs.map(({ position }) => tables.robots[best.robots[position] as number] as number);
  const optimal = lowerBound >= best.cost;
  return { robots, cost: best.cost, optimal, lowerBound: optimal ? best.cost : lowerBound, nodes: budget.spent };
}

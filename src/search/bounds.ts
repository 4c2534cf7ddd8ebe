import { costs } from "../model/cost.ts";
import { copyRow, floats } from "../support/arrays.ts";
import { type AtBest, shortestLegs } from "./at-best.ts";
import type { Budget } from "./budget.ts";
import { Kinds } from "./kinds.ts";
import { LagrangianBound } from "./lagrangian-bound.ts";
import type { Tables } from "./tables.ts";

const LONGEST_LOOKAHEAD = 10;
const MOST_ROUNDS = 120;
const LEAST_ROUNDS = 10;
/** A user's cost has to be added up task by task. Further from the end than this, a bound is not worth that. */
const LONGEST_OWN_TAIL = 200;

/** No assignment costs less. */
export function lowerBoundOf(tables: Tables): number {
  if (tables.jobs.length === 0) return 0;
  return tables.cost.monotone ? new Bounds(tables, new Kinds(tables)).overall : -Infinity;
}

/**
 * Lower bounds for a monotone cost, from a kinder plant: each task gets whichever robot would serve it best, and
 * keeps it no longer than the fastest would take. In that plant there is nothing to choose.
 */
export class Bounds {
  readonly atBest: readonly AtBest[];
  /** No assignment costs less. */
  overall: number;
  /** How many tasks `ahead` follows. */
  readonly lookahead: number;
  /** Whether the cost is a sum of one term for each task, or the greatest of them. */
  readonly shape: "sum" | "greatest" | "unknown";
  /** By task: the least that it and all later ones cost, where the shape is known. */
  private readonly tail: Float64Array;
  private readonly tables: Tables;
  private readonly kinds: Kinds;
  private readonly kinder: Float64Array;
  private lagrangian: LagrangianBound | undefined;

  constructor(tables: Tables, kinds: Kinds) {
    const { cost, jobs } = tables;
    this.tables = tables;
    this.kinds = kinds;
    this.kinder = floats(tables.columns);
    this.lookahead = Math.min(tables.robotCount + 4, LONGEST_LOOKAHEAD);
    this.atBest = jobs.map((job) => shortestLegs(tables, kinds, job));
    this.overall = this.follow(kinds.sortedStart(), 0, 0, jobs.length, true);

    const isSum = cost === costs.j1 || cost === costs.j2;
    this.shape = isSum ? "sum" : cost === costs.max || cost === costs.makespan ? "greatest" : "unknown";
    this.tail = floats(jobs.length + 1);
    for (let position = jobs.length - 1; position >= 0 && this.shape !== "unknown"; position--) {
      const { job, delivered } = this.atBest[position] as AtBest;
      this.tail[position] = cost.add(this.tail[position + 1] as number, delivered, job.at, position);
    }
  }

  /** Spends a little of the budget on the stronger bound of `LagrangianBound`, given the cost of some assignment. */
  sharpen(known: number, budget: Budget): void {
    const rounds = Math.min(MOST_ROUNDS, Math.floor(budget.left / 8 / this.atBest.length));
    if (this.shape !== "sum" || known === Infinity || known <= this.overall || rounds < LEAST_ROUNDS) return;
    this.lagrangian ??= new LagrangianBound(this.tables, this.kinds, this.atBest);
    this.overall = Math.max(this.overall, this.lagrangian.settle(rounds, known, budget));
  }

  /** The least that the cost can be `lookahead` tasks on from a state at `depth`. It ranks the states of one depth. */
  ahead(states: Float64Array, row: number, depth: number): number {
    const end = Math.min(depth + this.lookahead, this.atBest.length);
    const followed = this.follow(states, row, depth, end, false);
    if (!this.lagrangian) return followed;
    return Math.max(followed, this.lagrangian.bound(states, row, depth) - (this.tail[end] as number));
  }

  /** The least that the cost can be at the end, given the least that it can be before task `next`. */
  atEnd(total: number, next: number): number {
    const { atBest } = this;
    const first = Math.min(next, atBest.length);
    if (this.shape === "sum") return total + (this.tail[first] as number);
    if (this.shape === "greatest") return Math.max(total, this.tail[first] as number);
    if (atBest.length - first > LONGEST_OWN_TAIL) return this.overall;
    let bound = total;
    for (let position = first; position < atBest.length; position++) {
      const { job, delivered } = atBest[position] as AtBest;
      bound = this.tables.cost.add(bound, delivered, job.at, position);
    }
    return bound;
  }

  /** Runs the kinder plant from a state with its kinds in sequence, and returns the cost before task `end`. */
  private follow(states: Float64Array, row: number, first: number, end: number, record: boolean): number {
    const { tables, kinder } = this;
    const { firsts } = this.kinds;
    const { cost, robotCount, oneLoadingStation } = tables;
    copyRow(states, row, kinder, 0, tables.columns);
    let total = kinder[tables.totalColumn] as number;
    let firstFree = firstFreeOf(kinder, robotCount);
    for (let position = first; position < end; position++) {
      const atBest = this.atBest[position] as AtBest;
      const { job } = atBest;
      const anyReady = Math.max(kinder[firstFree] as number, job.at) + atBest.approach;
      const open = Math.max(kinder[job.loading] as number, anyReady);
      let loadStart = Infinity;
      let arrived = Infinity;
      for (let kind = 0; kind < firsts.length; kind++) {
        const robot = firsts[kind] as number;
        const start = Math.max(open, tables.readyAt(states, row, job, robot));
        loadStart = Math.min(loadStart, start);
        arrived = Math.min(arrived, start + job.loadTime + tables.out(job, robot));
      }
      const delivered = Math.max(kinder[job.station] as number, arrived) + job.unloadTime;
      kinder[job.loading] = loadStart + job.loadTime;
      kinder[job.station] = delivered;
      // Tasks at different loading stations overtake each other, and then the first robot free need not go first.
      if (oneLoadingStation) {
        kinder[firstFree] = delivered + atBest.back;
        firstFree = firstFreeOf(kinder, robotCount);
      }
      total = cost.add(total, delivered, job.at, position);
      if (record) {
        atBest.loadStart = loadStart;
        atBest.arrived = arrived;
        atBest.delivered = delivered;
      }
    }
    return total;
  }
}

function firstFreeOf(state: Float64Array, robotCount: number): number {
  let first = 0;
  for (let robot = 1; robot < robotCount; robot++)
    if ((state[robot] as number) < (state[first] as number)) first = robot;
  return first;
}

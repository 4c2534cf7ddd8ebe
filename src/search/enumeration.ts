import { ints } from "../support/arrays.ts";
import type { Budget } from "./budget.ts";
import type { Job, Tables } from "./tables.ts";

const NODES_BETWEEN_CHARGES = 1 << 14;

/**
 * Walks the whole tree below a state, which it changes in place and restores on its way back. It is the baseline of
 * the benchmarks and the paper's policies run on it, so it spells out `Tables.advance` to keep values in registers.
 */
export class Enumeration {
  /** By task: the cheapest robots of the latest run that covered it. */
  readonly best: Int32Array;
  private readonly chosen: Int32Array;
  private readonly tables: Tables;
  private readonly state: Float64Array;
  private readonly budget: Budget;
  private bestTotal = Infinity;
  private first = 0;
  private last = 0;

  constructor(tables: Tables, state: Float64Array, budget: Budget) {
    this.tables = tables;
    this.state = state;
    this.budget = budget;
    this.best = ints(tables.jobs.length);
    this.chosen = ints(tables.jobs.length);
  }

  /** Tries every assignment of the tasks from `first` to `last`. */
  run(first: number, last: number): void {
    this.first = first;
    this.last = last;
    this.bestTotal = Infinity;
    const total = this.state[this.tables.totalColumn] as number;
    this.budget.spend(first === last ? this.tryLeaves(this.tables.job(last), total) : this.descend(first));
  }

  /** Returns the number of nodes that it has not yet charged to the budget. */
  private descend(position: number): number {
    const { tables, state, chosen, budget } = this;
    const { cost, legs, robotCount, totalColumn } = tables;
    const { at, loadTime, unloadTime, loading, station, route } = tables.job(position);
    const next = tables.job(position + 1);
    const leavesAreNext = next.position === this.last;
    const loadingFreeAt = state[loading] as number;
    const stationFreeAt = state[station] as number;
    const total = state[totalColumn] as number;
    let nodes = robotCount;
    for (let robot = 0, leg = route; robot < robotCount; robot++, leg += 3) {
      const robotFreeAt = state[robot] as number;
      const loaded = Math.max(loadingFreeAt, Math.max(robotFreeAt, at) + (legs[leg] as number)) + loadTime;
      const delivered = Math.max(stationFreeAt, loaded + (legs[leg + 1] as number)) + unloadTime;
      const nextTotal = cost.add(total, delivered, at, position);
      chosen[position] = robot;
      state[loading] = loaded;
      state[station] = delivered;
      state[robot] = delivered + (legs[leg + 2] as number);
      if (leavesAreNext) {
        nodes += this.tryLeaves(next, nextTotal);
      } else if (!budget.stopped) {
        state[totalColumn] = nextTotal;
        nodes += this.descend(position + 1);
      }
      state[robot] = robotFreeAt;
    }
    state[loading] = loadingFreeAt;
    state[station] = stationFreeAt;
    state[totalColumn] = total;
    if (nodes < NODES_BETWEEN_CHARGES) return nodes;
    budget.spend(nodes);
    return 0;
  }

  /** Most nodes are leaves, and a leaf needs no state of its own. */
  private tryLeaves({ position, at, loadTime, unloadTime, loading, station, route }: Job, total: number): number {
    const { state } = this;
    const { cost, legs, robotCount } = this.tables;
    const loadingFreeAt = state[loading] as number;
    const stationFreeAt = state[station] as number;
    let least = this.bestTotal;
    let cheapest = -1;
    for (let robot = 0, leg = route; robot < robotCount; robot++, leg += 3) {
      const loaded = Math.max(loadingFreeAt, Math.max(state[robot] as number, at) + (legs[leg] as number)) + loadTime;
      const delivered = Math.max(stationFreeAt, loaded + (legs[leg + 1] as number)) + unloadTime;
      const leafTotal = cost.add(total, delivered, at, position);
      if (leafTotal < least) {
        least = leafTotal;
        cheapest = robot;
      }
    }
    if (cheapest >= 0) this.keep(cheapest, least);
    return robotCount;
  }

  private keep(lastRobot: number, total: number): void {
    this.bestTotal = total;
    this.chosen[this.last] = lastRobot;
    for (let task = this.first; task <= this.last; task++) this.best[task] = this.chosen[task] as number;
  }
}

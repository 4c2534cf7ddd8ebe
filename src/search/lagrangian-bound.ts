import { floats, ints } from "../support/arrays.ts";
import type { AtBest } from "./at-best.ts";
import type { Budget } from "./budget.ts";
import { type Kinds, NONE } from "./kinds.ts";
import type { Tables } from "./tables.ts";

/** A robot counts as on time for every task that is more than this many ahead. */
const REACH = 40;
const MOMENTUM = 0.85;
/** Rounds without a better bound, after which the step is halved. */
const PATIENCE = 10;
const ROUNDING = 1e-13;

/**
 * A lower bound for a cost that is a sum, by Lagrangian relaxation. Each task offers a price, and each robot on its
 * own takes the chain of tasks that earns it most above their cost. A task may then be taken twice or never, and the
 * prices less the earnings lie below every true assignment, whatever the prices are. Unlike the kinder plant of
 * `Bounds`, this knows that a fast robot cannot be everywhere.
 */
export class LagrangianBound {
  private readonly tables: Tables;
  private readonly kinds: Kinds;
  private readonly prices: Float64Array;
  /** By task: its price and all later ones. */
  private readonly pricesFrom: Float64Array;
  private readonly bidders: readonly Bidder[];

  constructor(tables: Tables, kinds: Kinds, atBest: readonly AtBest[]) {
    this.tables = tables;
    this.kinds = kinds;
    this.prices = Float64Array.from(atBest, ({ job, delivered }) =>
      tables.cost.add(0, delivered, job.at, job.position),
    );
    this.pricesFrom = floats(atBest.length + 1);
    this.bidders = kinds.firsts.map((robot) => new Bidder(tables, atBest, this.prices, robot));
  }

  /** Raises the bound toward the cost of a known assignment by subgradient steps, and returns it. */
  settle(rounds: number, known: number, budget: Budget): number {
    const { prices } = this;
    const start = this.kinds.sortedStart();
    const takers = ints(prices.length);
    const direction = floats(prices.length);
    const bestPrices = prices.slice();
    let best = -Infinity;
    let stride = 1;
    for (let round = 0, idle = 0; round < rounds && best < known && budget.left >= prices.length; round++) {
      budget.spend(prices.length);
      this.bid();
      const bound = this.bound(start, 0, 0);
      if (bound > best) {
        best = bound;
        bestPrices.set(prices);
        idle = 0;
      } else if (++idle % PATIENCE === 0) {
        stride /= 2;
      }
      takers.fill(0);
      for (const bidder of this.bidders) {
        for (let robot = bidder.robot; robot !== NONE; robot = this.kinds.next[robot] as number)
          bidder.countTasks(start[robot] as number, takers);
      }
      let squares = 0;
      for (let task = 0; task < prices.length; task++) {
        const move = MOMENTUM * (direction[task] as number) + 1 - (takers[task] as number);
        direction[task] = move;
        squares += move * move;
      }
      if (squares === 0) break;
      const step = (stride * (known - bound)) / squares;
      for (let task = 0; task < prices.length; task++)
        prices[task] = (prices[task] as number) + step * (direction[task] as number);
    }
    prices.set(bestPrices);
    this.bid();
    return best;
  }

  /** The least that the cost can be at the end, from a state at `depth`. */
  bound(states: Float64Array, row: number, depth: number): number {
    const { bidders } = this;
    const { next } = this.kinds;
    let earnings = 0;
    for (let kind = 0; kind < bidders.length; kind++) {
      const bidder = bidders[kind] as Bidder;
      for (let robot = bidder.robot; robot !== NONE; robot = next[robot] as number)
        earnings += bidder.earnings(depth, states[row + robot] as number);
    }
    const offered = (states[row + this.tables.totalColumn] as number) + (this.pricesFrom[depth] as number);
    return offered - earnings - ROUNDING * earnings;
  }

  private bid(): void {
    const { prices, pricesFrom } = this;
    for (let task = prices.length - 1; task >= 0; task--)
      pricesFrom[task] = (prices[task] as number) + (pricesFrom[task + 1] as number);
    for (const bidder of this.bidders) bidder.planChains();
  }
}

/** The robots of one kind. A late start costs its own task more, but the robot is taken to be back as if on time. */
class Bidder {
  readonly robot: number;
  private readonly tables: Tables;
  private readonly atBest: readonly AtBest[];
  private readonly prices: Float64Array;
  /** By task: a robot that is free by then is on time for it and all later ones. */
  private readonly freeBy: Float64Array;
  /** By task: the most that the robot earns after it, and with which task first. */
  private readonly after: Float64Array;
  private readonly follower: Int32Array;
  /** By task: the most that a robot that is on time earns from it on, and with which task first. */
  private readonly onTime: Float64Array;
  private readonly firstOnTime: Int32Array;
  /** The first task of the chain that `earnings` last found. */
  private first = NONE;

  constructor(tables: Tables, atBest: readonly AtBest[], prices: Float64Array, robot: number) {
    this.robot = robot;
    this.tables = tables;
    this.atBest = atBest;
    this.prices = prices;
    this.after = floats(atBest.length);
    this.follower = ints(atBest.length);
    this.onTime = floats(atBest.length + 1);
    this.firstOnTime = ints(atBest.length + 1).fill(NONE);
    this.freeBy = floats(atBest.length + 1).fill(Infinity);
    for (const { job, loadStart } of atBest.toReversed()) {
      const setOff = Math.max(job.at, loadStart - tables.approach(job, robot));
      this.freeBy[job.position] = Math.min(setOff, this.freeBy[job.position + 1] as number);
    }
  }

  planChains(): void {
    const { tables, onTime, firstOnTime } = this;
    for (let task = this.atBest.length - 1; task >= 0; task--) {
      const { job } = this.atBest[task] as AtBest;
      this.after[task] = this.earnings(task + 1, this.deliveredAt(task, -Infinity) + tables.back(job, this.robot));
      this.follower[task] = this.first;
      const earned = this.earningsWith(task, -Infinity);
      const better = earned > (onTime[task + 1] as number);
      onTime[task] = better ? earned : (onTime[task + 1] as number);
      firstOnTime[task] = better ? task : (firstOnTime[task + 1] as number);
    }
  }

  /** The most that a robot earns from the task `from` on. */
  earnings(from: number, freeAt: number): number {
    const { freeBy, onTime } = this;
    let most = 0;
    let task = from;
    this.first = NONE;
    for (; task < from + REACH && freeAt > (freeBy[task] as number) && (onTime[task] as number) > most; task++) {
      const earned = this.earningsWith(task, freeAt);
      if (earned > most) {
        most = earned;
        this.first = task;
      }
    }
    if ((onTime[task] as number) <= most) return most;
    this.first = this.firstOnTime[task] as number;
    return onTime[task] as number;
  }

  countTasks(freeAt: number, takers: Int32Array): void {
    this.earnings(0, freeAt);
    for (let task = this.first; task !== NONE; task = this.follower[task] as number)
      takers[task] = (takers[task] as number) + 1;
  }

  private earningsWith(task: number, freeAt: number): number {
    const cost = this.tables.cost.add(0, this.deliveredAt(task, freeAt), (this.atBest[task] as AtBest).job.at, task);
    return (this.prices[task] as number) - cost + (this.after[task] as number);
  }

  private deliveredAt(task: number, freeAt: number): number {
    const { tables, robot } = this;
    const { job, loadStart, delivered } = this.atBest[task] as AtBest;
    const loaded = Math.max(loadStart, Math.max(freeAt, job.at) + tables.approach(job, robot)) + job.loadTime;
    return Math.max(delivered, loaded + tables.out(job, robot) + job.unloadTime);
  }
}

import { floats, floatsWithRoom, ints, intsWithRoom } from "../support/arrays.ts";
import { Queue } from "../support/queue.ts";
import { type Assignment, cheaper } from "./assignment.ts";
import type { Budget } from "./budget.ts";
import { Front } from "./front.ts";
import { Trail } from "./trail.ts";
import type { Tree } from "./tree.ts";

/** Fewer children than this are quicker kept than bounded. */
const WORTH_BOUNDING = 200;
/** This close to the end, a greedy finish is nearly optimal, and its cost prunes most of the last fronts. */
const HOME_STRETCH = 5;

export interface SweepResult {
  readonly best: Assignment;
  readonly lowerBound: number;
  /** The budget, and not the width, was what left states out: a wider sweep would do no better. */
  readonly starved: boolean;
}

/**
 * Goes through the tree one task at a time, and keeps the states that are not dominated and might still beat
 * `known`. Where those are more than `width`, or than the budget allows, it keeps the most promising: it is then a
 * beam search, and the least bound among the states left out is its lower bound.
 */
export function sweep(tree: Tree, width: number, known: Assignment, budget: Budget): SweepResult {
  return new Sweep(tree, known, budget).run(width);
}

class Sweep {
  private readonly tree: Tree;
  private best: Assignment;
  private readonly budget: Budget;
  private readonly front: Front;
  private readonly trail = new Trail();
  private readonly queue = new Queue();
  private readonly choices: Int32Array;
  /** The front's members are the trail's nodes from this one on. */
  private firstNode = Trail.ROOT;
  private children: Float64Array;
  private parentOf = ints(64);
  private choiceOf = ints(64);
  private leastLeftOut = Infinity;

  constructor(tree: Tree, known: Assignment, budget: Budget) {
    this.tree = tree;
    this.best = known;
    this.budget = budget;
    this.front = new Front(tree.tables.columns);
    this.front.add(tree.root(), 0);
    this.choices = ints(tree.branching);
    this.children = floats(32 * tree.tables.columns);
  }

  run(width: number): SweepResult {
    const { tree, budget, front } = this;
    const taskCount = tree.tables.jobs.length;
    // Fronts swell in a rush and shrink after it. While a proof is in reach, half the budget goes where it is needed.
    const reserve = budget.left === Infinity ? 0 : Math.max(budget.left / 2, taskCount * tree.branching);
    let starved = false;
    for (let position = 0; position < taskCount && front.size > 0; position++) {
      const evenShare = budget.left / (taskCount - position);
      const nodes = this.leastLeftOut === Infinity ? Math.max(evenShare, (budget.left - reserve) / 2) : evenShare;
      const affordable = Math.max(1, Math.floor(nodes / tree.branching / 2));
      const limit = position + 1 === taskCount ? 1 : Math.min(width, affordable);
      const bounded = front.size * tree.branching >= Math.min(2 * width, 2 * affordable, WORTH_BOUNDING);
      if (position > 0 && taskCount - position === HOME_STRETCH) this.finishGreedily(position);
      if (!this.expand(position, bounded)) {
        this.finishGreedily(position);
        return { best: this.best, lowerBound: -Infinity, starved: true };
      }
      const full = this.select(position + 1, bounded, limit);
      starved ||= full && affordable < width;
    }
    if (front.size > 0) this.finishGreedily(taskCount);
    return { best: this.best, lowerBound: Math.min(this.best.cost, this.leastLeftOut), starved };
  }

  /** Queues the children of the front. False if the budget ran out. */
  private expand(position: number, bounded: boolean): boolean {
    const { tree, budget, front, queue, choices } = this;
    const { columns, firstStationColumn, totalColumn } = tree.tables;
    const job = tree.tables.job(position);
    const most = front.size * tree.branching;
    this.children = floatsWithRoom(this.children, most * columns);
    this.parentOf = intsWithRoom(this.parentOf, most);
    this.choiceOf = intsWithRoom(this.choiceOf, most);
    const { children, parentOf, choiceOf } = this;
    queue.clear();
    for (let member = 0; member < front.size; member++) {
      const count = tree.listChoices(front.states, member * columns, job, choices);
      if (count > budget.left) return false;
      budget.spend(count);
      for (let index = 0; index < count; index++) {
        const robot = choices[index] as number;
        const row = queue.size * columns;
        tree.makeChild(front.states, member * columns, job, robot, children, row);
        // Either key puts a state before those that it dominates, and the sum settles most ties alike.
        const key = bounded ? tree.bounds.ahead(children, row, position + 1) : (children[row + totalColumn] as number);
        let sum = 0;
        for (let column = 0; column < firstStationColumn; column++) sum += children[row + column] as number;
        const child = queue.push(key, sum);
        parentOf[child] = this.firstNode + member;
        choiceOf[child] = robot;
      }
    }
    return true;
  }

  /** Makes the best of the queued children the new front. True if the limit left one out. */
  private select(depth: number, bounded: boolean, limit: number): boolean {
    const { tree, front, queue, children } = this;
    this.firstNode = this.trail.length;
    front.clear();
    while (queue.size > 0) {
      const child = queue.pop();
      const row = child * tree.tables.columns;
      if (front.covers(children, row)) continue;
      const bound = tree.bounds.atEnd(queue.keyOf(child), bounded ? depth + tree.bounds.lookahead : depth);
      if (bound >= this.best.cost) return false;
      if (front.size === limit || (front.size > 0 && this.budget.stopped)) {
        this.leastLeftOut = Math.min(this.leastLeftOut, bound);
        return true;
      }
      front.add(children, row);
      this.trail.add(this.parentOf[child] as number, this.choiceOf[child] as number);
      if (front.size % 256 === 0) this.budget.poll();
    }
    return false;
  }

  /** Completes the most promising state of the front. */
  private finishGreedily(depth: number): void {
    const choices = this.trail.pathTo(this.firstNode, depth, this.tree.tables.jobs.length);
    this.best = cheaper(this.best, this.tree.assignmentOf(choices, depth));
  }
}

import { floats, ints, intsWithRoom } from "../support/arrays.ts";
import { Queue } from "../support/queue.ts";
import { type Assignment, cheaper, greedy, resultOf } from "./assignment.ts";
import { Budget } from "./budget.ts";
import { exhaustive } from "./exhaustive.ts";
import { Front, widestFront } from "./front.ts";
import type { SearchOptions, SearchProblem, SearchResult } from "./search.ts";
import { Tables } from "./tables.ts";
import { Trail } from "./trail.ts";
import { Tree } from "./tree.ts";
import { widen } from "./widening.ts";

/** For `Tree.nodesFor`. A* keeps every node, so it is memory that sets these. */
const DEFAULT_WORK = 5e8;
const MOST_NODES_BY_DEFAULT = 2e6;

/**
 * Always continues the partial assignment with the least lower bound, so the first complete one that it reaches is
 * optimal. Until then it has no answer of its own: if half the budget brings none, a beam gets the other half.
 */
export function astar(problem: SearchProblem, options: SearchOptions = {}): SearchResult {
  if (!problem.cost.monotone) return exhaustive(problem, options);
  const tree = new Tree(new Tables(problem));
  const budget = new Budget(options, Math.min(MOST_NODES_BY_DEFAULT, tree.nodesFor(DEFAULT_WORK)));
  const half = budget.left / 2;
  const { best, lowerBound } = new BestFirst(tree, budget).run(half);
  if (lowerBound >= best.cost) return resultOf(tree.tables, best, lowerBound, budget);
  const beam = widen(tree, budget);
  return resultOf(tree.tables, cheaper(best, beam.best), Math.max(lowerBound, beam.lowerBound), budget);
}

/** An open node is only a step from its parent. Its state is made again if its turn comes, and kept from then on. */
class BestFirst {
  private readonly tree: Tree;
  private readonly budget: Budget;
  private readonly greedy: Assignment;
  /** By depth: the states that have been expanded. */
  private readonly fronts: Front[] = [];
  private readonly widest: number;
  /** The queue and the trail number the nodes alike. */
  private readonly open = new Queue();
  private readonly trail = new Trail();
  /** By node: its depth, and its parent's place in the front above. */
  private depthOf = ints(64);
  private parentPlace = ints(64);
  private readonly state: Float64Array;
  private readonly child: Float64Array;
  private readonly choices: Int32Array;

  constructor(tree: Tree, budget: Budget) {
    this.tree = tree;
    this.budget = budget;
    this.greedy = greedy(tree.tables);
    this.widest = widestFront(budget.left);
    this.state = tree.root();
    this.child = floats(tree.tables.columns);
    this.choices = ints(tree.branching);
    tree.bounds.sharpen(this.greedy.cost, budget);
    this.open.push(tree.bounds.overall, 0);
  }

  run(nodes: number): { best: Assignment; lowerBound: number } {
    const { tree, open, trail, budget, state } = this;
    const { jobs, columns } = tree.tables;
    while (open.size > 0) {
      const node = open.pop();
      const depth = this.depthOf[node] as number;
      const bound = open.keyOf(node);
      if (depth === jobs.length || budget.stopped || budget.spent + tree.branching > nodes) {
        const best = cheaper(this.greedy, tree.assignmentOf(trail.pathTo(node, depth, jobs.length), depth));
        return { best, lowerBound: depth === jobs.length ? best.cost : bound };
      }
      if (depth > 0) {
        const parent = (this.parentPlace[node] as number) * columns;
        const { states } = this.fronts[depth - 1] as Front;
        tree.makeChild(states, parent, tree.tables.job(depth - 1), trail.choiceAt(node), state, 0);
      }
      this.fronts[depth] ??= new Front(columns);
      const front = this.fronts[depth];
      if (front.size <= this.widest && front.covers(state, 0)) continue;
      front.add(state, 0);
      this.expand(node, depth, front.size - 1);
    }
    return { best: this.greedy, lowerBound: this.greedy.cost };
  }

  private expand(node: number, depth: number, place: number): void {
    const { tree, state, child, choices, open } = this;
    const { bounds } = tree;
    const job = tree.tables.job(depth);
    const count = tree.listChoices(state, 0, job, choices);
    this.budget.spend(count);
    for (let index = 0; index < count; index++) {
      const robot = choices[index] as number;
      tree.makeChild(state, 0, job, robot, child, 0);
      const bound = bounds.atEnd(bounds.ahead(child, 0, depth + 1), depth + 1 + bounds.lookahead);
      if (bound >= this.greedy.cost) continue;
      open.push(bound, -depth);
      const added = this.trail.add(node, robot);
      this.depthOf = intsWithRoom(this.depthOf, added + 1);
      this.parentPlace = intsWithRoom(this.parentPlace, added + 1);
      this.depthOf[added] = depth + 1;
      this.parentPlace[added] = place;
    }
  }
}

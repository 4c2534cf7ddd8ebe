import { copyRow, floats, ints } from "../support/arrays.ts";
import { type Random, seededRandom } from "../support/random.ts";
import { cheaper, completed, greedy, greedyRobot, resultOf } from "./assignment.ts";
import { lowerBoundOf } from "./bounds.ts";
import { Budget } from "./budget.ts";
import type { SearchOptions, SearchProblem, SearchResult } from "./search.ts";
import { Tables } from "./tables.ts";

const DEFAULT_BUDGET = 30_000_000;
/** A playout makes at most one node of the tree, so this bounds the memory whatever the budget. */
const MOST_PLAYOUTS = 50_000;
/** Longer playouts say less about their first robot. */
const HORIZON = 14;
const EXPLORATION = 2;
/** How many of a playout's choices are random, on average. The others are greedy. */
const SLIPS = 0.5;

/**
 * Monte Carlo tree search (UCT). For each task in turn it spends a share of the budget on playouts over the tasks that
 * follow, and keeps the first robot of the cheapest. It asks nothing of the cost, and prunes nothing.
 */
export function mcts(problem: SearchProblem, options: SearchOptions = {}): SearchResult {
  const tables = new Tables(problem);
  const budget = new Budget(options, DEFAULT_BUDGET);
  const taskCount = tables.jobs.length;
  const playouts = new Playouts(tables, budget, seededRandom(options.seed ?? 1));
  const byGreed = greedy(tables);
  let lowerBound = lowerBoundOf(tables);
  let triedAll = false;
  for (let first = 0; first < taskCount && lowerBound < byGreed.cost && !triedAll && !budget.stopped; first++) {
    const finished = playouts.decide(first, budget.left / (taskCount - first));
    triedAll = finished && playouts.planned === taskCount;
    if (triedAll && first === 0) lowerBound = Infinity;
  }
  return resultOf(tables, cheaper(byGreed, completed(tables, playouts.plan, playouts.planned)), lowerBound, budget);
}

class Node {
  visits = 0;
  /** The cheapest playout through it. Nothing in the tree is left to chance, so the best says more than the mean. */
  least = Infinity;
  /** Every assignment below it has been tried. */
  finished = false;
  readonly children: (Node | undefined)[] = [];
}

class Playouts {
  /** The first `planned` of these are the robots decided so far, and then the rest of the cheapest playout. */
  readonly plan: Int32Array;
  planned = 0;
  private readonly tables: Tables;
  private readonly budget: Budget;
  private readonly random: Random;
  /** After the tasks that are decided. */
  private readonly decided: Float64Array;
  private readonly state: Float64Array;
  private readonly trial: Int32Array;
  private first = 0;
  private end = 0;
  private least = Infinity;
  /** How far a playout typically lies above the cheapest: the scale for exploration. */
  private spread = 0;

  constructor(tables: Tables, budget: Budget, random: Random) {
    this.tables = tables;
    this.budget = budget;
    this.random = random;
    this.plan = ints(tables.jobs.length);
    this.trial = ints(tables.jobs.length);
    this.decided = tables.startingState();
    this.state = floats(tables.columns);
  }

  /** Settles the robot for task `first`. True if every assignment within the horizon was tried. */
  decide(first: number, nodes: number): boolean {
    const { tables, budget, state, decided } = this;
    this.first = first;
    this.end = Math.min(first + HORIZON, tables.jobs.length);
    this.carryPlanOn();
    const root = new Node();
    const costliestPlayout = (this.end - first) * tables.robotCount;
    const limit = budget.spent + nodes - costliestPlayout;
    while (!root.finished && !budget.stopped && budget.spent <= limit && root.visits < MOST_PLAYOUTS) {
      copyRow(decided, 0, state, 0, tables.columns);
      this.visit(root, first);
    }
    tables.advance(decided, 0, tables.job(first), this.plan[first] as number);
    return root.finished;
  }

  /** The playout to beat is the last decision's best, with greedy choices for the tasks that are new. */
  private carryPlanOn(): void {
    const { tables, state, plan } = this;
    copyRow(this.decided, 0, state, 0, tables.columns);
    for (let position = this.first; position < this.end; position++) {
      const job = tables.job(position);
      if (position >= this.planned) plan[position] = greedyRobot(tables, state, job);
      tables.advance(state, 0, job, plan[position] as number);
    }
    this.planned = this.end;
    this.least = state[tables.totalColumn] as number;
  }

  private visit(node: Node, position: number): number {
    const { tables } = this;
    let total: number;
    if (position === this.end || (node.visits === 0 && position > this.first)) {
      total = this.playOut(position);
      node.finished = position === this.end;
    } else {
      const robot = this.select(node, position);
      node.children[robot] ??= new Node();
      const child = node.children[robot];
      this.take(position, robot, 1);
      total = this.visit(child, position + 1);
      node.finished = child.finished && node.children.filter((each) => each?.finished).length === tables.robotCount;
    }
    node.visits++;
    if (total < node.least) node.least = total;
    return total;
  }

  /** The plan's robot first, then each that is untried, and then by the lower confidence bound. */
  private select({ children, visits }: Node, position: number): number {
    const planned = this.plan[position] as number;
    if (!children[planned]) return planned;
    const doubt = EXPLORATION * this.spread * Math.sqrt(Math.log(visits));
    let best = -1;
    let bestHope = Infinity;
    for (let robot = 0; robot < this.tables.robotCount; robot++) {
      const child = children[robot];
      if (!child) return robot;
      const hope = child.least - doubt / Math.sqrt(child.visits);
      if (!child.finished && (best < 0 || hope < bestHope)) {
        best = robot;
        bestHope = hope;
      }
    }
    return best;
  }

  private playOut(from: number): number {
    const { tables, state, random } = this;
    for (let position = from; position < this.end; position++) {
      if (random.uniform() * (this.end - this.first) < SLIPS) this.take(position, random.index(tables.robotCount), 1);
      else this.take(position, greedyRobot(tables, state, tables.job(position)), tables.robotCount);
    }
    const total = state[tables.totalColumn] as number;
    if (total < this.least) {
      this.least = total;
      this.plan.set(this.trial.subarray(this.first, this.end), this.first);
    } else if (Number.isFinite(total - this.least)) {
      this.spread += (total - this.least - this.spread) / 64;
    }
    return total;
  }

  private take(position: number, robot: number, nodes: number): void {
    this.trial[position] = robot;
    this.tables.advance(this.state, 0, this.tables.job(position), robot);
    this.budget.spend(nodes);
  }
}

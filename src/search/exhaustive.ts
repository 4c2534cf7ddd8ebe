import { type Assignment, cheaper, completed, greedy, resultOf } from "./assignment.ts";
import { lowerBoundOf } from "./bounds.ts";
import { Budget } from "./budget.ts";
import { Enumeration } from "./enumeration.ts";
import type { SearchOptions, SearchProblem, SearchResult } from "./search.ts";
import { Tables } from "./tables.ts";

/** Enough for 3 robots and 17 tasks. */
const DEFAULT_BUDGET = 200_000_000;
/** No tree that branches is ever finished at this depth, so the call stack need go no deeper. */
const LONGEST_HORIZON = 64;

/**
 * The paper's section 2.3: tries every robot for every task. Of equal assignments it keeps the first. Where the whole
 * tree exceeds the budget it does as the paper does, and moves a shorter horizon along the tasks.
 */
export function exhaustive(problem: SearchProblem, options: SearchOptions = {}): SearchResult {
  const tables = new Tables(problem);
  const budget = new Budget(options, DEFAULT_BUDGET);
  const horizon = longestHorizon(tables, budget.left);
  const found = recede(tables, horizon, budget);
  const triedAll = tables.robotCount === 1 || (horizon === tables.jobs.length && !budget.stopped);
  if (triedAll) return resultOf(tables, found, found.cost, budget);
  return resultOf(tables, cheaper(found, greedy(tables)), lowerBoundOf(tables), budget);
}

function longestHorizon({ robotCount, jobs }: Tables, nodes: number): number {
  // A lone robot leaves no choice, and looking ahead would only repeat work.
  const limit = Math.min(jobs.length, robotCount === 1 ? 1 : LONGEST_HORIZON);
  let longest = 0;
  let treeSize = 0;
  for (let horizon = 1; horizon <= limit; horizon++) {
    treeSize = robotCount * (treeSize + 1);
    if (treeSize * (jobs.length - horizon + 1) <= nodes) longest = horizon;
  }
  return longest;
}

function recede(tables: Tables, horizon: number, budget: Budget): Assignment {
  const state = tables.startingState();
  const enumeration = new Enumeration(tables, state, budget);
  let decided = 0;
  for (let first = 0; horizon > 0 && decided < tables.jobs.length && !budget.stopped; first++) {
    decided = first + horizon;
    enumeration.run(first, decided - 1);
    tables.advance(state, 0, tables.job(first), enumeration.best[first] as number);
  }
  return completed(tables, enumeration.best, decided);
}

import { resultOf } from "./assignment.ts";
import { Budget } from "./budget.ts";
import { exhaustive } from "./exhaustive.ts";
import type { SearchOptions, SearchProblem, SearchResult } from "./search.ts";
import { Tables } from "./tables.ts";
import { Tree } from "./tree.ts";
import { widen } from "./widening.ts";

/** For `Tree.nodesFor`: a few seconds. */
const DEFAULT_WORK = 1e9;

/** The optimum of the paper's enumeration, by dynamic programming over the states that no other dominates. */
export function exact(problem: SearchProblem, options: SearchOptions = {}): SearchResult {
  if (!problem.cost.monotone) return exhaustive(problem, options);
  const tree = new Tree(new Tables(problem));
  const budget = new Budget(options, tree.nodesFor(DEFAULT_WORK));
  const { best, lowerBound } = widen(tree, budget);
  return resultOf(tree.tables, best, lowerBound, budget);
}

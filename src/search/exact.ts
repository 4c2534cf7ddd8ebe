import { resultOf } from "./assignment.ts";
import { Budget } from "./budget.ts";
import { exhaustive } from "./exhaustive.ts";
import type { SearchOptions, SearchProblem, SearchResult } from "./search.ts";
import { Tables } from "./tables.ts";
import { Tree } from "./tree.ts";
import { widen } from "./widening.ts";

/** In the units of `Tree.workPerNode`: a few seconds. */
const DEFAULT_WORK = 1.2e9;

/** The optimum of the paper's enumeration, by dynamic programming over the states that no other dominates. */
export function exact(problem: SearchProblem, options: SearchOptions = {}): SearchResult {
  if (!problem.cost.monotone) return exhaustive(problem, options);
  const tree = new Tree(new Tables(problem));
  const budget = new Budget(options, DEFAULT_WORK / tree.workPerNode);
  const { best, lowerBound } = widen(tree, budget);
  return resultOf(tree.tables, best, lowerBound, budget);
}

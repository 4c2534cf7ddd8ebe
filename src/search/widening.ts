import { type Assignment, greedy } from "./assignment.ts";
import type { Budget } from "./budget.ts";
import { widestFront } from "./front.ts";
import { sweep } from "./sweep.ts";
import type { Tree } from "./tree.ts";

/** The first sweep's width, times the children of a state, times the robots: about the same work for any fleet. */
const FIRST_WORK = 800;
const NARROWEST = 4;
const WIDENING = 5;

/**
 * A narrow sweep settles most problems. Otherwise its answer prunes a wider one, and so on until one leaves nothing
 * out or the budget is spent.
 */
export function widen(tree: Tree, budget: Budget): { best: Assignment; lowerBound: number } {
  const widest = widestFront(budget.left);
  let best = greedy(tree.tables);
  let lowerBound = tree.bounds.overall;
  const firstWidth = Math.max(NARROWEST, Math.ceil(FIRST_WORK / tree.branching / tree.tables.robotCount));
  for (let width = firstWidth; lowerBound < best.cost; width *= WIDENING) {
    const swept = sweep(tree, Math.min(width, widest), best, budget);
    lowerBound = Math.max(lowerBound, swept.lowerBound);
    best = swept.best;
    if (swept.starved || width >= widest || lowerBound >= best.cost) break;
    tree.bounds.sharpen(best.cost, budget);
    lowerBound = Math.max(lowerBound, tree.bounds.overall);
  }
  return { best, lowerBound };
}

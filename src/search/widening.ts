import { type Assignment, cheaper, greedy } from "./assignment.ts";
import type { Budget } from "./budget.ts";
import { widestFront } from "./front.ts";
import { sweep } from "./sweep.ts";
import type { Tree } from "./tree.ts";

const FIRST_WIDTH = 64;
const WIDENING = 8;

/**
 * A narrow sweep settles most problems. Otherwise its answer prunes a wider one, and so on until one leaves nothing
 * out or the budget is spent.
 */
export function widen(tree: Tree, budget: Budget): { best: Assignment; lowerBound: number } {
  const widest = widestFront(budget.left);
  let best = greedy(tree.tables);
  let lowerBound = tree.bounds.overall;
  for (let width = FIRST_WIDTH; lowerBound < best.cost; width *= WIDENING) {
    const swept = sweep(tree, Math.min(width, widest), best.cost, budget);
    lowerBound = Math.max(lowerBound, swept.lowerBound);
    if (swept.found) best = cheaper(best, swept.found);
    if (swept.starved || width >= widest) break;
  }
  return { best, lowerBound };
}

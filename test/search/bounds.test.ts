import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { greedy } from "../../src/search/assignment.ts";
import { Budget } from "../../src/search/budget.ts";
import { exhaustive } from "../../src/search/exhaustive.ts";
import { sweep } from "../../src/search/sweep.ts";
import { Tables } from "../../src/search/tables.ts";
import { Tree } from "../../src/search/tree.ts";
import { monotoneCosts, problems, withRounding } from "./problems.ts";

// `exact` settles a problem that can be enumerated in its first sweep, so these reach what it does after that.
describe.each(Object.entries(monotoneCosts))("with the cost %s", (_, cost) => {
  it("a sweep of any width, on sharpened bounds, encloses the optimum", () => {
    fc.assert(
      fc.property(problems(cost, 20_000), fc.integer({ min: 1, max: 6 }), (problem, width) => {
        const optimum = exhaustive(problem).cost;
        const tree = new Tree(new Tables(problem));
        const budget = new Budget({}, Infinity);
        const known = greedy(tree.tables);
        tree.bounds.sharpen(known.cost, budget);
        const { best, lowerBound } = sweep(tree, width, known, budget);
        expect(tree.bounds.overall).toBeLessThanOrEqual(withRounding(optimum));
        expect(lowerBound).toBeLessThanOrEqual(withRounding(optimum));
        expect(best.cost).toBeGreaterThanOrEqual(optimum);
      }),
      { numRuns: 300 },
    );
  });
});

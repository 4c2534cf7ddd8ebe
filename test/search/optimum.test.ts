import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { costs } from "../../src/model/cost.ts";
import { searches } from "../../src/search/searches.ts";
import { sized } from "../helpers/thorough.ts";
import {
  bestByModel,
  costByModel,
  everyCost,
  monotoneCosts,
  paperProblem,
  problemOf,
  problems,
  withRounding,
} from "./problems.ts";

const { exact, exhaustive, astar, mcts } = searches;
const numRuns = sized(100, 300);

describe.each(Object.entries(everyCost))("with the cost %s", (_, cost) => {
  it("exhaustive finds the first cheapest assignment that the model gives", () => {
    fc.assert(
      fc.property(problems(cost, 300), (problem) => {
        const best = bestByModel(problem);
        expect(exhaustive(problem)).toMatchObject({ ...best, optimal: true, lowerBound: best.cost });
      }),
    );
  });

  it("exact and astar prove the optimum of exhaustive", () => {
    fc.assert(
      fc.property(problems(cost, 20_000), (problem) => {
        const optimum = exhaustive(problem).cost;
        for (const result of [exact(problem), astar(problem)]) {
          expect(result.optimal).toBe(true);
          expect(result.cost).toBe(costByModel(problem, result.robots));
          expect(result.cost).toBeGreaterThanOrEqual(optimum);
          expect(result.cost).toBeLessThanOrEqual(withRounding(optimum));
        }
      }),
      { numRuns },
    );
  });

  it("mcts proves the optimum of a tree that it can finish", () => {
    fc.assert(
      fc.property(problems(cost, 300), (problem) => {
        const result = mcts(problem, { budget: Infinity });
        expect(result.optimal).toBe(true);
        expect(result.cost).toBeLessThanOrEqual(withRounding(exhaustive(problem).cost));
      }),
    );
  });
});

describe("on fronts too wide for the first sweep", () => {
  it.each(Object.entries(monotoneCosts))("exact and astar equal exhaustive for %s", (_, cost) => {
    for (const seed of [1, 2, 3]) {
      const problem = { ...paperProblem(8, 8, [1, 0.9, 0.8, 0.7, 0.6, 0.5], seed), cost };
      const optimum = exhaustive(problem).cost;
      for (const result of [exact(problem), astar(problem)]) {
        expect(result.optimal).toBe(true);
        expect(result.cost).toBeCloseTo(optimum, 6);
      }
    }
  });
});

describe("the lower bound", () => {
  it("comes within a tenth of the cost for 20 robots that all differ", () => {
    const speeds = Array.from({ length: 20 }, (_, index) => 1 - index / 38);
    const { cost, lowerBound } = exact(paperProblem(60, 6, speeds), { budget: 100_000 });
    expect(lowerBound).toBeGreaterThan(0.9 * cost);
    expect(lowerBound).toBeLessThan(cost);
  });
});

describe("with the default budget", () => {
  const orders = sized(14, 17);
  it(`exhaustive finishes 3 robots and ${orders} orders, and exact agrees`, () => {
    const problem = paperProblem(orders, 40);
    const enumerated = exhaustive(problem);
    expect(enumerated).toMatchObject({ optimal: true, nodes: (3 ** (orders + 1) - 3) / 2 });
    expect(exact(problem)).toMatchObject({ optimal: true, cost: enumerated.cost });
  });

  const examples = readdirSync("examples")
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => ({ name, input: parse(readFileSync(`examples/${name}`, "utf8")) }))
    .filter(
      ({ input }) => input.plant?.robots?.length <= 5 && input.orders?.generate && input.plant.returnHome !== false,
    );

  it.each(examples)("exact and astar prove the same optimum for $name", ({ input }) => {
    for (const cost of Object.values(costs)) {
      const problem = problemOf(input, cost);
      const [first, second] = [exact(problem), astar(problem)];
      expect([first.optimal, second.optimal]).toEqual([true, true]);
      expect(first.cost).toBeCloseTo(second.cost, 6);
    }
  });

  it("exact proves 10,000 orders on the paper's plant", () => {
    expect(exact(paperProblem(10_000, 40)).optimal).toBe(true);
  });
});

describe("equal robots", () => {
  it("leave one node for each task", () => {
    const result = exact(paperProblem(200, 10, Array(8).fill(1)));
    expect(result.optimal).toBe(true);
    expect(result.nodes).toBeLessThanOrEqual(200);
  });
});

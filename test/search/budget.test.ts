import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { searches } from "../../src/search/searches.ts";
import { sized } from "../helpers/thorough.ts";
import { costByModel, everyCost, fleetOf, greedyCost, paperProblem, problems, withRounding } from "./problems.ts";

const numRuns = sized(80, 500);
const anyProblem = fc.constantFrom(...Object.values(everyCost)).chain((cost) => problems(cost, 20_000));
const twelveSpeeds = Array.from({ length: 12 }, (_, index) => 1 - index / 24);
const hard = paperProblem(100, 10, twelveSpeeds);

describe.each(Object.entries(searches))("%s", (_, search) => {
  it("keeps to any budget, and returns an answer no worse than greedy with a true lower bound", () => {
    fc.assert(
      fc.property(anyProblem, fc.oneof(fc.nat(40), fc.nat(1500)), (problem, budget) => {
        const optimum = searches.exhaustive(problem).cost;
        const { robots, cost, optimal, lowerBound, nodes } = search(problem, { budget });
        expect(nodes).toBeLessThanOrEqual(budget);
        expect(robots).toHaveLength(problem.tasks.length);
        expect(fleetOf(problem)).toEqual(expect.arrayContaining([...robots]));
        expect(cost).toBe(costByModel(problem, robots));
        expect(cost).toBeLessThanOrEqual(greedyCost(problem));
        expect(lowerBound).toBeLessThanOrEqual(withRounding(optimum));
        expect(optimal).toBe(lowerBound === cost);
      }),
      { numRuns },
    );
  });

  it("beats greedy where it cannot prove, says so, and repeats exactly", () => {
    const result = search(hard, { budget: 400_000 });
    expect(result.optimal).toBe(false);
    expect(result.cost).toBeLessThan(0.9 * greedyCost(hard));
    expect(result.lowerBound).toBeGreaterThan(0);
    expect(search(hard, { budget: 400_000 })).toEqual(result);
  });

  it.each([0, 1, 30, 300])("stops without a budget when the caller says so after %i polls", (polls) => {
    let asked = 0;
    const result = search(hard, { budget: Infinity, shouldStop: () => ++asked > polls });
    expect(result.optimal).toBe(false);
    expect(result.cost).toBe(costByModel(hard, result.robots));
    expect(result.cost).toBeLessThanOrEqual(greedyCost(hard));
    expect(result.lowerBound).toBeLessThanOrEqual(searches.exact(hard, { budget: 50_000 }).cost);
  });

  it("takes a sequence longer than the call stack is deep", () => {
    const lone = paperProblem(30_000, 40, [1]);
    expect(search(lone, { budget: Infinity })).toMatchObject({ optimal: true, cost: greedyCost(lone) });
    const three = paperProblem(30_000, 40);
    expect(search(three, { budget: 1e6 }).robots).toHaveLength(30_000);
  });

  it("plans no tasks at no cost, even without robots", () => {
    const result = search({ ...hard, tasks: [], robots: [] });
    expect(result).toEqual({ robots: [], cost: 0, optimal: true, lowerBound: 0, nodes: 0 });
  });

  it("takes a robot that is listed twice for one robot", () => {
    const problem = paperProblem(5, 10);
    expect(search({ ...problem, robots: [1, 1] }).cost).toBe(costByModel(problem, [1, 1, 1, 1, 1]));
  });

  it("names what is wrong with a problem", () => {
    const problem = paperProblem(3, 40);
    expect(() => search(problem, { budget: -1 })).toThrow("budget: must be a number of nodes, at least 0, not -1");
    expect(() => search(problem, { budget: Number.NaN })).toThrow("budget:");
    expect(() => search({ ...problem, robots: [] })).toThrow("robots: must not be empty");
    expect(() => search({ ...problem, robots: [0, 3] })).toThrow("robots[1]: the plant has no robot with the index 3");
    expect(() => search({ ...problem, tasks: [{ at: Number.NaN, from: 0, station: 0 }] })).toThrow("tasks[0].at:");
    expect(() => search({ ...problem, timing: { ...problem.timing, out: () => -1 } })).toThrow("timing.out:");
    expect(() => search({ ...problem, cost: { add: () => Number.NaN } })).toThrow("cost: must give a number");
  });
});

describe("mcts", () => {
  it("takes another path with another seed", () => {
    const [first, second] = [1, 2].map((seed) => searches.mcts(hard, { budget: 400_000, seed }).robots);
    expect(first).not.toEqual(second);
  });
});

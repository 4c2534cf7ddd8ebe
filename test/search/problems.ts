import fc from "fast-check";
import { type Cost, costs, totalCost } from "../../src/model/cost.ts";
import { taskOf } from "../../src/model/order.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { emptyPlantState, schedule, step, tripTimes } from "../../src/model/step.ts";
import type { SearchProblem } from "../../src/search/search.ts";
import { ordersOf, parseScenario } from "../../src/simulation/scenario.ts";
import { item } from "../../src/support/item.ts";

export const monotoneCosts = {
  ...costs,
  weighted: {
    monotone: true,
    add: (total, delivered, placed, position) => total + (1 + (position % 3)) * (delivered - placed),
  },
  negative: { monotone: true, add: (total, delivered, placed) => total + (delivered - placed) - 500 },
  "late count": { monotone: true, add: (total, delivered, placed) => total + Number(delivered - placed > 40) },
  "hard deadline": {
    monotone: true,
    add: (total, delivered, placed) => (delivered - placed > 90 ? Infinity : total + delivered),
  },
} satisfies Record<string, Cost>;

export const everyCost: Record<string, Cost> = {
  ...monotoneCosts,
  "just in time": { add: (total, delivered, placed) => total + Math.abs(delivered - placed - 50) },
  alternating: { add: (total, delivered, placed) => Math.min(delivered - placed, 1000) - total },
};

const listOf = <Value>(length: number, value: fc.Arbitrary<Value>) =>
  fc.array(value, { minLength: length, maxLength: length });

/** Whole numbers make ties, and sevenths make rounding. */
const seconds = (most: number) =>
  fc.oneof(
    { weight: 1, arbitrary: fc.constant(0) },
    { weight: 3, arbitrary: fc.noBias(fc.nat(most)) },
    { weight: 3, arbitrary: fc.noBias(fc.nat(7 * most)).map((sevenths) => sevenths / 7) },
  );
const freeAt = fc.oneof(
  fc.constant(-Infinity),
  seconds(80).map((time) => time - 20),
);

/** Problems of every shape that the model allows, with at most `leaves` assignments. */
export function problems(cost: Cost, leaves: number): fc.Arbitrary<SearchProblem> {
  const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
  return fc
    .tuple(fc.constantFrom(1, 1, 2, 3), between(1, 4), between(1, 5))
    .chain(([loadings, stations, robotCount]) => {
      const leg = fc.oneof({ weight: 200, arbitrary: seconds(30) }, { weight: 1, arbitrary: fc.constant(Infinity) });
      const kind = fc.record({
        approach: listOf(loadings, fc.oneof(fc.constant(0), leg)),
        out: listOf(loadings * stations, leg),
        back: listOf(stations, leg),
      });
      const task = fc.record({ at: seconds(120), from: between(0, loadings - 1), station: between(0, stations - 1) });
      const mostTasks = Math.floor(Math.log(leaves) / Math.log(Math.max(2, robotCount)));
      const fleet = Array.from({ length: robotCount }, (_, robot) => robot);
      return fc
        .record({
          kinds: fc.array(kind, { minLength: 1, maxLength: 5 }),
          loadTime: listOf(loadings, seconds(8)),
          unloadTime: listOf(stations, seconds(15)),
          start: fc.record({
            loadingFreeAt: listOf(loadings, freeAt),
            stationFreeAt: listOf(stations, freeAt),
            robotFreeAt: listOf(robotCount, freeAt),
          }),
          tasks: fc.oneof(fc.constant(mostTasks), between(0, mostTasks)).chain((count) => listOf(count, task)),
          sorted: fc.boolean(),
          robots: fc.option(fc.shuffledSubarray(fleet, { minLength: 1 }), { freq: 2, nil: fleet }),
        })
        .map(({ kinds, loadTime, unloadTime, start, tasks, sorted, robots }) => {
          const kindOf = (robot: number) => item(kinds, robot % kinds.length);
          const timing = {
            loadTime,
            unloadTime,
            robotCount,
            approach: (robot: number, from: number) => item(kindOf(robot).approach, from),
            out: (robot: number, from: number, station: number) => item(kindOf(robot).out, from * stations + station),
            back: (robot: number, station: number) => item(kindOf(robot).back, station),
          };
          return {
            timing,
            start,
            cost,
            robots,
            tasks: sorted ? tasks.toSorted((first, second) => first.at - second.at) : tasks,
          };
        });
    });
}

export function problemOf(input: unknown, cost: Cost = costs.j2, seed = 1): SearchProblem {
  const scenario = parseScenario(input);
  const model = modelOf(scenario.plant);
  const tasks = ordersOf(model, scenario, seed).map((order) => taskOf(model, order));
  return { timing: model.nominal, start: emptyPlantState(model.nominal), tasks, cost };
}

/** The paper's plant, with other robots if their speeds are given. */
export function paperProblem(count: number, interval: number, speeds?: readonly number[], seed = 1): SearchProblem {
  const robots = speeds?.map((speed, index) => ({ id: `R${index + 1}`, speed })) ?? paperPlant.robots;
  return problemOf(
    { plant: { ...paperPlant, robots }, orders: { generate: "periodic", count, interval, jitter: 5 } },
    costs.j2,
    seed,
  );
}

export function fleetOf({ robots, start }: SearchProblem): readonly number[] {
  return robots ?? start.robotFreeAt.map((_, robot) => robot);
}

export function costByModel({ timing, start, tasks, cost }: SearchProblem, robots: readonly number[]): number {
  const trips = schedule(timing, start, tasks, robots).map((times, index) => ({ ...times, at: item(tasks, index).at }));
  return totalCost(cost, trips);
}

/** The first cheapest of all assignments, by nothing but the model. */
export function bestByModel(problem: SearchProblem): { robots: number[]; cost: number } {
  return problem.tasks
    .reduce<number[][]>((heads) => heads.flatMap((head) => fleetOf(problem).map((robot) => [...head, robot])), [[]])
    .map((robots) => ({ robots, cost: costByModel(problem, robots) }))
    .reduce((best, other) => (other.cost < best.cost ? other : best));
}

/** Each task to the robot that adds least to the cost; of those, the first to deliver. */
export function greedyCost(problem: SearchProblem): number {
  const { timing, cost } = problem;
  let state = problem.start;
  return problem.tasks.reduce((total, task, position) => {
    const best = fleetOf(problem)
      .map((robot) => {
        const { delivered } = tripTimes(timing, state, task, robot);
        return { robot, delivered, total: cost.add(total, delivered, task.at, position) };
      })
      .reduce((a, b) => (b.total < a.total || (b.total === a.total && b.delivered < a.delivered) ? b : a));
    state = step(timing, state, task, best.robot).state;
    return best.total;
  }, 0);
}

/** Bounds add a cost's terms in another sequence, so the last digits may differ. */
export function withRounding(cost: number): number {
  return Number.isFinite(cost) ? cost + 1e-12 * Math.max(1, Math.abs(cost)) : cost;
}

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { add, multiply, multiplyVector } from "../../src/maxplus/index.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { emptyPlantState, schedule, step } from "../../src/model/step.ts";
import { plantStateOf, predict, stateVector, systemMatrices } from "../../src/model/system-matrices.ts";
import { withDelays } from "../../src/model/timing.ts";
import { item } from "../../src/support/item.ts";
import { randomAssignments } from "./random-assignments.ts";

const ε = -Infinity;
const RUNS = { numRuns: 300 };
const { nominal } = modelOf(paperPlant);

describe("the system matrices", () => {
  it("have the paper's block form on the paper's plant", () => {
    // R3 takes 50 s to S2, so α = 60 and β = 110.
    const { a, b, c } = systemMatrices(nominal, { from: 0, station: 1 }, 2);
    expect(a).toEqual([
      [5, ε, ε, ε, ε, ε, ε, ε, 5],
      [ε, 0, ε, ε, ε, ε, ε, ε, ε],
      [60, ε, 5, ε, ε, ε, ε, ε, 60],
      [ε, ε, ε, 0, ε, ε, ε, ε, ε],
      [ε, ε, ε, ε, 0, ε, ε, ε, ε],
      [ε, ε, ε, ε, ε, 0, ε, ε, ε],
      [ε, ε, ε, ε, ε, ε, 0, ε, ε],
      [ε, ε, ε, ε, ε, ε, ε, 0, ε],
      [110, ε, 55, ε, ε, ε, ε, ε, 110],
    ]);
    expect(b).toEqual([[5], [ε], [60], [ε], [ε], [ε], [ε], [ε], [110]]);
    expect(c).toEqual([[ε, ε, 0, ε, ε, ε, ε, ε, ε]]);
  });

  it("take a delay once into α and twice into β", () => {
    const delayed = withDelays(nominal, () => 7);
    const { b } = systemMatrices(delayed, { from: 0, station: 1 }, 2);
    expect(b.flat().filter(Number.isFinite)).toEqual([5, 67, 124]);
  });

  it("give the state and the delivery of the sparse step, task after task", () => {
    fc.assert(
      fc.property(randomAssignments(), ({ timing, start, tasks, robots }) => {
        let state = start;
        let x = stateVector(start).map((time) => [time]);
        for (const [index, task] of tasks.entries()) {
          const { a, b, c } = systemMatrices(timing, task, item(robots, index));
          const stepped = step(timing, state, task, item(robots, index));
          state = stepped.state;
          x = add(multiply(a, x), multiply(b, [[task.at]]));
          expect(plantStateOf(timing, x.flat())).toEqual(state);
          expect(multiplyVector(c, x.flat())).toEqual([stepped.delivered]);
        }
      }),
      RUNS,
    );
  });

  it("refuse parts that the plant lacks", () => {
    expect(() => systemMatrices(nominal, { from: 0, station: 5 }, 0)).toThrow("task.station: must be an index from 0");
    expect(() => systemMatrices(nominal, { from: 1, station: 0 }, 0)).toThrow("task.from: must be an index");
    expect(() => systemMatrices(nominal, { from: 0, station: 0 }, -1)).toThrow("robot: must be an index from 0 to 2");
    expect(() => plantStateOf(nominal, [0, 0])).toThrow("x: must have one entry for each part of the plant: 9, not 2");
  });
});

describe("the prediction of equation 14", () => {
  it("equals the sparse step at every horizon", () => {
    fc.assert(
      fc.property(randomAssignments(), ({ timing, start, tasks, robots }) => {
        let state = start;
        for (const [index, task] of tasks.entries()) {
          const stepped = step(timing, state, task, item(robots, index));
          state = stepped.state;
          const prediction = predict(timing, start, tasks.slice(0, index + 1), robots.slice(0, index + 1));
          expect(prediction).toEqual({ state, delivered: stepped.delivered });
        }
      }),
      RUNS,
    );
  });

  it("differs from it by rounding only, where times are not exact", () => {
    fc.assert(
      fc.property(randomAssignments([0.3, 0.75, 1.1]), ({ timing, start, tasks, robots }) => {
        const { delivered } = item(schedule(timing, start, tasks, robots), tasks.length - 1);
        expect(predict(timing, start, tasks, robots).delivered).toBeCloseTo(delivered, 9);
      }),
      RUNS,
    );
  });

  it("leaves the state as it is when there are no tasks", () => {
    const start = { ...emptyPlantState(nominal), robotFreeAt: [1, 2, 3] };
    expect(predict(nominal, start, [], [])).toEqual({ state: start, delivered: ε });
  });
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cascade, eigen } from "../../src/maxplus/index.ts";
import type { Route } from "../../src/model/assignment.ts";
import { cycleTime, repetitionMatrix } from "../../src/model/cycle-time.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { emptyPlantState, step } from "../../src/model/step.ts";
import { plantStateOf, stateVector, systemMatrices } from "../../src/model/system-matrices.ts";
import type { Timing } from "../../src/model/timing.ts";
import { item } from "../../src/support/item.ts";
import { seededRandom } from "../../src/support/random.ts";
import { randomAssignments } from "./random-assignments.ts";

const { nominal } = modelOf(paperPlant);
const to = (...stations: number[]) => stations.map((station) => ({ from: 0, station }));

/** When each repetition ends, by the sparse step, if everything is free at 0 and no order is waited for. */
function drivenEnds(timing: Timing, tasks: readonly Route[], robots: readonly number[], repetitions: number): number[] {
  let state = plantStateOf(timing, stateVector(emptyPlantState(timing)).fill(0));
  return Array.from({ length: repetitions }, () => {
    for (const [index, { from, station }] of tasks.entries()) {
      state = step(timing, state, { at: -Infinity, from, station }, item(robots, index)).state;
    }
    return Math.max(...stateVector(state));
  });
}

describe("the cycle time", () => {
  it("is 0 for no tasks", () => {
    expect(cycleTime(nominal, [], [])).toBe(0);
  });

  it("is the sum of the round trips for one robot", () => {
    expect(cycleTime(nominal, to(0, 3), [0, 0])).toBe(70 + 96);
  });

  it("is the slowest robot's round trip when robots do not hinder each other", () => {
    expect(cycleTime(nominal, to(0, 1), [0, 2])).toBe(110);
  });

  it("is the loading station's work when that is the bottleneck", () => {
    expect(cycleTime({ ...nominal, loadTime: [100] }, to(0, 1, 2), [0, 1, 2])).toBe(300);
  });

  it("comes from the dense cascaded product, less the parts that are not in use", () => {
    fc.assert(
      fc.property(randomAssignments(), ({ timing, tasks, robots }) => {
        const systems = tasks.map((task, index) => systemMatrices(timing, task, item(robots, index)));
        const dense = cascade(systems.map(({ a }) => a));
        const inUse = (_: unknown, part: number) => systems.some(({ b }) => item(b, part)[0] !== -Infinity);
        expect(repetitionMatrix(timing, tasks, robots)).toEqual(dense.filter(inUse).map((row) => row.filter(inUse)));
        expect(cycleTime(timing, tasks, robots)).toBeCloseTo(eigen(dense).value, 9);
      }),
      { numRuns: 300 },
    );
  });

  it("is the pace of long repetition by the sparse step", () => {
    fc.assert(
      fc.property(randomAssignments([0.3, 0.75, 1, 2]), ({ timing, tasks, robots }) => {
        const pace = cycleTime(timing, tasks, robots);
        const ends = drivenEnds(timing, tasks, robots, 2000);
        const lags = ends.map((end, index) => end - (index + 1) * pace);
        // A chain of waits is circuits, none slower than the pace, and a path that passes each part at most once.
        const parts = stateVector(emptyPlantState(timing)).length;
        expect(Math.min(...lags)).toBeGreaterThan(-1e-3);
        expect(Math.max(...lags)).toBeLessThanOrEqual(parts * item(ends, 0));
      }),
      { numRuns: 150 },
    );
  });

  it.each([
    { taskCount: 100_000, robotCount: 3, stationCount: 5 },
    { taskCount: 3000, robotCount: 100, stationCount: 50 },
  ])("is that pace for $taskCount tasks on $robotCount robots", (sizes) => {
    const random = seededRandom(3);
    const { nominal: timing } = modelOf({
      ...paperPlant,
      stations: Array.from({ length: sizes.stationCount }, (_, index) => ({
        id: `S${index}`,
        distance: 20 + 200 * random.uniform(),
        unloadTime: 5,
      })),
      robots: Array.from({ length: sizes.robotCount }, (_, index) => ({
        id: `R${index}`,
        speed: 0.5 + random.uniform(),
      })),
    });
    const tasks = Array.from({ length: sizes.taskCount }, () => ({
      from: 0,
      station: random.index(sizes.stationCount),
    }));
    const robots = tasks.map(() => random.index(sizes.robotCount));
    const ends = drivenEnds(timing, tasks, robots, 4);
    expect(cycleTime(timing, tasks, robots) / (item(ends, 3) - item(ends, 2))).toBeCloseTo(1, 9);
  });

  it("refuses an assignment that does not fit", () => {
    expect(() => cycleTime(nominal, to(0, 1), [0])).toThrow("robots: must have one entry for each task: 2, not 1");
    expect(() => cycleTime(nominal, to(0, 1), [0, 3])).toThrow("robots[1]: must be an index from 0 to 2, not 3");
    expect(() => cycleTime(nominal, to(0.5), [0])).toThrow("tasks[0].station: must be an index from 0 to 4, not 0.5");
  });
});

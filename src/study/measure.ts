import type { Settings } from "../dispatch/dispatcher.ts";
import { runScenario } from "../simulation/simulate.ts";
import { timesToDelivery, workOfRobots } from "../simulation/summary.ts";
import { extent, mean, quantile, squaredDeviations } from "../support/statistics.ts";
import { type Entry, nameOf } from "./design.ts";

/** What a study keeps of a run. The times are those to delivery. */
export interface Measures {
  readonly orders: number;
  readonly rootJ2: number;
  readonly meanTime: number;
  readonly squaredDeviations: number;
  readonly p95Time: number;
  readonly worstTime: number;
  /** How many orders were delivered after their due time. */
  readonly late: number;
  /** By robot. */
  readonly utilisations: readonly number[];
}

export interface MeasuredBatch {
  readonly runs: readonly Measures[];
  /** Of every order in those runs. */
  readonly times: Float64Array;
}

export function measureBatch(entry: Entry, settings: Settings, seeds: readonly number[]): MeasuredBatch {
  const robots = entry.scenario.plant.robots.map(({ id }) => id);
  const timesByRun: number[][] = [];
  const runs = seeds.map((seed) => {
    const result = runOnce(entry, settings, seed);
    const { rootJ2, trips, late } = result;
    const times = timesToDelivery(trips);
    timesByRun.push(times);
    // Thin flows may place no order in a run.
    const measured = times.length > 0 ? times : [0];
    return {
      orders: times.length,
      rootJ2,
      meanTime: mean(measured),
      squaredDeviations: squaredDeviations(measured),
      p95Time: quantile(measured, 0.95),
      worstTime: extent(measured)[1],
      late,
      utilisations: workOfRobots(robots, result).map(({ utilisation }) => utilisation),
    };
  });
  return { runs, times: Float64Array.from(timesByRun.flat()) };
}

function runOnce({ scenarioName, scenario, policy }: Entry, settings: Settings, seed: number) {
  try {
    return runScenario(scenario, { ...settings, policy, seed });
  } catch (cause) {
    throw new Error(`The run of ${scenarioName} under ${nameOf(policy)} with seed ${seed} failed`, { cause });
  }
}

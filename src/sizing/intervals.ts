import { marginOfError } from "../study/comparison.ts";
import { item } from "../support/item.ts";
import { mean } from "../support/statistics.ts";

// The orders of one run wait for one another, so only whole runs are independent samples.

export interface Estimate {
  readonly value: number;
  /** The 95% confidence interval. Absent for a single run. */
  readonly interval: readonly [low: number, high: number] | undefined;
}

type Runs = readonly Float64Array[];

/** The mean over all orders of all runs. */
export function pooledMean(runs: Runs): Estimate {
  const { value, margin } = ratioOf(runs, (time) => time);
  return { value, interval: margin === undefined ? undefined : [Math.max(0, value - margin), value + margin] };
}

/**
 * The quantile over all orders of all runs. Its interval is Woodruff's (1952): the share of orders up to that time has
 * an interval, and the ends of that are turned back into times.
 */
export function pooledQuantile(runs: Runs, share: number): Estimate {
  const sorted = new Float64Array(runs.reduce((count, { length }) => count + length, 0));
  let filled = 0;
  for (const times of runs) {
    sorted.set(times, filled);
    filled += times.length;
  }
  sorted.sort();
  // No interpolation, so that an order that was never delivered can stand in the list as Infinity.
  const timeAt = (part: number) =>
    item(sorted, Math.min(sorted.length - 1, Math.max(0, Math.ceil(part * sorted.length) - 1)));
  const value = timeAt(share);
  const { margin } = ratioOf(runs, (time) => Number(time <= value));
  return { value, interval: margin === undefined ? undefined : [timeAt(share - margin), timeAt(share + margin)] };
}

/** The ratio estimator of a mean for each order, from runs that differ in their count of orders. */
function ratioOf(runs: Runs, measure: (time: number) => number) {
  const sums = runs.map((times) => times.reduce((sum, time) => sum + measure(time), 0));
  const orders = mean(runs.map(({ length }) => length));
  const value = mean(sums) / orders;
  return { value, margin: marginOfError(sums.map((sum, run) => (sum - value * item(runs, run).length) / orders)) };
}

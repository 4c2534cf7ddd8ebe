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

/** The standard deviations that hold 95% of a normal distribution. */
const NORMAL_95 = 1.96;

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
  const { value: within, margin: between } = ratioOf(runs, (time) => Number(time <= value));
  if (between === undefined) return { value, interval: undefined };
  // A few runs may by chance have the same share of late orders. The margin of independent orders then stands in.
  const agreeByChance = between * sorted.length < 0.5 && !areAlike(runs);
  const margin = agreeByChance ? NORMAL_95 * Math.sqrt((within * (1 - within)) / sorted.length) : between;
  return { value, interval: [timeAt(share - margin), timeAt(share + margin)] };
}

function areAlike(runs: Runs): boolean {
  const first = item(runs, 0);
  return runs.every((times) => times.length === first.length && times.every((time, order) => time === first[order]));
}

/** The ratio estimator of a mean for each order, from runs that differ in their count of orders. */
function ratioOf(runs: Runs, measure: (time: number) => number) {
  const sums = runs.map((times) => times.reduce((sum, time) => sum + measure(time), 0));
  const orders = mean(runs.map(({ length }) => length));
  const value = mean(sums) / orders;
  return { value, margin: marginOfError(sums.map((sum, run) => (sum - value * item(runs, run).length) / orders)) };
}

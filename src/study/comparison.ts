import jStat from "jstat";
import { item } from "../support/item.ts";
import { mean, standardDeviation } from "../support/statistics.ts";
import type { StudyPair } from "./results.ts";

/** Two equally good schedules add up their times in different sequences, and differ in the last digits. */
const ROUNDING = 1e-9;

function differenceOf(cost: number, other: number): number {
  return Math.abs(cost - other) <= ROUNDING * Math.max(cost, other) ? 0 : cost - other;
}

function percentage(values: readonly number[], counts: (value: number) => boolean): number {
  return (100 * values.filter(counts).length) / values.length;
}

/** The percentage of runs won. Those who tie share the run, so that the rates add up to 100 as Table 12's do. */
export function winRate(costs: readonly number[], rivals: readonly (readonly number[])[]): number {
  const shares = costs.map((cost, run) => {
    const differences = rivals.map((rival) => differenceOf(cost, item(rival, run)));
    return differences.some((value) => value > 0) ? 0 : 100 / (1 + differences.filter((value) => value === 0).length);
  });
  return mean(shares);
}

export function headToHead(
  costs: readonly number[],
  others: readonly number[],
): Pick<StudyPair, "won" | "tied" | "difference" | "interval"> {
  const differences = costs.map((cost, run) => differenceOf(cost, item(others, run)));
  return {
    won: percentage(differences, (value) => value < 0),
    tied: percentage(differences, (value) => value === 0),
    difference: mean(differences),
    interval: intervalOfMean(differences),
  };
}

export function intervalOfMean(values: readonly number[]): [low: number, high: number] | null {
  const [centre, margin] = [mean(values), marginOfError(values)];
  return margin === undefined ? null : [centre - margin, centre + margin];
}

/** Half the width of the mean's 95% confidence interval. */
export function marginOfError(values: readonly number[]): number | undefined {
  if (values.length < 2) return undefined;
  return (jStat.studentt.inv(0.975, values.length - 1) * standardDeviation(values)) / Math.sqrt(values.length);
}

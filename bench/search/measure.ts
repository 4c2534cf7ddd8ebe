import type { Search, SearchProblem } from "../../src/search/search.ts";
import { quantile } from "../../src/support/statistics.ts";

export function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/**
 * Mean CPU time of a call, set-up included, over at least `leastMs`. The problems take turns, so that the processor
 * cannot learn the branches of one.
 */
export function meanMs(search: Search, problems: readonly SearchProblem[], leastMs: number): number {
  const start = cpuMs();
  let calls = 0;
  do {
    for (const problem of problems) if (!search(problem).optimal) throw new Error("A timed search proved nothing");
    calls += problems.length;
  } while (cpuMs() - start < leastMs);
  return (cpuMs() - start) / calls;
}

export function checkSameOptimum(first: number, second: number): void {
  if (!(Math.abs(first - second) <= 1e-6 * first)) throw new Error(`The optima differ: ${first} and ${second}`);
}

/** Three significant digits. */
export function figure(value: number): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

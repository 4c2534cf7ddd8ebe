import { mean, standardDeviation } from "../src/support/statistics.ts";

/** The geometric mean, with the half-width of its 95% confidence interval. */
export function meanShare(shares: readonly number[]): string {
  const logs = shares.map(Math.log);
  const centre = Math.exp(mean(logs));
  return `${centre.toFixed(3)} ± ${((1.96 * centre * standardDeviation(logs)) / Math.sqrt(logs.length)).toFixed(3)}`;
}

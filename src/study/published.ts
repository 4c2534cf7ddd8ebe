// The results of Zaborniak, Kasza, Pazera and Witczak, Sensors 2026, 26(12), 3898. They are shown beside ours, and
// take no part in any run.
import { PAPER_POLICIES, type PaperScenarioName } from "./paper-scenarios.ts";
import type { StudyResult } from "./results.ts";

interface Row {
  /** Table 12. */
  readonly mean: number;
  readonly sd: number;
  readonly won: number;
  /** Table 13 or 14: against each row of the scenario. */
  readonly beats: readonly (number | null)[];
}

/** Rows follow PAPER_POLICIES. Without faults the two trees decide alike, and share the last row. */
const PUBLISHED: Readonly<Record<PaperScenarioName, readonly Row[]>> = {
  "healthy-40": [
    { mean: 306.5, sd: 16.12, won: 2.6, beats: [null, 60.8, 2.6] },
    { mean: 308.24, sd: 15.34, won: 0.6, beats: [39.2, null, 0.6] },
    { mean: 295.67, sd: 14, won: 96.8, beats: [97.4, 99.4, null] },
  ],
  "healthy-50": [
    { mean: 281.3, sd: 13.85, won: 0.8, beats: [null, 90.6, 0.8] },
    { mean: 293.58, sd: 10.33, won: 0, beats: [9.4, null, 0] },
    { mean: 267.79, sd: 11.11, won: 99.2, beats: [99.2, 100, null] },
  ],
  "healthy-70": [
    { mean: 254.27, sd: 9.21, won: 1, beats: [null, 100, 1] },
    { mean: 293.77, sd: 9.91, won: 0, beats: [0, null, 0] },
    { mean: 250.96, sd: 9.36, won: 99, beats: [99, 100, null] },
  ],
  "faults-40": [
    { mean: 1223.58, sd: 192.55, won: 28.2, beats: [null, 71, 62.6, 43] },
    { mean: 1348.7, sd: 227.11, won: 11.8, beats: [29, null, 39.2, 25.2] },
    { mean: 1281.48, sd: 196.21, won: 14.6, beats: [37.2, 60.8, null, 32.2] },
    { mean: 1194.25, sd: 203.27, won: 45.4, beats: [57, 74.8, 67.8, null] },
  ],
  "faults-50": [
    { mean: 782.17, sd: 140.99, won: 24.8, beats: [null, 63.2, 69.6, 35.8] },
    { mean: 840.65, sd: 175.79, won: 14.8, beats: [36.8, null, 54.4, 24.6] },
    { mean: 854.42, sd: 143.57, won: 7.6, beats: [30, 45.6, null, 19.6] },
    { mean: 725.33, sd: 125.2, won: 52.8, beats: [64.2, 75.4, 80.4, null] },
  ],
  "faults-70": [
    { mean: 563.42, sd: 46.88, won: 5.4, beats: [null, 23.8, 89.6, 12] },
    { mean: 521.31, sd: 56.66, won: 33.8, beats: [76.2, null, 97.4, 36.4] },
    { mean: 639.35, sd: 55.44, won: 0, beats: [8.2, 2.6, null, 1.2] },
    { mean: 499.4, sd: 43.6, won: 60.8, beats: [88, 63.6, 98.8, null] },
  ],
};

function lookUp(scenario: string, policy: string): { readonly row: Row | undefined; readonly position: number } {
  const rows = PUBLISHED[scenario as PaperScenarioName];
  const position = Math.min((PAPER_POLICIES as readonly string[]).indexOf(policy), rows.length - 1);
  return { row: rows[position], position };
}

export function besidePublished({ cells, pairwise, runs }: StudyResult): StudyResult {
  // A share of wins among fewer rivals is another quantity than the paper's.
  const allFourRan = PAPER_POLICIES.every((name) => cells.some(({ policy }) => policy === name));
  return {
    cells: cells.map((cell) => {
      const { row } = lookUp(cell.scenario, cell.policy);
      return row ? { ...cell, published: { mean: row.mean, sd: row.sd, ...(allFourRan && { won: row.won }) } } : cell;
    }),
    pairwise: pairwise.map((pair) => {
      const won = lookUp(pair.scenario, pair.policy).row?.beats[lookUp(pair.scenario, pair.against).position];
      return typeof won === "number" ? { ...pair, published: { won } } : pair;
    }),
    runs,
  };
}

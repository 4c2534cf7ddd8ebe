/** One policy in one run. Times are in seconds, and `utilisation` is the fleet's mean, from 0 to 1. */
export interface StudyRun {
  readonly scenario: string;
  readonly policy: string;
  /** Counts from 1. */
  readonly run: number;
  /** `simulate` repeats the run from this. */
  readonly seed: number;
  readonly rootJ2: number;
  readonly meanTimeToDelivery: number;
  readonly p95TimeToDelivery: number;
  readonly worstTimeToDelivery: number;
  readonly utilisation: number;
  /** How many orders were delivered after their due time. */
  readonly late: number;
}

/** One policy in one scenario, over all runs. A spread that one value cannot give is null. */
export interface StudyCell {
  readonly scenario: string;
  readonly policy: string;
  /** Whether the policy was shown orders before they were placed. */
  readonly foresight: boolean;
  /** Of √J2. */
  readonly mean: number;
  readonly sd: number | null;
  /** The 95% confidence interval of `mean`, by Student's t. */
  readonly interval: readonly [low: number, high: number] | null;
  /**
   * The percentage of runs in which it cost least; policies that tie share the run. In the paper's study, the
   * paper's policies compete only with each other, and without faults its two trees count as one.
   */
  readonly won: number;
  /** The same with every policy of the study as a rival. */
  readonly wonOfAll: number;
  /** Over all orders of all runs. */
  readonly timeToDelivery: {
    readonly mean: number;
    readonly sd: number | null;
    readonly p95: number;
    readonly worst: number;
  };
  readonly utilisation: number;
  readonly robots: readonly { readonly robot: string; readonly utilisation: number }[];
  /** The mean number of orders in a run that were delivered after their due time. */
  readonly late: number;
  /** The seed of the run with the highest cost. */
  readonly worstSeed: number;
  /** Table 12. It has `won` only if all four of the paper's policies ran. */
  readonly published?: { readonly mean: number; readonly sd: number; readonly won?: number } | undefined;
}

/** One policy against another, run by run. */
export interface StudyPair {
  readonly scenario: string;
  readonly policy: string;
  readonly against: string;
  /** The percentage of runs in which `policy` cost strictly less. */
  readonly won: number;
  readonly tied: number;
  /** The mean of the √J2 of `policy` less that of `against`: below 0, `policy` is the better. */
  readonly difference: number;
  /** The 95% confidence interval of the difference, by Student's t; null for a single run. */
  readonly interval: readonly [low: number, high: number] | null;
  /** Table 13 or 14. */
  readonly published?: { readonly won: number } | undefined;
}

export interface StudyResult {
  readonly cells: readonly StudyCell[];
  /** Each pair stands twice, once from either side. */
  readonly pairwise: readonly StudyPair[];
  readonly runs: readonly StudyRun[];
}

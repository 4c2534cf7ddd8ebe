import type { Activity, TimeEntry } from "../model/time-use.ts";

export type Interval = readonly [low: number, high: number | null];

/** One fleet size, over all its runs. Times are to delivery, in seconds. One that undelivered orders hide is null. */
export interface SizeResult {
  /** How many of the robots that are varied. */
  readonly robots: number;
  readonly mean: number | null;
  readonly p95: number | null;
  /** The share of their time in which those robots had an order. */
  readonly utilisation: number;
  /** The upper end of `p95Interval` is within the target. Without an interval, `p95` is. */
  readonly meets: boolean;
  /** The fleet fell behind its orders. */
  readonly overloaded: boolean;
  /** These two are 95% confidence intervals, and null for a single run. */
  readonly meanInterval: Interval | null;
  readonly p95Interval: Interval | null;
  readonly runs: number;
  /** Over all runs. The orders that a run had yet to place when it was given up are undelivered too. */
  readonly orders: number;
  readonly undelivered: number;
  readonly deliveredPerHour: number;
  /** The shares of those robots' time. */
  readonly time: Readonly<Record<Activity, number>>;
  /** If a run came to a standstill, what its oldest order was waiting for. */
  readonly stall?: string | undefined;
  /** Those robots' mean charge in percent, if they have batteries. */
  readonly charge?: { readonly start: number; readonly end: number } | undefined;
}

/** A size with what its report and the naming of a limit need. */
export interface TriedSize extends SizeResult {
  /** Summed over the runs, as `seconds` is. */
  readonly entries: readonly TimeEntry[];
  readonly seconds: number;
  /** Of the orders that missed the target, the share that the varied robots cannot carry, and who can. */
  readonly others: { readonly share: number; readonly robots: readonly string[] };
}

/** A place that robots wait for. `waiting` is the seconds for each order delivered, and `use` a share of the time. */
export type Bottleneck = { readonly waiting: number } & (
  | { readonly kind: "lane"; readonly nodes: readonly string[]; readonly zone?: string | undefined }
  | { readonly kind: "station"; readonly station: string; readonly use: number }
  | { readonly kind: "charger"; readonly chargers: readonly string[]; readonly use: number }
);

/** What keeps a larger fleet from doing better. */
export type Limit =
  | Bottleneck
  /** Robots of another kind than the one that is varied. */
  | { readonly kind: "robots"; readonly robots: readonly string[] }
  /** The trips themselves. This one lies at the 95th percentile, and takes `seconds` from loading to delivery. */
  | { readonly kind: "travel"; readonly from: string; readonly station: string; readonly seconds: number };

/** The search for the least fleet, with one number of chargers. */
export interface Search {
  readonly chargers: number;
  /** The least size that meets the target. */
  readonly robots: number | null;
  /** Why no larger size was tried. */
  readonly stoppedBy: "target" | "no-gain" | "parking" | "max";
  /** Present when more robots no longer help. */
  readonly limit: Limit | null;
  /** Why the plant has no room for a larger size, if none met the target and it has none. */
  readonly noRoom?: string | undefined;
  /** From the smallest to the largest. */
  readonly sizes: readonly TriedSize[];
}

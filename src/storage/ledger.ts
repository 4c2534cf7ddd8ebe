import type { OrderRecord } from "../dispatch/messages.ts";

// A figure for a period is the difference of two running totals, as with an electricity meter. A total at any time is
// the stored reading before it plus the few records since, so a year costs no more to sum up than an hour.

/** On the plant's clock. `after` is not part of it, and `until` is. */
export interface Span {
  readonly after: number;
  readonly until: number;
}

export type Meter = "orders" | "robots";

/** What a meter had counted from the plant's start up to and including this time. `totals` is stored as JSON. */
export interface Reading<Totals = unknown> {
  readonly meter: Meter;
  readonly at: number;
  readonly totals: Totals;
}

/** What a robot does from this time until its next change. */
export interface ActivityChange {
  readonly at: number;
  readonly robot: string;
  readonly activity: string;
  /** The station for which it waits, or the lane's `laneSubject`. */
  readonly place?: string | undefined;
}

export type ClosedOrder = Pick<OrderRecord, "at" | "from" | "station" | "status" | "robot" | "due"> & {
  readonly closedAt: number;
};

/** Of each meter. At one for each quarter of an hour, that is over a year. */
export const READINGS_KEPT = 40_000;
export const ACTIVITY_CHANGES_KEPT = 500_000;

/** What the shift summary and the map of waiting are worked out from. */
export interface Ledger {
  /** The latest at or before this time. */
  readingBefore(meter: Meter, time: number): Promise<Reading | undefined>;
  /** The earliest after this time. */
  readingAfter(meter: Meter, time: number): Promise<Reading | undefined>;
  /** When this many more orders had been placed, or this many closed, whichever came first. Undefined if neither has. */
  timeOfOrdersAfter(time: number, count: number): Promise<number | undefined>;
  /** How many, by the station that they are for. */
  ordersPlaced(span: Span): Promise<{ readonly station: string; readonly count: number }[]>;
  ordersClosed(span: Span): Promise<ClosedOrder[]>;
  /** Oldest first. With more than `most`, the latest. */
  activityChanges(span: Span, most: number): Promise<ActivityChange[]>;
  /** The time of the oldest that is still kept. */
  firstActivityChange(): Promise<number | undefined>;
}

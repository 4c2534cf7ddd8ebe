import type { Alarm, FailedOrder } from "../alarms/alarm.ts";

/** An alarm that has ended is forgotten once this many have been raised after it. */
export const ALARMS_KEPT = 10_000;

/** A message that the webhook has not taken yet. */
export interface OwedNotice {
  /** They are sent in this sequence. */
  readonly number: number;
  readonly body: object;
  /** How often sending it has failed. */
  readonly attempts: number;
}

export interface StoredAlarms {
  /** Those that have not ended, oldest first. */
  readonly holding: readonly Alarm[];
  /** How many the plant has ever had. */
  readonly raised: number;
  readonly failedOrders: readonly FailedOrder[];
  /** Oldest first. */
  readonly notices: readonly OwedNotice[];
}

/** Each record replaces the one with its number or ID. */
export interface AlarmWrites {
  readonly alarms?: readonly Alarm[] | undefined;
  readonly failedOrders?: readonly FailedOrder[] | undefined;
  /** The IDs of failed orders to forget. */
  readonly settledOrders?: readonly string[] | undefined;
  readonly notices?: readonly OwedNotice[] | undefined;
  /** The numbers of notices to forget. */
  readonly settledNotices?: readonly number[] | undefined;
}

import type { OrderRecord } from "../dispatch/messages.ts";

export const SEVERITIES = ["critical", "warning"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** The more harmful come first, where the severity and the work held up are the same. */
export const ALARM_KINDS = [
  "cannot-store",
  "cannot-decide",
  "link-down",
  "battery-flat",
  "robot-fault",
  "robot-silent",
  "robot-stuck",
  "robot-may-hold-load",
  "lane-blocked",
  "robot-unavailable",
  "charger-failed",
  "battery-low",
  "order-failed",
  "order-late",
] as const;
export type AlarmKind = (typeof ALARM_KINDS)[number];

export const REMEDY_ACTIONS = [
  "clear-robot",
  "disable-robot",
  "enable-robot",
  "resume-robot",
  "open-lane",
  "show-order",
  "repeat-order",
] as const;

/** Something that an operator can do about an alarm. The target is a robot's, a closure's or an order's ID. */
export interface Remedy {
  readonly action: (typeof REMEDY_ACTIONS)[number];
  readonly target: string;
}

/** One thing that is wrong at this moment, with all that follows from it. */
export interface Trouble {
  /** The same for as long as the same thing is wrong: "robot R1". */
  readonly cause: string;
  readonly kind: AlarmKind;
  readonly severity: Severity;
  /** What happened. */
  readonly text: string;
  readonly holdsUp: string | undefined;
  readonly advice: string;
  readonly remedies: readonly Remedy[];
  /** The robot that it is about. */
  readonly robot: string | undefined;
  /** The other robots that it holds up. */
  readonly robots: readonly string[];
  /** The first few of the orders that it holds up or is about. */
  readonly orders: readonly string[];
  readonly orderCount: number;
  /** How many of them have failed. The others are open. */
  readonly failedCount: number;
  /** When it ends by itself, for a cause that the core forgets at a restart. */
  readonly lapsesAt?: number | undefined;
}

/** A trouble that has lasted long enough to tell someone. Times are on the plant's clock. */
export interface Alarm extends Trouble {
  /** Counts the plant's alarms from 1. */
  readonly number: number;
  readonly since: number;
  /** The highest severity that it has had. */
  readonly worst: Severity;
  /** What it said as its gravest kind, once it has turned into a milder one. */
  readonly gravest?: Pick<Trouble, "kind" | "text"> | undefined;
  readonly acknowledgedAt?: number | undefined;
  /** What the operator saw then. */
  readonly acknowledgedAs?: Pick<Trouble, "severity" | "kind" | "orderCount" | "failedCount"> | undefined;
  readonly endedAt?: number | undefined;
}

/** A failed order that no operator has acknowledged. The core forgets closed orders, so these are kept apart. */
export type FailedOrder = Pick<
  OrderRecord,
  "id" | "number" | "from" | "station" | "robot" | "reason" | "after" | "closedAt"
> & { readonly isRepeated?: boolean };

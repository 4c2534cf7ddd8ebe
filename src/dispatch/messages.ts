import type { Factor } from "../estimation/factor.ts";
import type { LaneRecord } from "../estimation/lanes.ts";
import type { Charge } from "../model/battery-status.ts";
import type { Condition } from "../model/condition.ts";
import type { Drive } from "../model/drive.ts";
import type { Between } from "../model/floor/traffic-rules.ts";
import type { AcceptedOrder, Order } from "../model/order.ts";
import type { AbortedTrip, MeasuredTrip, Milestone, RunningTrip } from "../model/trip.ts";
import type { Spot } from "../model/ways/ways.ts";
import type { Reading } from "./box-device.ts";
import type { CallBoxStatus, Robot } from "./state.ts";
import type { ItineraryChange } from "./traffic/records.ts";
import type { Closure } from "./traffic/state.ts";

/** All that has become of a drive so far. Each holds what the earlier ones did, so any may be lost, late or repeated. */
export interface DriveReport {
  readonly type: "drive-reported";
  readonly robot: string;
  /** The drive's ID. */
  readonly drive: string;
  /** See Drive. */
  readonly reached: number;
  readonly confirmed: number;
  /** A message was repeated or the robot was paused, so the drive's time says nothing of its speed. */
  readonly isDisturbed?: boolean | undefined;
  /** It will soon have to brake unless more is released. */
  readonly asksForMore?: boolean | undefined;
  /** Present once its pick or drop has ended. `failure` holds the robot's own words, and may be empty. */
  readonly action?: { readonly failure?: string | undefined } | undefined;
  /** Present once the robot stands and can take another. */
  readonly end?: DriveEnd | undefined;
  /** With an action or an end; absent for a robot that cannot tell. */
  readonly isLoaded?: boolean | undefined;
  /** Percent, from a simulated robot with a battery. A vehicle gives it in its condition. */
  readonly charge?: number | undefined;
}

export interface DriveEnd {
  /** `lost`: the robot no longer knows of the drive. `unanswered`: it never confirmed it. */
  readonly cause: "done" | "halted" | "lost" | "rejected" | "unanswered";
  /** For the last two, in words that follow "the vehicle". */
  readonly reason?: string | undefined;
  readonly spot: Spot | undefined;
  /** The robot says that it did not carry out its pick or drop. */
  readonly isActionUndone: boolean;
}

/** Before the load is on board the order is tried again; after that it fails. */
export interface Mishap {
  readonly reason: string;
  /** For a fleet that knows better than the steps so far whether the robot is empty. */
  readonly mayHoldLoad?: boolean | undefined;
  /** `never`: the load may have been delivered unseen. `uncounted`: the robot was kept from even trying to load. */
  readonly retry?: "never" | "uncounted" | undefined;
}

/**
 * From a fleet that takes only whole trips. Reports may be repeated, late or missing: a milestone implies those before
 * it. So it must report a failure before it reports that robot back. `trip` is the number that the command gave.
 */
export type TripReport = { readonly robot: string; readonly trip: number } & (
  | { readonly type: "milestone-reached"; readonly milestone: Milestone }
  /** The robot was recalled and is empty: it took no load, or has put it back. */
  | { readonly type: "recall-done" }
  /** The trip goes on, and the load will be delivered. */
  | { readonly type: "recall-refused" }
  /** A report was missed or the robot was paused, so the trip's times say nothing of its speed. */
  | { readonly type: "trip-disturbed" }
  | ({ readonly type: "trip-failed" } & Mishap)
);

/** What a fleet tells the dispatcher. */
export type FleetReport =
  | DriveReport
  | TripReport
  | { readonly type: "condition-changed"; readonly robot: string; readonly condition: Condition }
  /** From a simulated robot, at each whole point while it does not drive, and when it begins or stops charging. */
  | { readonly type: "battery-reported"; readonly robot: string; readonly charge: number; readonly isCharging: boolean }
  /** The answer to `start-charging` if charging does not begin. `reason` is in the robot's own words, or the fleet's. */
  | { readonly type: "charging-failed"; readonly robot: string; readonly reason: string }
  /** From the simulated plant: every lane that its faults close now. */
  | { readonly type: "closures-reported"; readonly closed: readonly Between[] }
  | { readonly type: "fault-changed"; readonly robot: string; readonly fault: string | undefined }
  | {
      readonly type: "hindrance-changed";
      readonly robot: string;
      readonly source: string;
      readonly reason: string | undefined;
    };

export interface OrderPlaced {
  readonly type: "order-placed";
  readonly order: Omit<Order, "at">;
  /** The order named by `after`, if that has ended. The core forgets closed orders, so its caller must say. */
  readonly predecessor?: OrderRecord | undefined;
}

export type DispatchEvent =
  | FleetReport
  | OrderPlaced
  | { readonly type: "cancel-requested"; readonly order: string }
  | { readonly type: "priority-changed"; readonly order: string; readonly priority: number }
  | { readonly type: "service-changed"; readonly robot: string; readonly inService: boolean }
  | { readonly type: "pause-changed"; readonly robots: readonly string[]; readonly isPaused: boolean }
  | { readonly type: "robot-cleared"; readonly robot: string }
  | { readonly type: "lane-closed"; readonly closure: Closure }
  | { readonly type: "lane-opened"; readonly closure: string }
  /** `orderId` is an ID that no order has had, in case the press places one. */
  | { readonly type: "button-pressed"; readonly box: string; readonly button: 1 | 2; readonly orderId: string }
  | { readonly type: "box-heard"; readonly box: string; readonly reading: Reading; readonly orderId: string }
  | { readonly type: "box-clock-set-back"; readonly box: string }
  | { readonly type: "boxes-reached"; readonly boxes: readonly string[]; readonly online: boolean }
  /** It is this date now, and the plant's clock runs at this scale from here on. */
  | { readonly type: "clock-marked"; readonly unixMs: number; readonly timeScale: number }
  | { readonly type: "restarted" };

/** For a fleet that takes only whole trips. `resume-trip` follows a restart, and must never begin one a second time. */
export interface TripCommand {
  readonly type: "start-trip" | "resume-trip" | "recall";
  readonly robot: string;
  readonly trip: RunningTrip;
}

/** What the dispatcher tells a fleet. A drive comes again whenever it has changed, and after a restart. */
export type Command =
  | { readonly type: "drive"; readonly robot: string; readonly drive: Drive }
  /** For a robot that stands on a charger with no drive. It holds until `leave-charger` or the next drive. */
  | { readonly type: "start-charging"; readonly robot: string; readonly charger: string }
  | { readonly type: "leave-charger"; readonly robot: string }
  /** Not repeated after a restart: a fleet reads `pausedAt` as it starts. */
  | { readonly type: "pause" | "resume"; readonly robot: string }
  | TripCommand;

export const ORDER_STATUSES = ["queued", "assigned", "carrying", "delivered", "cancelled", "failed"] as const;
export type OrderStatus = (typeof ORDER_STATUSES)[number];

export interface OrderRecord extends AcceptedOrder {
  readonly status: OrderStatus;
  readonly robot?: string | undefined;
  /** When it was delivered, cancelled or given up. */
  readonly closedAt?: number | undefined;
  /** Why it failed, or ended with the order that it was to follow. */
  readonly reason?: string | undefined;
}

export interface NamedFactor {
  readonly of: "robot" | "route";
  /** The robot's, or that of the route's station. */
  readonly id: string;
  readonly factor: Factor;
}

/** A record with a new value. The latest of each is all that recovery needs, so nothing is ever planned again. */
export type Change =
  | { readonly type: "order"; readonly order: OrderRecord }
  /** `isUnseen`: only what the API does not show has changed. */
  | { readonly type: "robot"; readonly robot: Robot; readonly isUnseen?: boolean }
  | { readonly type: "call-box"; readonly box: CallBoxStatus }
  | ({ readonly type: "factor" } & NamedFactor)
  | ItineraryChange
  | { readonly type: "closure"; readonly closure: Closure; readonly isClosed: boolean }
  /** Without a record, the lane is no longer slow. */
  | { readonly type: "lane"; readonly between: Between; readonly record: LaneRecord | undefined }
  | { readonly type: "trip"; readonly trip: MeasuredTrip }
  | { readonly type: "charge"; readonly charge: Charge }
  | { readonly type: "aborted-trip"; readonly trip: AbortedTrip }
  | { readonly type: "delay-forgotten"; readonly robot: string; readonly station: string }
  | { readonly type: "delay"; readonly robot: string; readonly station: string; readonly seconds: number };

/** Why an event had no effect, in words for whoever caused it. */
export type Refusal = string;

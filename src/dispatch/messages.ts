import type { Factor } from "../estimation/factor.ts";
import type { AcceptedOrder, Order } from "../model/order.ts";
import type { RobotStatus } from "../model/robot.ts";
import type { AbortedTrip, MeasuredTrip, Milestone, RunningTrip } from "../model/trip.ts";
import type { Reading } from "./box-device.ts";
import type { CallBoxStatus } from "./state.ts";

interface OfTrip {
  readonly robot: string;
  /** The trip's number, as the command gave it. */
  readonly trip: number;
}

/** Before the load is on board the order is tried again; after that it fails. Either way `back` must follow. */
export interface TripFailure {
  readonly type: "trip-failed";
  readonly reason: string;
  /** For a fleet that knows better than the milestones whether the robot is empty. */
  readonly mayHoldLoad?: boolean;
  /** `never`: the load may have been delivered unseen. `uncounted`: the robot was kept from even trying to load. */
  readonly retry?: "never" | "uncounted" | undefined;
}

/**
 * What a fleet tells the dispatcher. Reports may be repeated, late or missing: a milestone implies those before it.
 * So a fleet must report a failure before it reports that robot back.
 */
export type FleetReport =
  /** `waited`, with `arrived` or `back`: the seconds of that leg in which the robot queued for a station. */
  | (OfTrip & { readonly type: "milestone-reached"; readonly milestone: Milestone; readonly waited?: number })
  /** The robot was recalled and is empty: it took no load, or has put it back. */
  | (OfTrip & { readonly type: "recall-done" })
  /** The trip goes on, and the load will be delivered. */
  | (OfTrip & { readonly type: "recall-refused" })
  /** A report was missed or the robot was paused, so the trip's times say nothing of its speed. */
  | (OfTrip & { readonly type: "trip-disturbed" })
  | (OfTrip & TripFailure)
  | { readonly type: "fault-changed"; readonly robot: string; readonly fault: string | undefined }
  | {
      readonly type: "hindrance-changed";
      readonly robot: string;
      readonly source: string;
      readonly reason: string | undefined;
    };

export type TripReport = Extract<FleetReport, OfTrip>;

export type DispatchEvent =
  | FleetReport
  | { readonly type: "order-placed"; readonly order: Omit<Order, "at"> }
  | { readonly type: "cancel-requested"; readonly order: string }
  | { readonly type: "priority-changed"; readonly order: string; readonly priority: number }
  | { readonly type: "service-changed"; readonly robot: string; readonly inService: boolean }
  /** `orderId` is an ID that no order has had, in case the press places one. */
  | { readonly type: "button-pressed"; readonly box: string; readonly button: 1 | 2; readonly orderId: string }
  | { readonly type: "box-heard"; readonly box: string; readonly reading: Reading; readonly orderId: string }
  | { readonly type: "box-clock-set-back"; readonly box: string }
  | { readonly type: "boxes-reached"; readonly boxes: readonly string[]; readonly online: boolean }
  | { readonly type: "restarted" };

/** What the dispatcher tells a fleet. `resume-trip` follows a restart, and must never begin a trip a second time. */
export interface Command {
  readonly type: "start-trip" | "resume-trip" | "recall";
  readonly robot: string;
  readonly trip: RunningTrip;
}

export const ORDER_STATUSES = ["queued", "assigned", "carrying", "delivered", "cancelled", "failed"] as const;
export type OrderStatus = (typeof ORDER_STATUSES)[number];

export interface OrderRecord extends AcceptedOrder {
  readonly status: OrderStatus;
  readonly robot?: string | undefined;
  /** When it was delivered, cancelled or given up. */
  readonly closedAt?: number | undefined;
  /** Why it failed. */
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
  | { readonly type: "robot"; readonly robot: RobotStatus }
  | { readonly type: "call-box"; readonly box: CallBoxStatus }
  | ({ readonly type: "factor" } & NamedFactor)
  | { readonly type: "trip"; readonly trip: MeasuredTrip }
  | { readonly type: "aborted-trip"; readonly trip: AbortedTrip }
  | { readonly type: "delay-forgotten"; readonly robot: string; readonly station: string }
  | { readonly type: "delay"; readonly robot: string; readonly station: string; readonly seconds: number };

/** Why an event had no effect, in words for whoever caused it. */
export type Refusal = string;

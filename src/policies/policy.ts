import type { Estimates } from "../estimation/estimates.ts";
import { canCarry } from "../model/capability.ts";
import type { AcceptedOrder, Order } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { hasChargeFor, type RobotStatus } from "../model/robot.ts";
import { item } from "../support/item.ts";

/** The orders that have no robot yet, in the sequence of their turns. */
export interface WaitingOrders {
  readonly size: number;
  /** The first `count`, of the whole queue or of those to be loaded at `from`. */
  first(count: number, from?: string): AcceptedOrder[];
  /** The time by which the queue is sorted: when the order was placed, brought forward by its priority. */
  turnOf(order: Order): number;
}

/** All that a policy may know: what has been observed, and nothing of the plant's true speeds or faults. */
export interface Situation {
  readonly now: number;
  readonly model: PlantModel;
  /** In the sequence of the plant's robots. */
  readonly robots: readonly RobotStatus[];
  readonly queue: WaitingOrders;
  readonly estimates: Estimates;
  /** How many of the plant's seconds a command and its answer may take on the way. 0 in a simulation. */
  readonly linkDelay: number;
  /** The next orders that are not placed yet. Present only in a scenario with foresight. */
  readonly upcoming: ((count: number) => readonly Order[]) | undefined;
  /** @internal Present when a policy decides anew: by order, the index of the robot that is on its way to fetch it. */
  readonly fetchers?: ReadonlyMap<string, number> | undefined;
}

/** By IDs. */
export interface Pairing {
  readonly order: string;
  readonly robot: string;
}

export interface Hold extends Pairing {
  /** Words that follow "waiting for", where that is something other than the robot. */
  readonly reason?: string | undefined;
}

export interface Decision {
  /** Final. A robot that is away takes its order when it is back; each robot can be promised one. */
  readonly assignments: readonly Pairing[];
  /** Orders that are left waiting for a certain robot, so that users can be told why. Not binding. */
  readonly holds?: readonly Hold[];
  /** A later time at which to ask again, should nothing happen before. */
  readonly wakeAt?: number | undefined;
  /** @internal Asking again would add nothing. */
  readonly isComplete?: boolean | undefined;
}

export interface Review {
  /** Orders to take back from the robots that were sent for them. Each is queued again once its robot confirms. */
  readonly withdraw: readonly string[];
  readonly wakeAt?: number | undefined;
}

/** A policy is asked whenever something has happened and orders wait, and again after each answer that assigns. */
export interface Policy {
  readonly name: string;
  /** Must be a pure function, so that a run can be repeated. */
  decide(situation: Situation): Decision;
  /**
   * Replaces the dispatcher's own rule for taking orders back. Asked whenever something has happened and a robot that
   * was sent has not begun to load. Pure too.
   */
  review?(situation: Situation): Review;
  /**
   * @internal Under traffic control, a robot can be given another order until its pick is released. This policy is then
   * shown such robots as idle and their orders as waiting, so that it decides on them anew.
   */
  readonly reassigns?: boolean;
  /** @internal It knows only the paper's trips, and so is never given a plant or an order beyond them. */
  readonly keepsToPaper?: boolean;
}

export const POLICY_COSTS = ["j2", "j1"] as const;
export type PolicyCost = (typeof POLICY_COSTS)[number];

export const WAIT: Decision = { assignments: [] };

/** Whether a robot, by its index, can carry an order and has the charge to do so next. */
export function canTake({ model, robots }: Situation, robot: number, order: Order): boolean {
  return canCarry(model, robot, order) && hasChargeFor(item(robots, robot), order);
}

export function pairing({ model }: Situation, order: Order, robot: number): Pairing {
  return { order: order.id, robot: model.robots.idAt(robot) };
}

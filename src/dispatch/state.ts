import { type Estimates, noEstimates } from "../estimation/estimates.ts";
import { newRobot, type RobotStatus } from "../model/robot.ts";
import type { Hold } from "../policies/policy.ts";
import type { DeviceMemory } from "./box-device.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { OrderQueue } from "./order-queue.ts";

export interface CallBoxStatus {
  readonly id: string;
  /** The station whose colour the LED shows; white without one. */
  readonly selected: string | undefined;
  /** The order that keeps the box locked. */
  readonly order: string | undefined;
  /** Whether a physical box can be reached. */
  readonly online?: boolean | undefined;
  readonly device?: DeviceMemory | undefined;
}

/** Only open orders are in here, each in one place: the queue, a robot's booking, or a robot's trip. */
export interface DispatchState {
  readonly now: number;
  readonly ordersAccepted: number;
  readonly tripsStarted: number;
  readonly queue: OrderQueue;
  readonly robots: readonly RobotStatus[];
  readonly callBoxes: readonly CallBoxStatus[];
  readonly estimates: Estimates;
  /** From the policy's last decision. */
  readonly holds: readonly Hold[];
  /** When to decide again even if nothing happens; Infinity for never. */
  readonly wakeAt: number;
}

export function idleBox(id: string): CallBoxStatus {
  return { id, selected: undefined, order: undefined };
}

export function initialState({ model, settings }: Dispatcher): DispatchState {
  return {
    now: 0,
    ordersAccepted: 0,
    tripsStarted: 0,
    queue: new OrderQueue(settings.ageing),
    robots: model.robots.ids.map(newRobot),
    callBoxes: model.callBoxes.ids.map(idleBox),
    estimates: noEstimates(model),
    holds: [],
    wakeAt: Infinity,
  };
}

/** The open order that a robot's trip is for. On the way home there is none. */
export function orderInHand({ trip }: RobotStatus) {
  return trip && trip.stage !== "unloaded" && trip.stage !== "dropped" ? trip.order : undefined;
}

export function robotWithOrder(robots: readonly RobotStatus[], order: string): RobotStatus | undefined {
  return robots.find((robot) => robot.booked?.id === order || orderInHand(robot)?.id === order);
}

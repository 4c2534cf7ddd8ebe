import { type Estimates, noEstimates } from "../estimation/estimates.ts";
import type { Condition } from "../model/condition.ts";
import { hasOrderInHand } from "../model/mission.ts";
import type { AcceptedOrder } from "../model/order.ts";
import { newRobot, type RobotStatus } from "../model/robot.ts";
import type { Hold } from "../policies/policy.ts";
import type { DeviceMemory } from "./box-device.ts";
import type { ChargerFaults } from "./charging/state.ts";
import { DeferredOrders } from "./deferred-orders.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { OrderQueue } from "./order-queue.ts";
import { type Clearing, emptyTraffic, type LastSeen, type TrafficState, type TrafficWatch } from "./traffic/state.ts";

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

export interface Robot extends RobotStatus {
  readonly drivesMade: number;
  /** It has no mission, and is to go to its parking place. */
  readonly isParking?: boolean | undefined;
  /** Stations beyond its drive that are kept for it, since it has no place to wait before them. */
  readonly reserved?: readonly string[] | undefined;
  /** An operator has vouched that it is in nobody's way. */
  readonly isWrittenOff?: boolean | undefined;
  /** Under traffic control: the number of the visit at which its drive begins, or at which it stands. */
  readonly visit?: number | undefined;
  /** It has no drive, and stands on the edge to the next node of its itinerary. */
  readonly isBetweenNodes?: boolean | undefined;
  readonly lastSeen?: LastSeen | undefined;
  /** An operator has said that it is off the lanes. */
  readonly cleared?: Clearing | undefined;
  readonly watch: Watch;
}

/** What is known of a robot only while the dispatcher runs. None of it is stored. */
export interface Watch extends TrafficWatch {
  readonly condition?: Condition | undefined;
  /** Its place in the line for the stations that it wants. */
  readonly ticket?: number | undefined;
  /** Set while it stands before a station that another holds. */
  readonly queueing?: { readonly since: number; readonly station: string; readonly holder: string } | undefined;
  /** Until then it is late by no fault of its own, and keeps its order. */
  readonly excusedUntil?: number | undefined;
  readonly unfitSince?: number | undefined;
  readonly isLowOnCharge?: boolean | undefined;
  /** Its last reading came in this run, and it has been heard ever since. */
  readonly isBatteryRead?: boolean | undefined;
  /** It has no order, and takes none until it has charged. */
  readonly mustCharge?: boolean | undefined;
  /** The order that it keeps its charge for. */
  readonly savesFor?: string | undefined;
  /** As it began this mission: the points of its margins, and whether it went without their full amount. */
  readonly setOff?: { readonly mission: number; readonly margin: number; readonly isBare: boolean } | undefined;
  /** See Strategy. */
  readonly sparesIdleDrives?: boolean | undefined;
  readonly isCalledFromCharger?: boolean | undefined;
  /** After a drive that it refused or lost. `turns` is the length of its next rest, in its patience. */
  readonly rest?: { readonly until: number; readonly turns: number; readonly reason: string } | undefined;
  readonly drivesLost?: number | undefined;
  /** When to look at it again even if it says nothing. */
  readonly reviewAt?: number | undefined;
}

export function idleRobot(id: string): Robot {
  return { ...newRobot(id), drivesMade: 0, watch: {} };
}

/** Only open orders are in here, each in one place: the queue, the deferred orders, a booking, or a mission. */
export interface DispatchState {
  readonly now: number;
  readonly ordersAccepted: number;
  readonly tripsStarted: number;
  /** Counts up for each drive's ID and each place in a line. It begins anew with each run. */
  readonly serial: number;
  /** The orders that a policy may give out. */
  readonly queue: OrderQueue;
  readonly deferred: DeferredOrders;
  readonly robots: readonly Robot[];
  readonly callBoxes: readonly CallBoxStatus[];
  readonly estimates: Estimates;
  readonly traffic: TrafficState;
  readonly chargerFaults: ChargerFaults;
  /** From the policy's last decision. */
  readonly holds: readonly Hold[];
  /** When to ask the policy again even if nothing happens; Infinity for never. */
  readonly decideAt: number;
  /** The same for any other work too. */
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
    serial: 0,
    queue: new OrderQueue(settings.ageing),
    deferred: new DeferredOrders(),
    robots: model.robots.ids.map(idleRobot),
    callBoxes: model.callBoxes.ids.map(idleBox),
    estimates: noEstimates(model),
    traffic: emptyTraffic(model),
    chargerFaults: new Map(),
    holds: [],
    decideAt: Infinity,
    wakeAt: Infinity,
  };
}

/** The open order that a robot's mission is for. On the way home there is none. */
export function orderInHand({ mission }: RobotStatus): AcceptedOrder | undefined {
  return mission && hasOrderInHand(mission) ? mission.order : undefined;
}

export function robotWithOrder(robots: readonly Robot[], order: string): Robot | undefined {
  return robots.find((robot) => robot.booked?.id === order || orderInHand(robot)?.id === order);
}

/** An order that has no robot yet. */
export function queuedOrder({ queue, deferred }: DispatchState, id: string): AcceptedOrder | undefined {
  return queue.get(id) ?? deferred.get(id);
}

export function queuedCount({ queue, deferred }: DispatchState): number {
  return queue.size + deferred.size;
}

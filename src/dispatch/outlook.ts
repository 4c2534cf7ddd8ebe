import { type Slot, Timetable } from "../estimation/forecast.ts";
import { learnedView } from "../estimation/learned-view.ts";
import type { AcceptedOrder } from "../model/order.ts";
import { isUsable, type RobotStatus, robotsWhere } from "../model/robot.ts";
import { item } from "../support/item.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { DispatchState } from "./state.ts";

/** Further back in the queue, a forecast would be dear and say little. */
export const ORDERS_FORECAST = 1000;

export interface PlannedTrip extends Slot {
  readonly order: AcceptedOrder;
}

interface Outlook {
  /** When each order whose trip has begun should be delivered. */
  readonly underWay: ReadonlyMap<string, number>;
  readonly planned: readonly PlannedTrip[];
}

/** On the learned times: what robots are promised to, then what the policy holds for them, then the queue in turn. */
export function outlookOf({ model }: Dispatcher, state: DispatchState, queued = ORDERS_FORECAST): Outlook {
  const { robots, queue, holds, estimates, now } = state;
  const unbooked = robots.map((robot) => (robot.booked ? { ...robot, booked: undefined } : robot));
  const timetable = new Timetable(learnedView(model, unbooked, estimates.speeds, now));
  const planned: PlannedTrip[] = [];
  const plan = (order: AcceptedOrder, candidates: readonly number[]) =>
    planned.push({ order, ...timetable.pencilIn(order, candidates) });

  for (const [robot, { booked }] of robots.entries()) if (booked) plan(booked, [robot]);
  const usable = robotsWhere(robots, isUsable);
  const held = new Set<string>();
  for (const hold of holds) {
    const order = queue.get(hold.order);
    const robot = model.robots.has(hold.robot) ? model.robots.indexOf(hold.robot) : -1;
    if (!order || held.has(order.id) || !usable.includes(robot)) continue;
    held.add(order.id);
    plan(order, [robot]);
  }
  if (usable.length > 0) for (const order of queue.first(queued)) if (!held.has(order.id)) plan(order, usable);
  return { underWay: timetable.deliveries, planned };
}

/** When each open order should be delivered. */
export function expectedDeliveries(dispatcher: Dispatcher, state: DispatchState): Map<string, number> {
  const { underWay, planned } = outlookOf(dispatcher, state);
  const deliveries = new Map(underWay);
  for (const { order, delivered } of planned) deliveries.set(order.id, delivered);
  return deliveries;
}

/** What each usable robot would do with an order, were it the next to be given out. */
export function alternativesFor(
  { model }: Dispatcher,
  { robots, estimates, now }: Pick<DispatchState, "robots" | "estimates" | "now">,
  order: AcceptedOrder,
): Slot[] {
  const timetable = new Timetable(learnedView(model, robots, estimates.speeds, now));
  const from = model.loadingStations.indexOf(order.from);
  const loadingFreeAt = item(timetable.loadingFreeAt, from);
  return robotsWhere(robots, isUsable).map((robot) => {
    timetable.loadingFreeAt[from] = loadingFreeAt;
    return timetable.pencilIn(order, [robot]);
  });
}

/** The robot as it was before it got an order at this very instant; undefined if it did not. */
export function beforeAssignment(robot: RobotStatus, order: string, now: number): RobotStatus | undefined {
  const { booked, trip } = robot;
  if (booked?.id === order) return { ...robot, booked: undefined };
  const hasJustLeft = trip?.order.id === order && trip.stage === "sent" && trip.since === now && !trip.recalled;
  return hasJustLeft ? { ...robot, trip: undefined } : undefined;
}

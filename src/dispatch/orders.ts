import { type AcceptedOrder, completeOrder, type Order } from "../model/order.ts";
import { isGivenUp } from "../model/robot.ts";
import type { RunningTrip } from "../model/trip.ts";
import { counted, quote } from "../support/wording.ts";
import type { Draft } from "./draft.ts";
import { learnFromOrder } from "./learning.ts";
import type { OrderRecord, Refusal } from "./messages.ts";
import { idleBox, robotWithOrder } from "./state.ts";

/** The core forgets closed orders, so whoever keeps the history must keep their IDs from being used again. */
export function placeOrder(draft: Draft, request: Omit<Order, "at">): Refusal | undefined {
  const { state } = draft;
  if (state.queue.get(request.id) || robotWithOrder(state.robots, request.id)) {
    return `Order ${quote(request.id)} exists already.`;
  }
  if (state.queue.size >= (draft.dispatcher.maxQueue ?? Infinity)) {
    return `The queue is full, with ${counted(state.queue.size, "order")}. Try again later.`;
  }
  const { id, at, from, station, priority } = completeOrder(draft.model, { ...request, at: draft.now });
  const order = { id, at, from, station, priority, number: ++state.ordersAccepted, failedLoads: 0 };
  enqueue(draft, order);
  learnFromOrder(draft, order);
  return undefined;
}

/** An order that comes back to the queue has its old turn again. */
export function enqueue(draft: Draft, order: AcceptedOrder): void {
  draft.state.queue = draft.state.queue.with(order);
  draft.recordOrder(order, "queued");
}

export function changePriority(draft: Draft, id: string, priority: number): Refusal | undefined {
  const order = draft.state.queue.get(id);
  if (!order) return `Order ${quote(id)} has left the queue, so its priority no longer matters.`;
  draft.state.queue = draft.state.queue.without(id);
  enqueue(draft, { ...order, priority });
  return undefined;
}

/** An order that a robot has been sent for stays open until the fleet confirms that the robot is empty. */
export function cancelOrder(draft: Draft, id: string): Refusal | undefined {
  const queued = draft.state.queue.get(id);
  if (queued) {
    draft.state.queue = draft.state.queue.without(id);
    abandonOrder(draft, queued, "cancelled");
    return undefined;
  }
  const robot = robotWithOrder(draft.state.robots, id);
  if (robot?.booked?.id === id) {
    draft.updateRobot(robot.id, { booked: undefined });
    abandonOrder(draft, robot.booked, "cancelled");
    return undefined;
  }
  if (!robot?.trip) return `Order ${quote(id)} is not open.`;
  if (robot.trip.stage === "arrived" && !isGivenUp(robot)) {
    return `It is too late to cancel ${quote(id)}: its load has reached ${robot.trip.order.station} and will be delivered.`;
  }
  recall(draft, robot.id, { ...robot.trip, withdrawn: false, disturbed: true });
  return undefined;
}

/** The order stays with its robot until the fleet confirms that the robot is empty, so it is never carried twice. */
export function withdrawOrder(draft: Draft, id: string): void {
  const robot = draft.state.robots.find(({ trip }) => trip?.order.id === id && trip.stage === "sent");
  if (robot?.trip && !robot.trip.recalled && !robot.trip.withdrawn)
    recall(draft, robot.id, { ...robot.trip, withdrawn: true });
}

function recall(draft: Draft, robot: string, before: RunningTrip): void {
  const trip = { ...before, recalled: true };
  setRecalled(draft, robot, trip);
  draft.commands.push({ type: "recall", robot, trip });
}

/** The order's status stays, but it is recorded again so that its watchers hear of the change. */
export function setRecalled(draft: Draft, robot: string, trip: RunningTrip): void {
  draft.updateRobot(robot, { trip });
  draft.recordOrder(trip.order, trip.stage === "sent" || trip.stage === "loading" ? "assigned" : "carrying", { robot });
}

export function abandonOrder(
  draft: Draft,
  order: AcceptedOrder,
  status: "cancelled" | "failed",
  details: Pick<OrderRecord, "robot" | "reason"> = {},
): void {
  draft.recordOrder(order, status, { ...details, closedAt: draft.now });
  unlockBoxOf(draft, order);
}

export function unlockBoxOf(draft: Draft, order: Order): void {
  const box = draft.state.callBoxes.find((candidate) => candidate.order === order.id);
  if (box) draft.updateBox({ ...box, ...idleBox(box.id) });
}

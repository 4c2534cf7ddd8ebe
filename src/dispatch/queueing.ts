import { typicalTripOf } from "../estimation/speeds.ts";
import { canCarry } from "../model/capability.ts";
import { type AcceptedOrder, isBooking, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import type { Draft } from "./draft.ts";
import { queuedOrder } from "./state.ts";

/** The time, in typical trips, for a busy robot to finish what it is doing, and to spare if it is slow. */
const TRIPS_OF_NOTICE = 2;

/** An order that comes back to the queue has its old turn again. */
export function enqueue(draft: Draft, order: AcceptedOrder, awaitsPredecessor = false): void {
  file(draft, order, awaitsPredecessor);
  draft.recordOrder(order, "queued");
}

/**
 * Puts an order where it waits. A policy is shown a booking only when a robot may soon have to set off for it, and an
 * order's turn is brought forward only then, or when its due time is near.
 */
export function file(draft: Draft, order: AcceptedOrder, awaitsPredecessor: boolean): void {
  const { state, model, now } = draft;
  unqueue(draft, order.id);
  const showsAt = order.notBefore === undefined ? now : order.notBefore - noticeFor(model, order).toLoad;
  if (awaitsPredecessor || now < showsAt) {
    state.deferred = state.deferred.with(order, awaitsPredecessor);
    if (!awaitsPredecessor) state.deferred = state.deferred.withReminder(showsAt, order.id);
    return;
  }
  const dueSoonAt = order.due === undefined ? Infinity : order.due - noticeFor(model, order).toDeliver;
  const pressesAt = isBooking(order) ? now : dueSoonAt;
  state.queue = state.queue.with(pressesAt === Infinity ? order : { ...order, isPressing: now >= pressesAt });
  if (now < pressesAt && pressesAt < Infinity) state.deferred = state.deferred.withReminder(pressesAt, order.id);
  draft.hasNews = true;
}

export function unqueue({ state }: Draft, id: string): void {
  state.queue = state.queue.without(id);
  state.deferred = state.deferred.without(id);
}

export function admitOrders(draft: Draft): void {
  const { state, now } = draft;
  while (state.deferred.nextReminderAt <= now) {
    const [id = "", rest] = state.deferred.takeReminder();
    state.deferred = rest;
    const order = queuedOrder(state, id);
    if (order) file(draft, order, rest.awaitsPredecessor(order));
  }
}

/** How long before its loading, and before its delivery, an order needs attention, if the slowest robot takes it. */
function noticeFor(model: PlantModel, order: AcceptedOrder): { toLoad: number; toDeliver: number } {
  const { nominal, robots } = model;
  const { from, station } = taskOf(model, order);
  const able = [...robots.ids.keys()].filter((robot) => canCarry(model, robot, order));
  const longest = (seconds: (robot: number) => number) =>
    able.reduce((most, robot) => Math.max(most, seconds(robot)), 0);
  const toLoad = TRIPS_OF_NOTICE * typicalTripOf(model) + longest((robot) => nominal.approach(robot, from));
  const handling = item(nominal.loadTime, from) + item(nominal.unloadTime, station);
  return { toLoad, toDeliver: toLoad + handling + longest((robot) => nominal.out(robot, from, station)) };
}

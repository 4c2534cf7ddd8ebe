import { canCarry } from "../model/capability.ts";
import { claimant } from "../model/loading-claim.ts";
import { type AcceptedOrder, mayPick, type Order } from "../model/order.ts";
import { isIdle, isUsable, loadsOnTheSpot, whyUnusable } from "../model/robot.ts";
import { listOf } from "../support/wording.ts";
import { isHeldToCharge } from "./charging/holding.ts";
import { whyBeyondRange, whyTooLittleCharge } from "./charging/words.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { type DispatchState, queuedOrder, type Robot, robotWithOrder } from "./state.ts";
import { waitOf, whyOutOfReach, whySetAside } from "./traffic/waits.ts";

/**
 * What an open order waits for, in words that follow "waiting for"; nothing while it is loaded or driven. It is worked
 * out when asked, since writing it on every order at every event would cost the length of the queue.
 */
export function waitingFor(dispatcher: Dispatcher, state: DispatchState, id: string): string | undefined {
  const queued = queuedOrder(state, id);
  if (queued) return whyQueued(dispatcher, state, queued);
  const robot = robotWithOrder(state.robots, id);
  return robot && whyNotUnderWay(dispatcher, state, robot, id);
}

function whyQueued(dispatcher: Dispatcher, state: DispatchState, order: AcceptedOrder): string {
  const { holds, queue, deferred } = state;
  if (deferred.awaitsPredecessor(order)) return `order ${order.after} to be delivered`;
  const robots = state.robots.filter((_, robot) => canCarry(dispatcher.model, robot, order));
  const able = robots.length < state.robots.length ? " that can carry it" : "";
  const usable = robots.filter(isUsable);
  const cutOff = whySetAside(dispatcher.model, state, order, usable.length > 0 ? usable : robots);
  if (cutOff) return cutOff;
  const moment = { model: dispatcher.model, state, now: state.now };
  const beyondRange = dispatcher.settings.charging === "planned" ? whyBeyondRange(moment, order) : undefined;
  if (beyondRange) return beyondRange;
  if (usable.length === 0) {
    const reasons = new Set(robots.map((robot) => String(whyUnusable(robot))));
    return `a robot${able}: none can take orders (${listOf([...reasons])})`;
  }
  if (!mayPick(order, state.now)) return bookedTime(order, state);
  if (!robots.some(isIdle))
    return `a robot${able}: all that are in service are busy${robots.some(isHeldToCharge) ? " or have to charge" : ""}`;
  if (robots.filter(isIdle).every((robot) => whyOutOfReach(dispatcher.model, state, order, robot)))
    return `a robot${able}: all that can get there are busy`;
  const tooLittle = whyTooLittleCharge(dispatcher.settings.charging, moment, order);
  if (tooLittle) return tooLittle;
  const hold = holds.find((candidate) => candidate.order === order.id);
  if (hold) return hold.reason ?? `robot ${hold.robot}, which the plan prefers to those that are docked`;
  const loading = busyLoadingStation(dispatcher, state, order);
  if (loading) return loading;
  const ahead = state.robots.find(({ booked, trip }) => booked || trip?.stage === "sent");
  if (ahead)
    return `robot ${ahead.id} to start loading order ${(ahead.booked ?? ahead.trip?.order)?.id}, which goes first`;
  const first = [queue.first(1)[0]?.id, holds[0]?.order].find((id) => id !== undefined && id !== order.id);
  if (first !== undefined) return `its turn: order ${first} goes first`;
  return `the policy ${dispatcher.policy.name} to choose a robot`;
}

function whyNotUnderWay(dispatcher: Dispatcher, state: DispatchState, robot: Robot, id: string) {
  const { booked, trip, fault, hindrances, watch } = robot;
  if (booked?.id === id) {
    if (trip) return `robot ${robot.id} to ${dispatcher.model.returnsHome ? "come back" : "finish its trip"}`;
    return !mayPick(booked, state.now) ? bookedTime(booked, state) : busyLoadingStation(dispatcher, state, booked);
  }
  if (fault !== undefined) return `robot ${robot.id}, which has a fault: ${fault}`;
  const wait = waitOf(dispatcher, state, robot);
  if (wait) return `robot ${robot.id}, which ${wait}`;
  if (hindrances.length > 0) return `robot ${robot.id} (${whyUnusable(robot)})`;
  if (trip?.recalled && trip.withdrawn) return `robot ${robot.id}, which has not come to load, to give the order up`;
  if (watch.queueing) return `station ${watch.queueing.station}, which ${watch.queueing.holder} is using`;
  if (trip?.stage !== "sent") return undefined;
  if (!mayPick(trip.order, state.now)) return bookedTime(trip.order, state);
  const { from } = trip.order;
  return `robot ${robot.id} to ${loadsOnTheSpot(dispatcher.model, robot, from) ? "start loading at" : "reach"} ${from}`;
}

function bookedTime({ notBefore = 0 }: Order, { now }: DispatchState): string {
  const seconds = Math.ceil(notBefore - now);
  const [amount, unit] =
    seconds < 120 ? [seconds, "s"] : seconds < 7200 ? [seconds / 60, "min"] : [seconds / 3600, "h"];
  return `its booked time, ${Math.round(amount).toLocaleString("en")} ${unit} from now`;
}

function busyLoadingStation({ model }: Dispatcher, { robots, now }: DispatchState, { from }: Order) {
  const loading = claimant(model, robots, from, now);
  return loading && `loading station ${from}, where ${loading.id} is loading`;
}

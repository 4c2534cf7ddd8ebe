import { stepOf } from "../model/mission.ts";
import { type AcceptedOrder, completeOrder, timeOfDate } from "../model/order.ts";
import { isGivenUp } from "../model/robot.ts";
import { counted, quote } from "../support/wording.ts";
import { whyNoChargeToReturn } from "./charging/words.ts";
import { abandonOrder, endedBefore } from "./closing.ts";
import { checkSuitsPolicy } from "./dispatcher.ts";
import type { Draft } from "./draft.ts";
import { learnFromOrder } from "./learning.ts";
import type { OrderPlaced, OrderRecord, Refusal } from "./messages.ts";
import { recordOrderInHand } from "./missions.ts";
import { enqueue } from "./queueing.ts";
import { recall } from "./recalls.ts";
import { orderInHand, queuedCount, queuedOrder, robotWithOrder } from "./state.ts";

/** The core forgets closed orders, so whoever keeps the history must keep their IDs from being used again. */
export function placeOrder(
  draft: Draft,
  { order: request, predecessor: known }: Omit<OrderPlaced, "type">,
): Refusal | undefined {
  const { state, dispatcher } = draft;
  if (queuedOrder(state, request.id) || robotWithOrder(state.robots, request.id)) {
    return `Order ${quote(request.id)} exists already.`;
  }
  if (queuedCount(state) >= (dispatcher.maxQueue ?? Infinity)) {
    return `The queue is full, with ${counted(queuedCount(state), "order")}. Try again later.`;
  }
  checkSuitsPolicy(dispatcher, request);
  const placed = completeOrder(draft.model, { ...request, at: draft.now });
  const order = Object.assign(placed, { number: ++state.ordersAccepted, failedLoads: 0 });
  const predecessor = order.after === undefined ? undefined : (justClosed(draft, order.after) ?? known);
  if (predecessor?.status === "failed" || predecessor?.status === "cancelled") {
    // One that ended with its own predecessor would make the reason grow with every link of a chain.
    const isRoot = predecessor.after === undefined || predecessor.robot !== undefined;
    const reason = endedBefore({ ...predecessor, reason: isRoot ? predecessor.reason : undefined });
    abandonOrder(draft, order, predecessor.status, { reason });
    return undefined;
  }
  enqueue(draft, order, order.after !== undefined && predecessor?.status !== "delivered");
  learnFromOrder(draft, order);
  return undefined;
}

/** The history does not yet know of an order that has ended in this very transition. */
function justClosed({ changes }: Draft, id: string): OrderRecord | undefined {
  const last = changes.findLast((change) => change.type === "order" && change.order.id === id);
  return last?.type === "order" ? last.order : undefined;
}

export function changePriority(draft: Draft, id: string, priority: number): Refusal | undefined {
  const order = queuedOrder(draft.state, id);
  if (!order) return `Order ${quote(id)} has left the queue, so its priority no longer matters.`;
  enqueue(draft, { ...order, priority }, draft.state.deferred.awaitsPredecessor(order));
  return undefined;
}

/** An order that a robot has been sent for stays open until the robot is known to be empty. */
export function cancelOrder(draft: Draft, id: string): Refusal | undefined {
  const robot = robotWithOrder(draft.state.robots, id);
  const unbegun = robot?.booked?.id === id ? robot.booked : queuedOrder(draft.state, id);
  if (unbegun) {
    if (robot) draft.updateRobot(robot.id, { booked: undefined });
    abandonOrder(draft, unbegun, "cancelled");
    return undefined;
  }
  if (!robot?.mission) return `Order ${quote(id)} is not open.`;
  const { mission } = robot;
  if (stepOf(mission) === "drop" && mission.phase !== "driving" && !isGivenUp(robot)) {
    return `It is too late to cancel ${quote(id)}: its load has reached ${mission.order.station} and will be delivered.`;
  }
  const tooLittle = isGivenUp(robot) ? undefined : whyNoChargeToReturn(draft, robot);
  if (tooLittle) return `It is too late to cancel ${quote(id)}: ${tooLittle}.`;
  recall(draft, robot.id, "cancel");
  return undefined;
}

/** The plant's clock stands still while no server runs, so a time that was given as a date has to be worked out anew. */
export function followDates(draft: Draft, unixMs: number, timeScale: number): void {
  const { state, now } = draft;
  const timeOf = (date: number | undefined) =>
    date === undefined ? undefined : timeOfDate({ now, unixMs, timeScale }, date);
  const moved = (order: AcceptedOrder) => ({
    ...order,
    notBefore: timeOf(order.dates?.notBefore) ?? order.notBefore,
    due: timeOf(order.dates?.due) ?? order.due,
  });
  for (const order of [...state.queue.first(Infinity), ...state.deferred.all()]) {
    if (order.dates) enqueue(draft, moved(order), state.deferred.awaitsPredecessor(order));
  }
  for (const robot of state.robots) {
    const [{ id, booked }, inHand] = [robot, orderInHand(robot)];
    if (booked?.dates) {
      draft.updateRobot(id, { booked: moved(booked) });
      draft.recordOrder(moved(booked), "assigned", { robot: id });
    }
    if (inHand?.dates) {
      draft.updateMission(id, { order: moved(inHand) });
      recordOrderInHand(draft, id);
    }
  }
}

import type { AcceptedOrder, Order } from "../model/order.ts";
import { quote } from "../support/wording.ts";
import type { Draft } from "./draft.ts";
import type { OrderRecord } from "./messages.ts";
import { file, unqueue } from "./queueing.ts";
import { idleBox } from "./state.ts";

type Details = Pick<OrderRecord, "robot" | "reason">;

/** Lets the orders that waited for this one go. Its call box stays locked until the robot's mission ends. */
export function deliverOrder(draft: Draft, order: AcceptedOrder, robot: string): void {
  draft.recordOrder(order, "delivered", { robot, closedAt: draft.now });
  for (const follower of draft.state.deferred.followersOf(order.id)) file(draft, follower, false);
}

/** The orders that waited for this one end the same way, and so do theirs. */
export function abandonOrder(
  draft: Draft,
  order: AcceptedOrder,
  status: "cancelled" | "failed",
  details: Details = {},
): void {
  const ending: [AcceptedOrder, Details][] = [[order, details]];
  for (const [each, its] of ending) {
    unqueue(draft, each.id);
    draft.recordOrder(each, status, { ...its, closedAt: draft.now });
    unlockBoxOf(draft, each);
    for (const follower of draft.state.deferred.followersOf(each.id)) {
      ending.push([follower, { reason: endedBefore({ id: each.id, status, reason: details.reason }) }]);
    }
  }
}

export function endedBefore({ id, status, reason }: Pick<OrderRecord, "id" | "status" | "reason">): string {
  const fate = status === "failed" ? "has failed" : "was cancelled";
  return `It was to follow order ${quote(id)}, which ${fate}${reason === undefined ? "." : `: ${reason}`}`;
}

export function unlockBoxOf(draft: Draft, order: Order): void {
  const box = draft.state.callBoxes.find((candidate) => candidate.order === order.id);
  if (box) draft.updateBox({ ...box, ...idleBox(box.id) });
}

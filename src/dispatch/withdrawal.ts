import { situationOf } from "./assigning.ts";
import type { Draft } from "./draft.ts";
import { recall } from "./recalls.ts";
import { reviewStragglers } from "./stragglers.ts";
import { isExcused } from "./vehicles/fitness.ts";

/** By the policy's own review, or else by ours. */
export function withdrawOrders(draft: Draft): void {
  const { model, dispatcher, state } = draft;
  // Ours cannot tell a wait in traffic from a robot that does not come. Traffic control can, and hands such orders back.
  const { review = reviewStragglers } = dispatcher.policy;
  if (model.traffic && review === reviewStragglers) return;
  const sent = state.robots.filter(({ trip }) => trip?.stage === "sent");
  if (sent.length === 0) return;
  const situation = situationOf(draft);
  const { withdraw, wakeAt } = draft.dispatcher.policy.review?.(situation) ?? reviewStragglers(situation);
  draft.decideAgainAt(wakeAt);
  for (const robot of sent) {
    const { id, trip, watch } = robot;
    if (!trip || trip.recalled || trip.withdrawn || !withdraw.includes(trip.order.id)) continue;
    if (isExcused(robot, draft.now)) draft.decideAgainAt(watch.excusedUntil);
    else recall(draft, id, "withdraw");
  }
}

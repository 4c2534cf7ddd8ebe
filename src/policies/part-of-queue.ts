import type { AcceptedOrder } from "../model/order.ts";
import type { WaitingOrders } from "./policy.ts";

/** Orders further back are not looked at, and so wait until they have moved up. */
export const MOST_SORTED_OUT = 5000;

/** The queue as if only some of its orders were in it. */
export function partOfQueue(queue: WaitingOrders, keeps: (order: AcceptedOrder) => boolean): WaitingOrders {
  const waiting = queue.first(MOST_SORTED_OUT);
  const kept = waiting.filter(keeps);
  if (kept.length === waiting.length) return queue;
  const lines = new Map<string | undefined, AcceptedOrder[]>([[undefined, kept]]);
  for (const order of kept) {
    const line = lines.get(order.from);
    if (line) line.push(order);
    else lines.set(order.from, [order]);
  }
  return {
    size: kept.length,
    turnOf: (order) => queue.turnOf(order),
    first: (count, from) => lines.get(from)?.slice(0, count) ?? [],
  };
}

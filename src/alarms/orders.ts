import type { Change } from "../dispatch/messages.ts";
import { idOfRepeat } from "../model/ids.ts";
import type { FailedOrder, Remedy, Trouble } from "./alarm.ts";
import type { AlarmEvent } from "./book.ts";
import { causeOfRobot, named, type Scene, sentence } from "./problem.ts";

export const LATE = "late orders";
/** The most order IDs that an alarm lists. */
export const ORDERS_LISTED = 20;
const FAILURE = "failure ";
const MOST_BUTTONS = 3;
const SECONDS_OF_A_FAILURE = 86_400;

/**
 * By cause. An order that failed on a robot which is held for inspection belongs to that robot's alarm. The others
 * are grouped by their reason, and one that failed with its predecessor has that one's.
 */
export function failuresByCause({ failedOrders, model, state }: Scene): Map<string, FailedOrder[]> {
  const byId = new Map(failedOrders.map((order) => [order.id, order]));
  const causes = new Map<FailedOrder, string>();
  const groups = new Map<string, FailedOrder[]>();
  for (const order of failedOrders.toSorted((one, other) => one.number - other.number)) {
    const { robot, after, reason } = order;
    const predecessor = robot === undefined && after !== undefined ? byId.get(after) : undefined;
    const holder =
      robot !== undefined && model.robots.has(robot) ? state.robots[model.robots.indexOf(robot)] : undefined;
    const own = holder?.awaitsInspection ? causeOfRobot(holder.id) : `${FAILURE}${reason}`;
    const cause = (predecessor && causes.get(predecessor)) ?? own;
    causes.set(order, cause);
    if (!groups.get(cause)?.push(order)) groups.set(cause, [order]);
  }
  return groups;
}

export function haveFailed(failed: readonly FailedOrder[]): string {
  const ids = failed.slice(0, ORDERS_LISTED).map(({ id }) => id);
  const [first] = failed;
  return failed.length === 1
    ? `Order ${first?.id}, from ${first?.from} to ${first?.station}, has failed`
    : `Orders ${named(ids, failed.length)} have failed`;
}

export function remediesFor(action: Remedy["action"], orders: readonly string[]): Remedy[] {
  return orders.slice(0, MOST_BUTTONS).map((target) => ({ action, target }));
}

export function repeatsFor(failed: readonly FailedOrder[]): Remedy[] {
  return remediesFor(
    "repeat-order",
    failed.filter(({ isRepeated }) => !isRepeated).map(({ id }) => id),
  );
}

export function failedOrdersTrouble(cause: string, failed: readonly FailedOrder[]): Trouble {
  const orders = failed.slice(0, ORDERS_LISTED).map(({ id }) => id);
  const reason = failed[0]?.reason;
  return {
    cause,
    kind: "order-failed",
    severity: "warning",
    text: sentence(`${haveFailed(failed)}${reason ? `: ${reason}` : ""}`),
    holdsUp: `Nothing goes to ${named([...new Set(failed.map(({ station }) => station))])} for ${failed.length === 1 ? "it" : "them"}.`,
    advice: "Find the load, and order it again if it is still wanted. Acknowledging ends this alarm.",
    remedies: repeatsFor(failed),
    robot: undefined,
    robots: [],
    orders,
    orderCount: failed.length,
    failedCount: failed.length,
  };
}

/** For the open orders that are past their due time, and that no other alarm explains. */
export function lateOrdersTrouble(late: readonly { readonly id: string; readonly station: string }[]): Trouble {
  const orders = late.slice(0, ORDERS_LISTED).map(({ id }) => id);
  const stations = [...new Set(late.map(({ station }) => station))];
  return {
    cause: LATE,
    kind: "order-late",
    severity: "warning",
    text: late.length === 1 ? `Order ${orders[0]} is late.` : `Orders ${named(orders, late.length)} are late.`,
    holdsUp: `${named(stations)} ${stations.length === 1 ? "is" : "are"} kept waiting.`,
    advice: "See what the order waits for. Raise its priority if it has no robot yet, or cancel it.",
    remedies: remediesFor("show-order", orders),
    robot: undefined,
    robots: [],
    orders,
    orderCount: late.length,
    failedCount: 0,
  };
}

export function failedOrdersIn(changes: readonly Change[]): FailedOrder[] {
  return changes.flatMap((change) => {
    if (change.type !== "order" || change.order.status !== "failed") return [];
    const { id, number, from, station, robot, reason, after, closedAt } = change.order;
    return { id, number, from, station, robot, reason, after, closedAt };
  });
}

/** Those of the failed orders that these changes order again. */
export function repeatedIn(changes: readonly Change[], failed: Iterable<FailedOrder>): FailedOrder[] {
  const ids = new Set(changes.flatMap((change) => (change.type === "order" ? change.order.id : [])));
  if (ids.size === 0) return [];
  return [...failed]
    .filter(({ id, isRepeated }) => !isRepeated && ids.has(idOfRepeat(id)))
    .map((order) => ({ ...order, isRepeated: true }));
}

/** To order it again settles a failed order, unless it is part of the alarm of a robot that may still hold its load. */
export function replacedOrders(failed: Iterable<FailedOrder>, causeOfOrder: ReadonlyMap<string, string>): string[] {
  return [...failed]
    .filter(({ id, isRepeated }) => isRepeated && causeOfOrder.get(id)?.startsWith(FAILURE))
    .map(({ id }) => id);
}

/** The failed orders that need no alarm any more: theirs was acknowledged and has ended, or nobody has cared for a day. */
export function settledOrders(
  failed: Iterable<FailedOrder>,
  events: readonly AlarmEvent[],
  causeOfOrder: ReadonlyMap<string, string>,
  now: number,
): string[] {
  const seen = events.filter(({ type, alarm }) => type === "ended" && alarm.acknowledgedAt !== undefined);
  const causes = new Set<string | undefined>(seen.map(({ alarm }) => alarm.cause));
  return [...failed]
    .filter(({ id, closedAt = now }) => causes.has(causeOfOrder.get(id)) || now - closedAt > SECONDS_OF_A_FAILURE)
    .map(({ id }) => id);
}

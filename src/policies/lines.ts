import { hasTypedEdges } from "../model/capability.ts";
import { type AcceptedOrder, mayPick } from "../model/order.ts";
import { isUsable, robotsWhere } from "../model/robot.ts";
import { canTake, type Situation } from "./policy.ts";

/** How far into one loading station's orders to look for those that a robot can carry. */
const MOST_SCANNED = 5000;
const MOST_SINGLED_OUT = 20;
const LEAST_BUSY_COUNTED = 60;

/**
 * The first `depth` of each line of waiting orders. A line's orders start at one place and suit the same robots, so
 * that a backlog of pallets hides no box from a robot that takes boxes. Orders that no usable robot can carry are left
 * out, and bookings are in lines apart until their time has come.
 */
export function linesOf(situation: Situation, depth: number): AcceptedOrder[][] {
  const { model, queue, now } = situation;
  const hasCarries = model.plant.robots.some(({ carries }) => carries);
  const needsOf = ({ load = "", onlyRobot = "", station }: AcceptedOrder) =>
    `${hasCarries ? load : ""}\n${onlyRobot}\n${hasTypedEdges(model) || model.charging ? station : ""}`.trimEnd();
  // What a battery allows may hold for one order alone, which therefore needs a look of its own.
  const keyOf = (order: AcceptedOrder, position: number) =>
    model.charging && position < MOST_SINGLED_OUT ? `\n\n\n${order.id}` : needsOf(order);
  const isEarly = (order: AcceptedOrder) => !mayPick(order, now);

  return placesWithOrders(situation).flatMap((from) => {
    const head = queue.first(depth, from);
    if (head.every((order) => needsOf(order) === "" && !isEarly(order))) return head.length > 0 ? [head] : [];
    const carriersByNeeds = new Map<string, string>();
    const lines = new Map<string, AcceptedOrder[]>();
    for (const [position, order] of queue.first(Math.max(depth, MOST_SCANNED), from).entries()) {
      const needs = keyOf(order, position);
      const carriers = carriersByNeeds.get(needs) ?? carriersOf(situation, order).join();
      carriersByNeeds.set(needs, carriers);
      const key = `${isEarly(order)} ${carriers}`;
      const line = lines.get(key) ?? [];
      if (carriers !== "" && line.length < depth && line.push(order) === 1) lines.set(key, line);
    }
    return [...lines.values()];
  });
}

/** In the sequence of the plant's. In a hall where every station loads, most have no order. */
function placesWithOrders({ model: { loadingStations }, queue }: Situation): readonly string[] {
  if (queue.size >= loadingStations.ids.length) return loadingStations.ids;
  const places = new Set(queue.first(queue.size).map(({ from }) => loadingStations.indexOf(from)));
  return [...places].sort((first, second) => first - second).map(loadingStations.idAt);
}

function carriersOf(situation: Situation, order: AcceptedOrder): number[] {
  return robotsWhere(situation.robots, isUsable).filter((robot) => canTake(situation, robot, order));
}

/** A decision that can be undone is made often. In a large fleet, it leaves out the robots that are free only much later. */
export function busyRobotsCounted({ fetchers, queue }: Situation): number {
  return fetchers ? Math.max(LEAST_BUSY_COUNTED, queue.size - fetchers.size) : Infinity;
}

export function inTurn({ queue }: Situation, orders: readonly AcceptedOrder[]): AcceptedOrder[] {
  return orders.toSorted((first, second) => queue.turnOf(first) - queue.turnOf(second) || first.number - second.number);
}

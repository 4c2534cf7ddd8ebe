import type { Roads } from "../../model/floor/roads.ts";
import { type Order, taskOf } from "../../model/order.ts";
import { isUsable } from "../../model/robot.ts";
import { partOfQueue } from "../../policies/part-of-queue.ts";
import type { Situation } from "../../policies/policy.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import { anchorOf } from "./position.ts";
import { trafficOf } from "./state.ts";

const ELSEWHERE = [{ source: "traffic", reason: "in another part of the hall" }];

/**
 * Blocked lanes may cut a hall into parts. A policy is asked for each in turn, and sees only the robots there and the
 * orders that those can carry out. So any policy sets aside an order whose station is cut off.
 */
export function* situationsWithinReach(
  { model, state }: Draft,
  whole: Situation,
  taken: ReadonlySet<string>,
): Generator<Situation> {
  const { reach } = state.traffic.blockage;
  if (reach.shut.size === 0) return yield whole;
  const parts = new Map<Uint8Array, { roads: Roads; robots: Set<number> }>();
  for (const [index, robot] of state.robots.entries()) {
    const [itinerary, roads] = [state.traffic.itineraries[index], item(trafficOf(model).roads, index)];
    if (!itinerary || !isUsable(robot)) continue;
    const area = reach.from(roads, anchorOf(itinerary, robot));
    parts.set(area, { roads, robots: (parts.get(area)?.robots ?? new Set<number>()).add(index) });
  }
  for (const [area, { roads, robots }] of parts) {
    const isWithinReach = (order: Order) => {
      const { from, station } = taskOf(model, order);
      const pick = item(model.nodes.loading, from);
      return !taken.has(order.id) && area[pick] === 1 && reach.leads(roads, pick, item(model.nodes.stations, station));
    };
    const queue = partOfQueue(whole.queue, isWithinReach);
    if (queue.size === 0) continue;
    yield {
      ...whole,
      queue,
      robots: whole.robots.map((robot, index) =>
        robots.has(index) || !isUsable(robot) ? robot : { ...robot, hindrances: ELSEWHERE },
      ),
    };
  }
}

import type { LearnedView } from "../../estimation/learned-view.ts";
import { forecastTrip } from "../../estimation/running-trip.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import { item } from "../../support/item.ts";
import { MOST_SORTED_OUT, partOfQueue } from "../part-of-queue.ts";
import type { Hold, WaitingOrders } from "../policy.ts";

/** A hold-up that should end within this share of a typical trip is over before another robot could get there. */
const SHORTEST_JAM = 0.5;

/**
 * Sets aside the orders for stations at which robots pile up, since sending more would only tie those up too. The rest
 * of the queue goes on as if they were not there.
 */
export function avoidingJams(view: LearnedView, queue: WaitingOrders): { queue: WaitingOrders; holds: Hold[] } {
  const jams = jamsOf(view);
  if (jams.size === 0) return { queue, holds: [] };
  const waiting = queue.first(MOST_SORTED_OUT);
  const holds = waiting.flatMap(({ id, station }) => {
    const robot = jams.get(station);
    return robot === undefined ? [] : { order: id, robot, reason: `station ${station}, where robots are held up` };
  });
  return { holds, queue: partOfQueue(queue, ({ station }) => !jams.has(station)) };
}

/**
 * Each jammed station, with a robot that stands at it. One overdue robot is no jam, since its report may just be
 * missing; it takes a second that is held up with it.
 */
function jamsOf(view: LearnedView): Map<string, string> {
  const { model, robots, overdueAt, now } = view;
  const stuck = robots.flatMap(({ id, trip, inService }, robot) => {
    const isBoundThere = inService && (trip?.stage === "loaded" || trip?.stage === "arrived");
    return isBoundThere && item(overdueAt, robot) <= now ? [{ id, robot, trip }] : [];
  });
  const jams = new Map<string, string>();
  for (const { id, robot, trip } of stuck) {
    const { station } = trip.order;
    const hasCompany = stuck.some((other) => other.id !== id && other.trip.order.station === station);
    const lasts = forecastTrip(view, robot, trip).delivered - now > SHORTEST_JAM * typicalTripOf(model);
    if (trip.stage === "arrived" && hasCompany && lasts) jams.set(station, id);
  }
  return jams;
}

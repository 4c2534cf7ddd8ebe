import { forecastTrip } from "../../estimation/forecast.ts";
import type { LearnedView } from "../../estimation/learned-view.ts";
import { item } from "../../support/item.ts";

/**
 * The stations at which robots pile up, with when each is expected to clear. Sending more would only tie them up too.
 * One overdue robot is no jam, since its report may just be missing; it takes a second that is held up with it.
 */
export function jamsOf(view: LearnedView): Map<number, number> {
  const { model, robots, overdueAt, now } = view;
  const stuck = robots.flatMap(({ trip }, robot) => {
    const isBoundThere = trip?.stage === "loaded" || trip?.stage === "arrived";
    return isBoundThere && item(overdueAt, robot) <= now ? [{ robot, trip }] : [];
  });
  const jams = new Map<number, number>();
  for (const { robot, trip } of stuck) {
    const { station } = trip.order;
    const isAlone = !stuck.some((other) => other.robot !== robot && other.trip.order.station === station);
    if (trip.stage !== "arrived" || isAlone) continue;
    const index = model.stations.indexOf(station);
    jams.set(index, Math.max(jams.get(index) ?? now, forecastTrip(view, robot, trip).delivered));
  }
  return jams;
}

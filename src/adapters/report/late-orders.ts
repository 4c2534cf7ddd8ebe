import { isLate } from "../../model/order.ts";
import type { Trace } from "../../study/trace.ts";
import { countOf, figureOf, shortened } from "./lettering.ts";
import { type Content, element } from "./markup.ts";
import { table } from "./page.ts";

const MOST_NAMED = 20;
const NAME_ROOM = 170;

/** The orders of a run that missed their due times, the latest first. Nothing if none had one. */
export function lateOrders({ trips }: Trace, label: string): Content {
  const promised = trips.filter(({ due }) => due !== undefined);
  if (promised.length === 0) return undefined;
  const late = promised
    .filter((trip) => isLate(trip, trip.delivered))
    .map(({ due = 0, ...trip }) => ({ ...trip, due, by: trip.delivered - due }))
    .sort((first, second) => second.by - first.by);
  const share = `${countOf(late.length)} of ${countOf(promised.length)} with a due time`;
  if (late.length === 0) return element("p", {}, `Late orders under ${label}: ${share}.`);
  return table({
    title: `Late orders under ${label}: ${share}`,
    header: ["Order", "From", "To", "Robot", "Due (s)", "Delivered (s)", "Late by (s)"],
    rows: late
      .slice(0, MOST_NAMED)
      .map(({ order, from, station, robot, due, delivered, by }) => [
        order,
        ...[from, station, robot].map((name) => shortened(name, NAME_ROOM)),
        ...[due, delivered, by].map((seconds) => figureOf(seconds)),
      ]),
    notes: late.length > MOST_NAMED ? [`The ${MOST_NAMED} that were latest are named.`] : [],
  });
}

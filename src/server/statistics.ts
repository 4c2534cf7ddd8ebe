import { z } from "zod";
import type { DispatchState } from "../dispatch/state.ts";
import { isLate } from "../model/order.ts";
import type { MeasuredTrip } from "../model/trip.ts";
import { busyShares, busySpellOf, chargingShares } from "../simulation/summary.ts";
import type { History } from "../storage/history.ts";
import { mean, quantile } from "../support/statistics.ts";

/** A busier period is cut short, so that no request holds up dispatching. */
export const MOST_TRIPS_SUMMED = 5000;
const PARTS = 12;

const figures = z.object({
  from: z.number().describe("On the plant's clock"),
  until: z.number(),
  deliveries: z.number(),
  late: z.number().describe("Deliveries after their order's due time"),
  perHour: z.number(),
  mean: z.number().optional().describe("Seconds from placing to delivery; absent without a delivery"),
  p95: z.number().optional().describe("The 95th percentile of the same"),
});

export const statisticsView = figures.extend({
  parts: z.array(figures).describe("The same figures for equal parts of the period"),
  robots: z.array(
    z.object({
      id: z.string(),
      deliveries: z.number(),
      utilisation: z
        .number()
        .describe(
          "The share of the period between being sent for a load and being free again, with or without a delivery",
        ),
      charging: z.number().optional().describe("The share of the period that it spent charging, if it has a battery"),
    }),
  ),
});

export type StatisticsView = z.output<typeof statisticsView>;

type Delivery = Pick<MeasuredTrip, "robot" | "at" | "delivered" | "due">;

/** Of the last `seconds`, trips that are still under way included. */
export async function statisticsOf(
  history: History,
  { robots, now }: DispatchState,
  seconds: number,
): Promise<StatisticsView> {
  const finished = await history.tripsReturnedAfter(now - seconds, MOST_TRIPS_SUMMED);
  const aborted = await history.abortedTripsReturnedAfter(now - seconds, MOST_TRIPS_SUMMED);
  const charges = await history.chargesEndedAfter(now - seconds, MOST_TRIPS_SUMMED);
  const cuts = [finished, aborted].map((trips) => trips[MOST_TRIPS_SUMMED - 1]?.returned ?? 0);
  const from = Math.max(now - seconds, ...cuts, charges[MOST_TRIPS_SUMMED - 1]?.end ?? 0);
  const running = robots.flatMap(({ id, trip }) => (trip ? { robot: id, trip } : []));
  const unloaded = running.flatMap(({ robot, trip: { order, seenAt } }) =>
    seenAt.unloaded === undefined ? [] : { robot, at: order.at, due: order.due, delivered: seenAt.unloaded },
  );
  const deliveries = [...finished, ...unloaded].filter(({ delivered }) => delivered > from);

  const underWay = running.map(({ robot, trip }) => ({ robot, sent: trip.seenAt.sent ?? trip.since, returned: now }));
  const shares = busyShares([...finished.map(busySpellOf), ...aborted, ...underWay], from, now);
  const open = robots.flatMap(({ id, battery }) =>
    battery?.session ? { robot: id, start: battery.session.start, end: now } : [],
  );
  const onChargers = chargingShares([...charges, ...open], from, now);
  const byRobot = new Map(
    robots.map(({ id, battery }) => [
      id,
      { id, deliveries: 0, utilisation: shares.get(id) ?? 0, charging: battery && (onChargers.get(id) ?? 0) },
    ]),
  );
  for (const { robot } of deliveries) {
    const sums = byRobot.get(robot);
    if (sums) sums.deliveries++;
  }
  const edge = (part: number) => (part === PARTS ? now : from + ((now - from) * part) / PARTS);
  const parts = Array.from({ length: PARTS }, (_, part) => figuresOf(deliveries, edge(part), edge(part + 1)));
  return { ...figuresOf(deliveries, from, now), parts, robots: [...byRobot.values()] };
}

function figuresOf(deliveries: readonly Delivery[], from: number, until: number): z.output<typeof figures> {
  const within = deliveries.filter(({ delivered }) => delivered > from && delivered <= until);
  const times = within.map(({ at, delivered }) => delivered - at);
  const counts = {
    from,
    until,
    deliveries: times.length,
    late: within.filter((each) => isLate(each, each.delivered)).length,
  };
  if (times.length === 0) return { ...counts, perHour: 0 };
  return { ...counts, perHour: (times.length * 3600) / (until - from), mean: mean(times), p95: quantile(times, 0.95) };
}

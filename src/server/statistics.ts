import { z } from "zod";
import type { History } from "../adapters/sqlite/history.ts";
import type { DispatchState } from "../dispatch/state.ts";
import type { MeasuredTrip } from "../model/trip.ts";
import { mean, quantile } from "../support/statistics.ts";

/** A busier period is cut short, so that no request holds up dispatching. */
export const MOST_TRIPS_SUMMED = 5000;
const PARTS = 12;

const figures = z.object({
  from: z.number().describe("On the plant's clock"),
  until: z.number(),
  deliveries: z.number(),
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
      utilisation: z.number().describe("The share of the period spent between starting to load and being home"),
    }),
  ),
});

export type StatisticsView = z.output<typeof statisticsView>;

/** `delivered` is absent while the load is on its way. */
type Work = Pick<MeasuredTrip, "robot" | "at" | "loadStart" | "returned"> & { delivered: number | undefined };

/** Of the last `seconds`, trips that are still under way included. */
export function statisticsOf(history: History, { robots, now }: DispatchState, seconds: number): StatisticsView {
  const finished = history.tripsReturnedAfter(now - seconds, MOST_TRIPS_SUMMED);
  const oldest = finished.length === MOST_TRIPS_SUMMED ? finished.at(-1) : undefined;
  const from = oldest?.returned ?? Math.max(0, now - seconds);
  const running = robots.flatMap(({ id, trip }): Work[] => {
    if (!trip || trip.stage === "sent") return [];
    const { loading = trip.since, unloaded } = trip.seenAt;
    return [{ robot: id, at: trip.order.at, loadStart: loading, delivered: unloaded, returned: now }];
  });
  const work: Work[] = [...finished, ...running];

  const byRobot = new Map(robots.map(({ id }) => [id, { id, deliveries: 0, utilisation: 0 }]));
  for (const { robot, loadStart, delivered = from, returned } of work) {
    const sums = byRobot.get(robot);
    if (!sums || now === from) continue;
    sums.utilisation += (returned - Math.max(from, loadStart)) / (now - from);
    if (delivered > from) sums.deliveries++;
  }
  const edge = (part: number) => (part === PARTS ? now : from + ((now - from) * part) / PARTS);
  const parts = Array.from({ length: PARTS }, (_, part) => figuresOf(work, edge(part), edge(part + 1)));
  return { ...figuresOf(work, from, now), parts, robots: [...byRobot.values()] };
}

function figuresOf(work: readonly Work[], from: number, until: number): z.output<typeof figures> {
  const times: number[] = [];
  for (const { at, delivered = from } of work) if (delivered > from && delivered <= until) times.push(delivered - at);
  if (times.length === 0) return { from, until, deliveries: 0, perHour: 0 };
  const perHour = (times.length * 3600) / (until - from);
  return { from, until, deliveries: times.length, perHour, mean: mean(times), p95: quantile(times, 0.95) };
}

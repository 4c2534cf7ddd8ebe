import { z } from "zod";
import { ALARM_KINDS, type Alarm, SEVERITIES } from "../../alarms/alarm.ts";
import { ACTIVITIES, type Activity } from "../../model/time-use.ts";
import type { Span } from "../../storage/ledger.ts";
import type { LivePlant } from "../live-plant.ts";
import type { OrderMeter } from "./order-meter.ts";
import { addCounts, type Counts, noCounts, openIn } from "./order-tally.ts";
import { quantileOfHistogram } from "./time-histogram.ts";
import { TimeTally } from "./time-tally.ts";

export const MOST_ALARMS_LISTED = 500;

const closedOrders = z.object({
  delivered: z.number(),
  late: z.number().describe("Of those delivered, how many after their due time"),
  failed: z.number(),
  cancelled: z.number(),
  mean: z.number().optional().describe("Whole seconds from placing to delivery; absent without a delivery"),
  p95: z.number().optional().describe("The 95th percentile of the same, to within 1% or a second"),
});

const allOrders = closedOrders.extend({
  placed: z.number(),
  openBefore: z.number().describe("Open when the period began"),
  open: z.number().describe("Still open when it ended"),
});

const timeView = z.record(z.enum(ACTIVITIES), z.number()).describe("Whole seconds of each activity");

export const shiftView = z.object({
  from: z.iso.datetime(),
  until: z.iso.datetime().describe("No later than now"),
  seconds: z.number().describe("How long the plant's clock ran in the period. It stands while no server runs"),
  orders: allOrders,
  stations: z
    .array(allOrders.extend({ id: z.string(), sent: z.number().describe("Deliveries that came from here") }))
    .describe("The orders for each station that had any"),
  robots: z.array(closedOrders.extend({ id: z.string(), time: timeView })),
  time: timeView,
  isTimeEstimated: z.boolean().describe("The period is old, and does not begin and end on a quarter of an hour"),
  alarmCount: z
    .object({ raised: z.number(), critical: z.number(), earlier: z.number() })
    .describe("How many were raised in the period, how many of those were critical, and how many held from before it"),
  alarms: z
    .array(
      z.object({
        kind: z.enum(ALARM_KINDS).describe("The gravest that it had, which the text belongs to"),
        severity: z.enum(SEVERITIES).describe("The highest that it had"),
        text: z.string(),
        since: z.iso.datetime(),
        ended: z.iso.datetime().optional().describe("Absent if it still held when the period ended"),
        seconds: z.number().describe("How long it held within the period"),
      }),
    )
    .describe(`The latest ${MOST_ALARMS_LISTED} that held at any time in the period, newest first. The CSV has all`),
});

export type ShiftView = z.output<typeof shiftView>;
export type ShiftFigures = Omit<ShiftView, "from" | "until">;

/** Each placing, delivery and failure counts in the period in which it happened, so periods that adjoin add up. */
export async function summaryOf(live: LivePlant, meter: OrderMeter, span: Span): Promise<ShiftFigures> {
  const { model, activities } = live;
  const [before, during] = [await meter.tallyAt(span.after), await meter.tallyAt(span.until)];
  during.subtract(before);
  const [earlier, later] = [await activities.totalsAt(span.after), await activities.totalsAt(span.until)];
  const [timeBefore, timeAfter] = [new TimeTally(earlier.robots), new TimeTally(later.robots)];
  const secondsOf = (robot: string, activity: Activity) =>
    (timeAfter.of(robot)?.seconds[activity] ?? 0) - (timeBefore.of(robot)?.seconds[activity] ?? 0);
  const timeOf = (robots: readonly string[]) =>
    Object.fromEntries(
      ACTIVITIES.map((activity) => [
        activity,
        Math.round(robots.reduce((sum, id) => sum + secondsOf(id, activity), 0)),
      ]),
    ) as Record<Activity, number>;

  const robotIds = [
    ...new Set([...model.robots.ids, ...later.robots.map(({ robot }) => robot), ...during.robots.keys()]),
  ];
  const robots = robotIds.map((id) => ({ id, ...closedIn(during.robots.get(id)), time: timeOf([id]) }));
  const stationIds = new Set([...model.loadingStations.ids, ...model.stations.ids, ...during.stations.keys()]);
  const stations = [...stationIds].map((id) => {
    const counts = during.stations.get(id);
    return { id, ...ordersIn(counts, before.stations.get(id)), sent: counts?.sent ?? 0 };
  });
  const ofAll = (byId: ReadonlyMap<string, Counts>) =>
    [...byId.values()].reduce((sum, each) => addCounts(sum, each), noCounts());
  return {
    seconds: Math.round(Math.max(0, span.until) - Math.max(0, span.after)),
    orders: ordersIn(ofAll(during.stations), ofAll(before.stations)),
    stations: stations.filter(hasAnyFigure),
    robots: robots.filter((robot) => model.robots.has(robot.id) || hasAnyFigure({ ...robot, ...robot.time })),
    time: timeOf(robotIds),
    isTimeEstimated: earlier.isEstimate || later.isEstimate,
    ...alarmsIn(live, await live.store.history.alarmsDuring(span.after, span.until), span),
  };
}

function hasAnyFigure(row: object): boolean {
  return Object.values(row).some((value) => typeof value === "number" && value > 0);
}

function closedIn(counts = noCounts()): z.output<typeof closedOrders> {
  const { delivered, late, failed, cancelled, seconds } = counts;
  const times = delivered > 0 && {
    mean: Math.round(seconds / delivered),
    p95: Math.round(quantileOfHistogram(counts.times, 0.95)),
  };
  return { delivered, late, failed, cancelled, ...times };
}

function ordersIn(during = noCounts(), before = noCounts()): z.output<typeof allOrders> {
  const openBefore = openIn(before);
  return { ...closedIn(during), placed: during.placed, openBefore, open: openBefore + openIn(during) };
}

function alarmsIn({ calendar }: LivePlant, found: readonly Alarm[], { after, until }: Span) {
  const held = found.filter(({ endedAt = Infinity }) => endedAt > after);
  const raised = held.filter(({ since }) => since > after);
  const critical = raised.filter(({ worst }) => worst === "critical").length;
  const alarms = held.toReversed().map(({ kind, text, gravest, worst, since, endedAt = Infinity }) => ({
    ...(gravest ?? { kind, text }),
    severity: worst,
    since: calendar.dateOf(since).toISOString(),
    ended: endedAt <= until ? calendar.dateOf(endedAt).toISOString() : undefined,
    seconds: Math.round(Math.min(endedAt, until) - Math.max(since, after)),
  }));
  return { alarmCount: { raised: raised.length, critical, earlier: held.length - raised.length }, alarms };
}

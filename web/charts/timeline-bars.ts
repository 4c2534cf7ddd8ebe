import { concerns } from "../../src/estimation/delay-grid.ts";
import type { Charge } from "../../src/model/battery-status.ts";
import type { AbortedTrip } from "../../src/model/trip.ts";
import type { TripView } from "../../src/server/views/views.ts";
import type { RunningTrip, Snapshot } from "../data/snapshot.ts";
import { duration, percent, relative } from "../ui/format.ts";

/** A trip, in seconds from now. */
export interface Bar extends AbortedTrip {
  readonly row: number;
  /** Absent from a trip that delivers nothing. */
  readonly load?: Pick<RunningTrip, "from" | "station" | "loadStart" | "delivered"> & {
    readonly isSlow: boolean;
    readonly isHeldUp: boolean;
    readonly hasNoForecast: boolean;
  };
}

/** A broken robot's trip still has times, as if it drove on at once. Its order says that they mean nothing. */
export function ordersWithoutForecast(orders: Snapshot["schedule"]["orders"]): Set<string> {
  return new Set(orders.filter(({ eta }) => eta === undefined).map(({ id }) => id));
}

/** For a trip's time in seconds from now. */
export function whenOf(seconds: number, hasNoForecast: boolean): string {
  return hasNoForecast && seconds >= 0 ? "Not known" : relative(seconds);
}

export function barsOf(
  { schedule: { now, running, planned, orders }, status, alarms }: Snapshot,
  rows: readonly string[],
  { finished, aborted }: { readonly finished: readonly TripView[]; readonly aborted: readonly AbortedTrip[] },
  since: number,
): Bar[] {
  const barOf = ({ order, robot, sent, returned }: AbortedTrip): Bar => {
    return { order, robot, row: rows.indexOf(robot), sent: sent - now, returned: returned - now };
  };
  // These lists are read at different times, so one trip can be in two of them.
  const ended = new Set(finished.map(({ order }) => order));
  const ahead = [...running.filter(({ stage }) => stage !== "dropped"), ...planned];
  const late = alarms.find(({ kind }) => kind === "order-late");
  const heldUp = new Set(orders.filter(({ alarm, robot }) => alarm && robot && alarm !== late?.id).map(({ id }) => id));
  const unforeseen = ordersWithoutForecast(orders);
  const delivering = [...finished, ...ahead.filter(({ order }) => !ended.has(order))].map((trip): Bar => {
    const { from, station, loadStart, sent = loadStart, delivered } = trip;
    const isSlow = status.estimates.findings.some((finding) => concerns(finding, trip) && loadStart >= finding.since);
    const load = {
      from,
      station,
      loadStart: loadStart - now,
      delivered: delivered - now,
      isSlow,
      isHeldUp: heldUp.has(trip.order),
      hasNoForecast: unforeseen.has(trip.order),
    };
    return { ...barOf({ ...trip, sent }), load };
  });
  const inVain = [...aborted, ...running.filter(({ stage }) => stage === "dropped")].map(barOf);
  return [...delivering, ...inVain].filter(({ row, returned }) => row >= 0 && returned >= since);
}

export function tipOf({ order, robot, sent, returned, load }: Bar, returnHome: boolean): string[] {
  if (!load)
    return [
      `${order}: no delivery`,
      robot,
      `Sent ${relative(sent)}`,
      `${returnHome ? "Home" : "Free"} ${relative(returned)}`,
    ];
  return [
    `${order}: ${load.from} to ${load.station}`,
    `${robot}${load.isHeldUp ? ", held up" : load.isSlow ? ", slow" : ""}`,
    `Sent ${relative(sent)}`,
    `Loading ${whenOf(load.loadStart, load.hasNoForecast).toLowerCase()}`,
    `Delivery ${whenOf(load.delivered, load.hasNoForecast).toLowerCase()}`,
    ...(load.hasNoForecast ? [] : [`${returnHome ? "Round trip" : "Whole trip"} ${duration(returned - sent)}`]),
  ];
}

/** A time on a charger, in seconds from now. One that goes on ends when it should, and has no `to`. */
export interface ChargeBar extends Pick<Charge, "robot" | "start" | "end" | "from"> {
  readonly row: number;
  readonly charger?: string | undefined;
  readonly to?: number;
}

export function chargeBarsOf(
  { schedule: { now, charging, running, planned } }: Snapshot,
  rows: readonly string[],
  finished: readonly Charge[],
): ChargeBar[] {
  // As with trips, one charge can be in both lists.
  const open = charging
    .filter(({ robot, start }) => !finished.some((other) => other.robot === robot && other.start === start))
    .map(({ fullAt, ...charge }) => {
      const leaves = [...running, ...planned].filter(({ robot }) => robot === charge.robot).map(({ sent }) => sent);
      return { ...charge, end: Math.max(now, Math.min(fullAt, ...leaves)) };
    });
  return [...finished, ...open]
    .map((charge) => ({ ...charge, row: rows.indexOf(charge.robot), start: charge.start - now, end: charge.end - now }))
    .filter(({ row }) => row >= 0);
}

export function tipOfCharge({ robot, charger, start, end, from, to }: ChargeBar): string[] {
  const title = `${robot} charging${charger === undefined ? "" : ` at ${charger}`}`;
  const began = `Began ${relative(start)}, at ${percent(from / 100)}`;
  if (to !== undefined) return [title, began, `Ended after ${duration(end - start)}, at ${percent(to / 100)}`];
  return [title, began, end > 0 ? `Expected to end ${relative(end)}` : "Still on the charger"];
}

import type { Between } from "./floor/traffic-rules.ts";

/**
 * What a robot's time goes on. `empty` is all driving without a load, and `waiting` is for a lane or a station.
 * `charging` includes waiting for a charger. `stopped` is a fault, a pause, or being stuck or out of service.
 */
export const ACTIVITIES = ["loaded", "empty", "handling", "waiting", "charging", "idle", "stopped"] as const;
export type Activity = (typeof ACTIVITIES)[number];

/** The seconds that robots waited for a lane, station or charger, and those in which one of the last two was in use. */
export type PlaceMeasure = "lane-wait" | "station-wait" | "charger-wait" | "station-use" | "charger-use";

/** Entries with the same `kind` and `subject` add up, so those of short periods give any longer one. */
export interface TimeEntry {
  readonly kind: Activity | PlaceMeasure;
  /** For an activity, the robot. Otherwise the station, the charger, or the lane's `laneSubject`. */
  readonly subject: string;
  readonly seconds: number;
}

/** The same for both directions. No ID holds a control character. */
export function laneSubject(between: Between): string {
  return between.toSorted().join("\n");
}

export function laneOfSubject(subject: string): Between {
  const [first = "", second = ""] = subject.split("\n");
  return [first, second];
}

/** One entry for each kind and subject. */
export function summed(entries: Iterable<TimeEntry>): TimeEntry[] {
  const sums = new Map<string, TimeEntry>();
  for (const { kind, subject, seconds } of entries) {
    const key = `${kind} ${subject}`;
    sums.set(key, { kind, subject, seconds: seconds + (sums.get(key)?.seconds ?? 0) });
  }
  return [...sums.values()];
}

/** The seconds of one robot, or of all. */
export function secondsByActivity(entries: readonly TimeEntry[], robot?: string): Record<Activity, number> {
  const sums = { loaded: 0, empty: 0, handling: 0, waiting: 0, charging: 0, idle: 0, stopped: 0 };
  for (const { kind, subject, seconds } of entries)
    if (isActivity(kind) && (robot === undefined || subject === robot)) sums[kind] += seconds;
  return sums;
}

function isActivity(kind: string): kind is Activity {
  return ACTIVITIES.some((activity) => activity === kind);
}

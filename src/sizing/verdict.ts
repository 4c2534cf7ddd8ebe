import { FULL } from "../model/battery.ts";
import { ACTIVITIES, secondsByActivity, summed } from "../model/time-use.ts";
import { HOUR } from "../simulation/flows.ts";
import { mean } from "../support/statistics.ts";
import { SHARE_ON_TIME } from "./demand.ts";
import { type Estimate, pooledMean, pooledQuantile } from "./intervals.ts";
import type { Interval, TriedSize } from "./results.ts";
import type { Trial, TrialRequest } from "./trial.ts";

/** A fleet that keeps up has about one order for each robot open at any time, and by chance a few more. */
const CHANCE_BACKLOG = 5;

/** What the runs of one size say. */
export function verdictOf(
  { members, variant }: Omit<TrialRequest, "seed">,
  trials: readonly Trial[],
  target: number,
): TriedSize {
  const total = (measure: (trial: Trial) => number) => trials.reduce((sum, trial) => sum + measure(trial), 0);
  const runs = trials.map(({ times }) => times);
  const [orders, seconds] = [total(({ times }) => times.length), total((trial) => trial.seconds)];
  const undelivered = total(({ times }) => times.filter((time) => time === Infinity).length);
  const mostBacklog = Math.max((1 - SHARE_ON_TIME) * orders, trials.length * (variant.robots.length + CHANCE_BACKLOG));
  const overloaded = undelivered > 0 || total(({ backlog }) => backlog) > mostBacklog;
  const [p95, meanTime] = [pooledQuantile(runs, SHARE_ON_TIME), pooledMean(runs)];
  const entries = summed(trials.flatMap((trial) => trial.entries));
  const time = secondsByActivity(entries.filter(({ subject }) => members.includes(subject)));
  const shareOf = (robotSeconds: number) => (seconds > 0 ? robotSeconds / (seconds * members.length) : 0);
  for (const activity of ACTIVITIES) time[activity] = shareOf(time[activity]);
  const starts = variant.robots.flatMap(({ id, battery }) =>
    battery && members.includes(id) ? (battery.charge ?? FULL) : [],
  );
  return {
    robots: members.length,
    mean: finite(meanTime.value),
    p95: finite(p95.value),
    utilisation: shareOf(total(({ busySeconds }) => busySeconds)),
    meets: !overloaded && (p95.interval?.[1] ?? p95.value) <= target,
    overloaded,
    meanInterval: intervalOf(meanTime),
    p95Interval: intervalOf(p95),
    runs: trials.length,
    orders,
    undelivered,
    deliveredPerHour: seconds > 0 ? (HOUR * (orders - undelivered)) / seconds : 0,
    time,
    stall: trials.find(({ stall }) => stall !== undefined)?.stall,
    charge:
      starts.length > 0 ? { start: mean(starts), end: mean(trials.flatMap(({ charges }) => charges)) } : undefined,
    entries,
    seconds,
    others: {
      share:
        total(({ missed }) => missed.beyondMembers) /
        Math.max(
          1,
          total(({ missed }) => missed.all),
        ),
      robots: [...new Set(trials.flatMap(({ missed }) => missed.carriers))],
    },
  };
}

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

function intervalOf({ value, interval }: Estimate): Interval | null {
  return interval && Number.isFinite(value) ? [interval[0], finite(interval[1])] : null;
}

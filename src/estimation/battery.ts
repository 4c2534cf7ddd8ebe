import { type Battery, type BatteryRates, FULL, ratesOf } from "../model/battery.ts";
import type { BatteryRecord, Tally } from "../model/battery-status.ts";

// Each rate is a ratio of sums: the points that the robot reported, over those that the plant file predicts for the
// same metres or seconds. Rounded readings cancel out in such a sum, but for the first and the last.

/** A measurement's weight falls to 1/e once this many more points have been used or gained. */
const POINTS_REMEMBERED = 20;
/** The plant file counts as a measurement of this many points. */
const POINTS_STATED = 1;
/** Vehicles report whole points. */
const RESOLUTION = 1;
/** Until it has been measured, a battery is planned with as if it might drain this many times as fast as stated. */
const WORST_UNSEEN = 1.8;
/** A ratio beyond these is a sensor's doing. */
const RATIOS = { least: 0.5, most: 10 };

const NOTHING: Tally = { seen: 0, predicted: 0 };
export const NO_RECORD: BatteryRecord = { driving: NOTHING, standing: NOTHING, charging: NOTHING };

/** Between two readings. */
export interface Stretch {
  readonly activity: keyof BatteryRecord;
  readonly seconds: number;
  readonly metres: number;
  /** The points used, or gained while charging. */
  readonly points: number;
}

export function observeStretch(battery: Battery, record: BatteryRecord, stretch: Stretch): BatteryRecord {
  const { activity, seconds, metres, points } = stretch;
  const stated = ratesOf(battery);
  const standby = learnedRates(battery, record).perSecond * seconds;
  const [seen, predicted] =
    activity === "driving"
      ? [points - standby, stated.perMetre * metres]
      : [points, seconds * (activity === "charging" ? stated.gainPerSecond : standbyUnit(stated))];
  const before = record[activity];
  const kept = Math.exp(-predicted / POINTS_REMEMBERED);
  return { ...record, [activity]: { seen: before.seen * kept + seen, predicted: before.predicted * kept + predicted } };
}

/** A file may leave `standby` out though the robot has one, so that is then measured against ten hours. */
function standbyUnit({ perSecond }: BatteryRates): number {
  return perSecond || FULL / 36_000;
}

function ratioOf({ seen, predicted }: Tally, stated = 1): number {
  return (seen + stated * POINTS_STATED) / (predicted + POINTS_STATED);
}

function bounded(ratio: number, least = RATIOS.least): number {
  return Math.min(RATIOS.most, Math.max(least, ratio));
}

export function learnedRates(battery: Battery, { driving, standing, charging }: BatteryRecord): BatteryRates {
  const stated = ratesOf(battery);
  return {
    perMetre: stated.perMetre * bounded(ratioOf(driving)),
    perSecond: standbyUnit(stated) * bounded(ratioOf(standing, stated.perSecond > 0 ? 1 : 0), 0),
    gainPerSecond: stated.gainPerSecond * bounded(ratioOf(charging), 1 / RATIOS.most),
  };
}

/** The rates to promise by: the drain by the metre is the highest that the readings so far allow. */
export function cautiousRates(battery: Battery, record: BatteryRecord): BatteryRates {
  const { seen, predicted } = record.driving;
  const highest = (seen + WORST_UNSEEN * RESOLUTION) / (predicted + RESOLUTION);
  return { ...learnedRates(battery, record), perMetre: ratesOf(battery).perMetre * bounded(highest) };
}

/** The rates to give work up by: the drain by the metre is the lowest that the readings allow. */
export function hopefulRates(battery: Battery, record: BatteryRecord): BatteryRates {
  const { seen, predicted } = record.driving;
  const lowest = ratioOf({ seen: Math.max(0, seen - RESOLUTION), predicted });
  return { ...learnedRates(battery, record), perMetre: ratesOf(battery).perMetre * bounded(lowest) };
}

/** What a diagnosis needs to know of a battery. */
export interface MeasuredRange {
  /** The metres of a full battery, by the latest readings alone. */
  readonly range: number;
  readonly statedRange: number;
  /** The points used on which that rests. Rounded readings may put it off by about one. */
  readonly points: number;
}

/** Undefined until the robot has driven and used some charge. */
export function measuredRangeOf(battery: Battery, { driving }: BatteryRecord): MeasuredRange | undefined {
  if (driving.seen <= 0 || driving.predicted <= 0) return undefined;
  return {
    range: (battery.range * driving.predicted) / driving.seen,
    statedRange: battery.range,
    points: driving.seen,
  };
}

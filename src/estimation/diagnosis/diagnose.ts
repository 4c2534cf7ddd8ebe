import type { BatteryRecord } from "../../model/battery-status.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { latestDrives, type TimedDrive } from "../../model/timed-drive.ts";
import type { MeasuredTrip } from "../../model/trip.ts";
import { typicalTripOf } from "../speeds.ts";
import { weakBatteries } from "./batteries.ts";
import type { Finding } from "./finding.ts";
import { Inquiry } from "./inquiry.ts";
import type { Leg } from "./leg.ts";
import { driveReader } from "./legs-of-drives.ts";
import { tripReader } from "./legs-of-trips.ts";
import { verdictsOf } from "./verdicts.ts";
import { findingOf } from "./wording.ts";

export interface DiagnosisOptions {
  /** Words for the moment at which a trip began loading, such as "10:42". By default its seconds. */
  readonly timeOf?: ((loadStart: number) => string) | undefined;
  /** @internal What the dispatcher timed, oldest first. It stands in for the times of the same trips. */
  readonly drives?: readonly TimedDrive[] | undefined;
  /** @internal By robot. */
  readonly batteries?: ReadonlyMap<string, BatteryRecord> | undefined;
}

/** For each robot or station, whichever there are more of. */
const TRIPS_LOOKED_BACK = 200;
export const MOST_TRIPS_DIAGNOSED = 5000;

/** A diagnosis is of the present, so it looks at no more than this many of the latest trips. */
export function tripsDiagnosed({ robots, stations }: PlantModel): number {
  return Math.min(MOST_TRIPS_DIAGNOSED, TRIPS_LOOKED_BACK * Math.max(robots.ids.length, stations.ids.length));
}

/** Names what is slower than the plant file says, and why. The worst comes first. */
export function diagnose(model: PlantModel, trips: readonly MeasuredTrip[], options: DiagnosisOptions = {}): Finding[] {
  return finished(diagnoseInSteps(model, trips, options));
}

export function finished<Result>(steps: Generator<void, Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** The same for a caller that has other work to do in between. */
export function* diagnoseInSteps(
  model: PlantModel,
  trips: readonly MeasuredTrip[],
  { timeOf = (loadStart) => `${Math.round(loadStart)} s`, drives = [], batteries = new Map() }: DiagnosisOptions,
): Generator<void, Finding[]> {
  const latest = trips.toSorted((first, second) => first.returned - second.returned).slice(-tripsDiagnosed(model));
  const { legs, isCutShort } = yield* legsOf(model, latest, drives);
  const inquiry = new Inquiry(legs, typicalTripOf(model));
  yield* inquiry.run();
  const slow = (yield* verdictsOf(inquiry)).map((verdict) => findingOf(verdict, { model, timeOf, isCutShort }));
  return [...slow, ...weakBatteries(model, batteries, latest)].sort((first, second) => second.factor - first.factor);
}

/** In the sequence of `at`. */
export function* legsOf(
  model: PlantModel,
  trips: readonly MeasuredTrip[],
  drives: readonly TimedDrive[],
): Generator<void, { legs: Leg[]; isCutShort: boolean }> {
  const hasOlderTrips = trips.length === tripsDiagnosed(model);
  const kept = latestDrives(drives);
  const start = Math.max(
    hasOlderTrips ? (trips[0]?.loadStart ?? 0) : -Infinity,
    kept.length < drives.length ? (kept[0]?.end ?? 0) : -Infinity,
  );
  const timed = new Set(drives.map(({ order }) => order));
  const untimed = trips.filter(({ order, returned }) => !timed.has(order) && returned >= start);
  const [legsOfDrive, legsOfTrip] = [driveReader(model), tripReader(model, untimed.length > 0 ? trips : [])];
  const legs: Leg[] = [];
  for (const trip of untimed) {
    legs.push(...legsOfTrip(trip));
    yield;
  }
  for (const drive of kept) {
    if (drive.end >= start) legs.push(...legsOfDrive(drive));
    yield;
  }
  return { legs: legs.sort((first, second) => first.at - second.at), isCutShort: start > -Infinity };
}

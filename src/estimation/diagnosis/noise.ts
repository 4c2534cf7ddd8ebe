import { pairKey } from "../../model/pair-key.ts";
import { item } from "../../support/item.ts";
import { mean, quantile } from "../../support/statistics.ts";
import { NOISE } from "../speeds.ts";
import type { Sample } from "./sample.ts";

/** The assumed noise counts as this many trips, so that a short log does not look more exact than it is. */
const WEIGHT_OF_ASSUMPTION = 4;
/** With fewer repeats of a robot on a route, a fault's onset cannot be told from their scatter. */
const LEAST_REPEATS = 12;
/** A third of |x| lie below this, for a standard normal x. */
const LOWER_THIRD = 0.4307;

/**
 * The noise of a leg, from what no slow robot or route changes: what the two legs of a trip differ by. A heavy load or
 * traffic slows both legs alike, so what repeats of the same trip differ by counts too, where that is more.
 */
export function noiseOfRoundTrips(samples: readonly Sample[]): number {
  const withinTrips: number[] = [];
  const betweenTrips: number[] = [];
  const lastOfPair = new Map<string, number>();
  for (const {
    trip,
    legs: [out, back],
  } of samples) {
    if (!out || !back) continue;
    const pace = (out.residual + back.residual) / 2;
    const paceBefore = lastOfPair.get(pairKey(trip));
    withinTrips.push(Math.abs(out.residual - back.residual) / Math.SQRT2);
    if (paceBefore !== undefined) betweenTrips.push(Math.abs(pace - paceBefore));
    lastOfPair.set(pairKey(trip), pace);
  }
  return Math.max(NOISE.least, scaleOf(withinTrips), betweenTrips.length >= LEAST_REPEATS ? scaleOf(betweenTrips) : 0);
}

/**
 * With no way back to compare with, the noise is what repeats of a leg differ by. Where repeats are few, legs that share
 * only the robot or only the station must do. A fault widens one of those two, so the narrower counts.
 */
export function noiseOfSingleLegs(samples: readonly Sample[]): number {
  const repeats = stepsWithin(samples, ({ trip, isApproach }) => (isApproach ? trip.robot : pairKey(trip)));
  if (repeats.length >= LEAST_REPEATS) return Math.max(NOISE.least, scaleOf(repeats));
  const loaded = samples.filter(({ isApproach }) => !isApproach);
  const byRobot = stepsWithin(samples, ({ trip }) => trip.robot);
  const byStation = stepsWithin(loaded, ({ trip }) => trip.station);
  const scales = [byRobot, byStation].filter((steps) => steps.length >= LEAST_REPEATS).map(scaleOf);
  return Math.max(NOISE.least, scales.length > 0 ? Math.min(...scales) : scaleOf(repeats));
}

/** How far each leg lies from the one before it in its group, as the deviation of one leg. */
function stepsWithin(samples: readonly Sample[], groupOf: (sample: Sample) => string): number[] {
  const latest = new Map<string, number>();
  return samples.flatMap((sample) => {
    const [{ residual }, before] = [item(sample.legs, 0), latest.get(groupOf(sample))];
    latest.set(groupOf(sample), residual);
    return before === undefined ? [] : [Math.abs(residual - before) / Math.SQRT2];
  });
}

/** The root mean square, without the outliers that stops and the onsets of faults make. */
function scaleOf(deviations: readonly number[]): number {
  const limit = (4 * quantile(deviations, 1 / 3)) / LOWER_THIRD;
  const squares = deviations.filter((deviation) => deviation <= limit).map((deviation) => deviation ** 2);
  const assumed = Array.from({ length: WEIGHT_OF_ASSUMPTION }, () => NOISE.assumed ** 2);
  return Math.sqrt(mean([...squares, ...assumed]));
}

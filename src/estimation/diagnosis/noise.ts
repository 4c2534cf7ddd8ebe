import { item } from "../../support/item.ts";
import { quantile } from "../../support/statistics.ts";
import { NOISE, TIMING_ERROR_SECONDS } from "../speeds.ts";
import { type Leg, reread, type Stretch } from "./leg.ts";

// Noise is measured by what repeats differ by, which no lasting fault changes.

/** The assumed noise counts as this many repeats, so that a short log does not look more exact than it is. */
const WEIGHT_OF_ASSUMPTION = 4;
/** With fewer repeats, a fault's onset cannot be told from their scatter. */
const LEAST_REPEATS = 8;
/** A third of |x| lie below this, for a standard normal x. */
const LOWER_THIRD = 0.4307;
/** Of an edge, a pick or a drop: the scatter that is assumed beside the error of timing. */
const ASSUMED_SCATTER = 0.05;
/** However exact the repeats are, this share of the assumed scatter and error remains. */
const LEAST_OF_ASSUMED = 0.2;
/** Halts and turns are not all alike. */
const ERROR_OF_OVERHEAD = 0.2;
/** One wait in traffic brings on the next, so legs that may have waited tell less than their scatter suggests. */
const DOUBT_OF_WAITS = 1.6;
/** Outliers are spread over about this much of the logarithm of a time. */
const WIDTH_OF_OUTLIERS = 1.5;
/** Before anything is measured, it is as if one reading in so many had been an outlier. */
const READINGS_TO_AN_OUTLIER = 100;
const OUTLIERS = { least: { leg: 0.004, stretch: 0.0003 }, most: 0.15, beyond: 3.5 };

/** Sets how far each reading may be off by chance, going by the residuals as they are. */
export function* measureNoise(legs: readonly Leg[]): Generator<void, void> {
  const handlings = legs.filter(({ kind }) => kind === "handling");
  const drives = legs.filter(({ kind }) => kind !== "handling");
  const withParts = drives.filter(({ stretches }) => stretches.length > 1);
  const passes = withParts.flatMap(({ stretches }) => stretches);
  const inexactness = inexactnessOf(passes, (pass) => pass.lanes[0]?.[0]);
  yield;
  for (const { stretches } of drives) {
    for (const stretch of stretches) {
      const { nominal, overhead } = stretch;
      const own = stretches.length > 1 ? inexactness * assumedVariance(stretch) : (TIMING_ERROR_SECONDS / nominal) ** 2;
      stretch.variance = own + ((ERROR_OF_OVERHEAD * overhead) / nominal) ** 2;
    }
  }
  const works = handlings.flatMap(({ stretches }) => stretches);
  const ofWork = inexactnessOf(works, (work) => work.handling[0]?.[0]);
  for (const work of works) work.variance = ofWork * assumedVariance(work);
  for (const leg of handlings) leg.variance = 0;

  const classes = [false, true].map((waited) => drives.filter(({ mayHaveWaited }) => mayHaveWaited === waited));
  for (const alike of classes) {
    yield;
    const variance = noiseOfPace(alike) ** 2;
    for (const leg of alike) leg.variance = variance * (leg.mayHaveWaited ? DOUBT_OF_WAITS ** 2 : 1);
  }
  yield* rereadAll(legs);
  setCeilings(passes, OUTLIERS.least.stretch);
  for (const alike of [handlings, ...classes]) setCeilings(alike, OUTLIERS.least.leg);
  yield* rereadAll(legs);
}

function* rereadAll(legs: readonly Leg[]): Generator<void, void> {
  for (const leg of legs) yield reread(leg);
}

function assumedVariance({ nominal }: Stretch): number {
  return ASSUMED_SCATTER ** 2 + (TIMING_ERROR_SECONDS / nominal) ** 2;
}

/** How many times the assumed variance stretches have. */
function inexactnessOf(stretches: readonly Stretch[], groupOf: (stretch: Stretch) => unknown): number {
  const steps = stepsWithin(stretches, groupOf, (stretch) => stretch.residual / Math.sqrt(assumedVariance(stretch)));
  return Math.max(LEAST_OF_ASSUMED, scaleOf(steps, 1)) ** 2;
}

/**
 * Repeats by one robot differ by their routes too, and repeats on one route by their robots. A fault widens one of the
 * two, so the narrower counts. A heavy load slows both legs of a trip alike, and they then tell less than two would.
 */
function noiseOfPace(all: readonly Leg[]): number {
  // A robot that only goes to park is in no hurry, and may drive otherwise.
  const legs = all.filter(({ order }) => order !== undefined);
  const residualOf = ({ residual }: { residual: number }) => residual;
  const onRoutes = legs.filter(({ station }) => station !== undefined);
  const repeats = [
    stepsWithin(legs, ({ robot, kind }) => kind + robot, residualOf),
    stepsWithin(onRoutes, ({ station, kind }) => kind + station, residualOf),
  ];
  const enough = repeats.filter(({ length }) => length >= LEAST_REPEATS);
  const ofLegs = Math.min(...(enough.length > 0 ? enough : repeats).map((steps) => scaleOf(steps, NOISE.assumed)));
  const trips = stepsWithin(roundTripsIn(onRoutes), ({ pair }) => pair, residualOf);
  return Math.max(NOISE.least, ofLegs, trips.length >= LEAST_REPEATS ? scaleOf(trips, NOISE.assumed) : 0);
}

/** Each with the sum of its two residuals, scaled so that it scatters as one does if the two are independent. */
function roundTripsIn(legs: readonly Leg[]): { readonly pair: string; readonly residual: number }[] {
  const latest = new Map<string, Leg>();
  return legs.flatMap((leg) => {
    const { robot, station, at, residual } = leg;
    const out = latest.get(robot);
    latest.set(robot, leg);
    return out?.at === at ? { pair: `${robot}\n${station}`, residual: (out.residual + residual) / Math.SQRT2 } : [];
  });
}

/** How far each value lies from the one before it in its group, as the deviation of one value. */
function stepsWithin<Entry>(
  entries: readonly Entry[],
  groupOf: (entry: Entry) => unknown,
  valueIn: (entry: Entry) => number,
): number[] {
  const latest = new Map<unknown, number>();
  const steps: number[] = [];
  for (const entry of entries) {
    const [group, value] = [groupOf(entry), valueIn(entry)];
    const before = latest.get(group);
    latest.set(group, value);
    if (before !== undefined) steps.push(Math.abs(value - before) / Math.SQRT2);
  }
  return steps;
}

/** The root mean square, without the outliers that stops and the onsets of faults make. */
function scaleOf(deviations: readonly number[], assumed: number): number {
  const limit = (4 * quantile(deviations, 1 / 3)) / LOWER_THIRD;
  const kept = deviations.filter((deviation) => deviation <= limit);
  const squares = kept.reduce((sum, deviation) => sum + deviation ** 2, WEIGHT_OF_ASSUMPTION * assumed ** 2);
  return Math.sqrt(squares / (kept.length + WEIGHT_OF_ASSUMPTION));
}

/** Where outliers are common, one more of them says little. */
function setCeilings(readings: readonly (Leg | Stretch)[], leastShare: number): void {
  const outliers = readings.filter(({ residual, precision }) => residual * Math.sqrt(precision) > OUTLIERS.beyond);
  const seen = (outliers.length + 1) / (readings.length + READINGS_TO_AN_OUTLIER);
  const share = Math.min(OUTLIERS.most, Math.max(leastShare, seen));
  const odds = (((1 - share) / share) * WIDTH_OF_OUTLIERS) / Math.sqrt(2 * Math.PI);
  for (const reading of readings) reading.ceiling = Math.max(2, Math.log(odds * Math.sqrt(reading.precision)));
}

/** The legs of other robots that one is compared with, on each side of it in time. */
const COMPANIONS = 8;

/** A leg with unknown waits in it is slow only if it is slower than those of other robots at the time. */
export function discountTraffic(legs: readonly Leg[]): void {
  const waited = legs.filter(({ mayHaveWaited }) => mayHaveWaited);
  const usual = waited.map((leg, index) => {
    const around = waited.slice(Math.max(0, index - COMPANIONS), index + COMPANIONS + 1);
    const others = around.filter(({ robot }) => robot !== leg.robot);
    return others.length > 0
      ? quantile(
          others.map(({ residual }) => residual),
          0.5,
        )
      : leg.residual;
  });
  for (const [index, leg] of waited.entries()) {
    leg.explained = Math.max(0, item(usual, index));
    reread(leg);
  }
}

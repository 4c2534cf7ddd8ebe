import { taskOf } from "../../model/order.ts";
import { pairKey } from "../../model/pair-key.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { type MeasuredTrip, nominalLegsOf } from "../../model/trip.ts";
import { item } from "../../support/item.ts";
import { mean, quantile } from "../../support/statistics.ts";
import { isMeasurable, NOISE, TIMING_ERROR_SECONDS } from "../speeds.ts";

export interface SampleLeg {
  readonly nominal: number;
  readonly measured: number;
  /** The logarithm of measured over nominal, less what has been explained so far. */
  residual: number;
  /** One over the variance of the residual. */
  precision: number;
}

/** What one trip says about speed. */
export interface Sample {
  readonly trip: MeasuredTrip;
  readonly legs: readonly SampleLeg[];
}

/** In the sequence in which loading began. */
export function samplesOf(model: PlantModel, trips: readonly MeasuredTrip[]): Sample[] {
  const mayHaveQueued = tripsThatMayHaveQueued(model, trips);
  const samples = trips
    .filter((trip) => !trip.disturbed && isAsInPlantFile(model, trip))
    .sort((first, second) => first.loadStart - second.loadStart)
    .map((trip) => ({ trip, legs: legsOf(model, trip, mayHaveQueued.has(trip)) }))
    .filter(({ legs }) => legs.length > 0);
  const noise = noiseOf(samples);
  for (const { legs } of samples) {
    for (const leg of legs) leg.precision = 1 / (noise ** 2 + (TIMING_ERROR_SECONDS / leg.nominal) ** 2);
  }
  return samples;
}

/** A spreadsheet may have rounded a log's times. */
const ROUNDING = { seconds: 0.5, share: 0.05 };

/** A trip that was driven before a speed or a distance was edited says nothing of the plant as it is described now. */
function isAsInPlantFile(model: PlantModel, trip: MeasuredTrip): boolean {
  const legs = nominalLegsOf(model, trip);
  const agree = (now: number, then = now) => Math.abs(now - then) <= Math.min(ROUNDING.seconds, ROUNDING.share * now);
  return legs !== undefined && agree(legs.nominalOut, trip.nominalOut) && agree(legs.nominalBack, trip.nominalBack);
}

function legsOf(model: PlantModel, trip: MeasuredTrip, mayHaveQueued: boolean): SampleLeg[] {
  const { nominal } = model;
  const [robot, { from, station }] = [model.robots.indexOf(trip.robot), taskOf(model, trip)];
  const loaded = trip.loaded ?? trip.loadStart + item(nominal.loadTime, from);
  const arrived = trip.arrived ?? (mayHaveQueued ? Number.NaN : trip.delivered - item(nominal.unloadTime, station));
  return [
    { nominal: nominal.out(robot, from, station), measured: arrived - loaded },
    { nominal: nominal.back(robot, station), measured: trip.returned - trip.delivered },
  ]
    .filter(isMeasurable)
    .map((leg) => ({ ...leg, residual: Math.log(leg.measured / leg.nominal), precision: 1 }));
}

/** Where a log has no time of arrival, a trip that unloaded right after another may have waited for it. */
function tripsThatMayHaveQueued(model: PlantModel, trips: readonly MeasuredTrip[]): Set<MeasuredTrip> {
  const lastDelivered = new Map<string, number>();
  const queued = new Set<MeasuredTrip>();
  for (const trip of trips.toSorted((first, second) => first.delivered - second.delivered)) {
    const { station, delivered } = trip;
    if (!model.stations.has(station)) continue;
    const unloadStart = delivered - item(model.nominal.unloadTime, model.stations.indexOf(station));
    if (unloadStart <= (lastDelivered.get(station) ?? -Infinity) + 4 * TIMING_ERROR_SECONDS) queued.add(trip);
    lastDelivered.set(station, delivered);
  }
  return queued;
}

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
function noiseOf(samples: readonly Sample[]): number {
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

/** The root mean square, without the outliers that stops and the onsets of faults make. */
function scaleOf(deviations: readonly number[]): number {
  const limit = (4 * quantile(deviations, 1 / 3)) / LOWER_THIRD;
  const squares = deviations.filter((deviation) => deviation <= limit).map((deviation) => deviation ** 2);
  const assumed = Array.from({ length: WEIGHT_OF_ASSUMPTION }, () => NOISE.assumed ** 2);
  return Math.sqrt(mean([...squares, ...assumed]));
}

import { taskOf } from "../../model/order.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { MeasuredTrip } from "../../model/trip.ts";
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
    .filter(({ disturbed, robot, station, from }) => !disturbed && isInPlant(model, robot, station, from))
    .sort((first, second) => first.loadStart - second.loadStart)
    .map((trip) => ({ trip, legs: legsOf(model, trip, mayHaveQueued.has(trip)) }))
    .filter(({ legs }) => legs.length > 0);
  const noise = noiseOf(samples);
  for (const { legs } of samples) {
    for (const leg of legs) leg.precision = 1 / (noise ** 2 + (TIMING_ERROR_SECONDS / leg.nominal) ** 2);
  }
  return samples;
}

function isInPlant({ robots, stations, loadingStations }: PlantModel, robot: string, station: string, from: string) {
  return robots.has(robot) && stations.has(station) && loadingStations.has(from);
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
/** The median of |x| for a standard normal x. */
const MEDIAN_DEVIATION = 0.6745;

/** From what the two legs of each trip differ by, which no slow robot or route changes. Stops are left out. */
function noiseOf(samples: readonly Sample[]): number {
  const differences = samples.flatMap(({ legs: [out, back] }) =>
    out && back ? [Math.abs(out.residual - back.residual) / Math.SQRT2] : [],
  );
  const limit = (3.5 * quantile(differences, 0.5)) / MEDIAN_DEVIATION;
  const squares = differences.filter((difference) => difference <= limit).map((difference) => difference ** 2);
  const assumed = Array.from({ length: WEIGHT_OF_ASSUMPTION }, () => NOISE.assumed ** 2);
  return Math.max(NOISE.least, Math.sqrt(mean([...squares, ...assumed])));
}

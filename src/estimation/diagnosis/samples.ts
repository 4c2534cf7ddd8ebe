import { taskOf } from "../../model/order.ts";
import { nodeOfPlace, type PlantModel } from "../../model/plant-model.ts";
import { type MeasuredTrip, nominalLegsOf } from "../../model/trip.ts";
import { item } from "../../support/item.ts";
import { isMeasurable, TIMING_ERROR_SECONDS } from "../speeds.ts";
import { noiseOfRoundTrips, noiseOfSingleLegs } from "./noise.ts";
import type { Sample, SampleLeg } from "./sample.ts";

/** In the sequence in which loading began. */
export function samplesOf(model: PlantModel, trips: readonly MeasuredTrip[]): Sample[] {
  const mayHaveQueued = tripsThatMayHaveQueued(model, trips);
  const samples = trips
    .filter((trip) => !trip.disturbed && isAsInPlantFile(model, trip))
    .sort((first, second) => first.loadStart - second.loadStart)
    .flatMap((trip) => [
      { trip, legs: approachOf(model, trip), isApproach: true },
      { trip, legs: legsOf(model, trip, mayHaveQueued.has(trip)), isApproach: false },
    ])
    .filter(({ legs }) => legs.length > 0);
  const noise = model.returnsHome ? noiseOfRoundTrips(samples) : noiseOfSingleLegs(samples);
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
  // A way that is now closed to the robot takes for ever, and agrees with nothing.
  const agree = (now: number, then = now) =>
    now < Infinity && Math.abs(now - then) <= Math.min(ROUNDING.seconds, ROUNDING.share * now);
  return legs !== undefined && agree(legs.nominalOut, trip.nominalOut) && agree(legs.nominalBack, trip.nominalBack);
}

function legsOf(model: PlantModel, trip: MeasuredTrip, mayHaveQueued: boolean): SampleLeg[] {
  const { nominal } = model;
  const [robot, { from, station }] = [model.robots.indexOf(trip.robot), taskOf(model, trip)];
  const loaded = trip.loaded ?? trip.loadStart + item(nominal.loadTime, from);
  const arrived = trip.arrived ?? (mayHaveQueued ? Number.NaN : trip.delivered - item(nominal.unloadTime, station));
  const out = { nominal: nominal.out(robot, from, station), measured: arrived - loaded };
  if (!model.returnsHome) return measurable([out]);
  return measurable([out, { nominal: nominal.back(robot, station), measured: trip.returned - trip.delivered }]);
}

/** Only the log can say what was allowed for it, since the robot may have set off from anywhere. */
function approachOf({ returnsHome }: PlantModel, { approach = 0, nominalApproach = 0 }: MeasuredTrip): SampleLeg[] {
  return returnsHome ? [] : measurable([{ nominal: nominalApproach, measured: approach }]);
}

function measurable(legs: readonly Pick<SampleLeg, "nominal" | "measured">[]): SampleLeg[] {
  return legs
    .filter(isMeasurable)
    .map((leg) => ({ ...leg, residual: Math.log(leg.measured / leg.nominal), precision: 1 }));
}

/** Where a log has no time of arrival, a trip that unloaded right after another's load or unload may have waited. */
function tripsThatMayHaveQueued(model: PlantModel, trips: readonly MeasuredTrip[]): Set<MeasuredTrip> {
  const { stations, loadingStations, nominal } = model;
  const unloads = trips
    .filter(({ station }) => stations.has(station))
    .map((trip) => ({ place: trip.station, end: trip.delivered, trip }));
  const loads = trips
    .filter(({ from }) => loadingStations.has(from))
    .map(({ from, loadStart, loaded }) => {
      const end = loaded ?? loadStart + item(nominal.loadTime, loadingStations.indexOf(from));
      return { place: from, end, trip: undefined };
    });
  const freedAt = new Map<string, number>();
  const queued = new Set<MeasuredTrip>();
  for (const { place, end, trip } of [...unloads, ...loads].sort((first, second) => first.end - second.end)) {
    const node = nodeOfPlace(model, place);
    const start = trip ? end - item(nominal.unloadTime, stations.indexOf(place)) : Infinity;
    if (trip && start <= (freedAt.get(node) ?? -Infinity) + 4 * TIMING_ERROR_SECONDS) queued.add(trip);
    freedAt.set(node, end);
  }
  return queued;
}

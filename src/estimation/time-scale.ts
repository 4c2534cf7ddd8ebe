import type { PlantModel } from "../model/plant-model.ts";
import type { MeasuredTrip } from "../model/trip.ts";
import { quantile } from "../support/statistics.ts";
import { legsOfTrips } from "./diagnosis/legs-of-trips.ts";

export const TRIPS_PACED = 10;
const LEAST_LEGS = 4;
/** No fleet is this much faster or slower than its plant file says. */
const LEAST_MISMATCH = 4;

/** Words for latest trips that fit two clocks of different pace better than they fit any fault. */
export function timeScaleWarning(model: PlantModel, trips: readonly MeasuredTrip[]): string | undefined {
  // What disturbs a trip is small beside such a mismatch, and is often caused by it.
  const latest = trips.slice(-TRIPS_PACED).map((trip) => ({ ...trip, disturbed: false }));
  const legs = legsOfTrips(model, latest).filter(({ kind }) => kind !== "handling");
  const paces = legs.flatMap(({ stretches }) => stretches.map(({ nominal, measured }) => nominal / measured));
  const isWholeFleet = new Set(legs.map(({ robot }) => robot)).size >= Math.min(2, model.robots.ids.length);
  const isTooFast = quantile(paces, 0.2) >= LEAST_MISMATCH;
  const isTooSlow = isWholeFleet && quantile(paces, 0.8) <= 1 / LEAST_MISMATCH;
  if (paces.length < LEAST_LEGS || !(isTooFast || isTooSlow)) return undefined;
  const pace = Number(quantile(paces, 0.5).toPrecision(2));
  const advice =
    "Check that serve has the same --time-scale as the fleet (1 for real vehicles), and that speeds are in m/s.";
  return `The robots seem to drive at ${pace} times the speed in the plant file. ${advice}`;
}

import { handlingTime, nodeOfPlace, type PlantModel } from "../../model/plant-model.ts";
import { type MeasuredTrip, nominalLegsOf } from "../../model/trip.ts";
import { TIMING_ERROR_SECONDS, typicalTripOf } from "../speeds.ts";

/** What the other trips of a log tell of the waits that one does not show. */
export interface Waits {
  /** For a trip without a time of arrival: it unloaded so soon after another's load or unload that it may have waited. */
  mayHaveQueued(trip: MeasuredTrip): boolean;
  /** Undefined where the log does not tell. */
  unloadStartOf(trip: MeasuredTrip): number | undefined;
  /** Under traffic control, another robot had work at about the same time. */
  mayHaveMetTraffic(trip: MeasuredTrip): boolean;
}

const SLACK_SECONDS = 4 * TIMING_ERROR_SECONDS;
/** A queue is looked for even if its station takes up to this many times as long as it should. */
const SLOWEST_STATION = 4;

export function waitsIn(model: PlantModel, all: readonly MeasuredTrip[]): Waits {
  const trips = all.filter((trip) => model.stations.has(trip.station) && model.loadingStations.has(trip.from));
  const freedAt = whenStationsWereFreed(model, trips);
  const inTraffic = model.traffic ? tripsInCompany(trips, typicalTripOf(model) / 2) : new Set();
  return {
    mayHaveQueued(trip) {
      const [freed, unloading] = [freedAt.get(trip) ?? -Infinity, handlingTime(model, trip.station, "unload")];
      const couldBeThere = loadedAt(model, trip) + (nominalLegsOf(model, trip)?.nominalOut ?? 0) < freed;
      return trip.delivered - freed <= (couldBeThere ? SLOWEST_STATION : 1) * unloading + SLACK_SECONDS;
    },
    unloadStartOf(trip) {
      const { arrived, unloadStart } = trip;
      if (unloadStart !== undefined || arrived === undefined) return unloadStart;
      // Under traffic control `arrived` leaves out every wait and detour on the way.
      if (model.traffic) return undefined;
      // A real robot has yet to drive up when the station comes free, so a trip that queued is left out.
      return arrived >= (freedAt.get(trip) ?? -Infinity) ? arrived : undefined;
    },
    mayHaveMetTraffic: (trip) => inTraffic.has(trip),
  };
}

function loadedAt(model: PlantModel, { loaded, loadStart, from }: MeasuredTrip): number {
  return loaded ?? loadStart + handlingTime(model, from, "load");
}

/** For each trip, the end of the last load or unload at its station before its own. */
function whenStationsWereFreed(model: PlantModel, trips: readonly MeasuredTrip[]): Map<MeasuredTrip, number> {
  const unloads = trips.map((trip) => ({ place: trip.station, end: trip.delivered, trip }));
  const loads = trips.map((trip) => ({ place: trip.from, end: loadedAt(model, trip), trip: undefined }));
  const [latest, freedAt] = [new Map<string, number>(), new Map<MeasuredTrip, number>()];
  for (const { place, end, trip } of [...unloads, ...loads].sort((first, second) => first.end - second.end)) {
    const node = nodeOfPlace(model, place);
    if (trip) freedAt.set(trip, latest.get(node) ?? -Infinity);
    latest.set(node, end);
  }
  return freedAt;
}

/** `margin` stands for the drives to a pick and to park, which a log does not show. */
function tripsInCompany(trips: readonly MeasuredTrip[], margin: number): Set<MeasuredTrip> {
  const inCompany = new Set<MeasuredTrip>();
  let underWay: MeasuredTrip[] = [];
  for (const trip of trips.toSorted((first, second) => first.loadStart - second.loadStart)) {
    underWay = underWay.filter(({ returned }) => returned + margin > trip.loadStart);
    for (const other of underWay) if (other.robot !== trip.robot) inCompany.add(other).add(trip);
    underWay.push(trip);
  }
  return inCompany;
}

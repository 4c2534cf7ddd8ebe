import { handlingTime, nodeOfPlace, type PlantModel, waitingNodeOf, waysOf } from "../../model/plant-model.ts";
import { type MeasuredTrip, nominalLegsOf } from "../../model/trip.ts";
import { isMeasurable } from "../speeds.ts";
import { type Leg, NONE, newLeg, newStretch, type Stretch } from "./leg.ts";
import { handlingLeg } from "./legs-of-drives.ts";
import { isStillNominal, type Path, pathAlong } from "./path.ts";
import { type Waits, waitsIn } from "./waits.ts";

/** What the times of trips tell. A trip log does not say which way a robot took, so that is taken to be the shortest. */
export function legsOfTrips(model: PlantModel, trips: readonly MeasuredTrip[]): Leg[] {
  return trips.flatMap(tripReader(model, trips));
}

/** `trips` are all that may have been in one another's way. */
export function tripReader(model: PlantModel, trips: readonly MeasuredTrip[]): (trip: MeasuredTrip) => Leg[] {
  const waits = waitsIn(model, trips);
  const paths = new Map<string, Path>();
  const pathOf = (robot: string, start: string, end: string) => {
    const key = [robot, start, end].join("\n");
    const path =
      paths.get(key) ?? pathAlong(model, robot, waysOf(model, robot).route({ node: start }, end)?.nodes ?? []);
    paths.set(key, path);
    return path;
  };
  return (trip) => {
    const now = nominalLegsOf(model, trip);
    const isAsInPlantFile =
      now && isStillNominal(now.nominalOut, trip.nominalOut) && isStillNominal(now.nominalBack, trip.nominalBack);
    if (trip.disturbed || !isAsInPlantFile) return [];
    const { robot, from, station } = trip;
    const [start, end] = [nodeOfPlace(model, from), nodeOfPlace(model, station)];
    const back = model.returnsHome ? wayBack(trip, waits, pathOf(robot, end, waitingNodeOf(model, robot))) : [];
    return [...approachOf(trip), ...wayOut(model, trip, waits, pathOf(robot, start, end)), ...back];
  };
}

interface Driving extends Pick<Leg, "kind" | "station" | "mayHaveWaited"> {
  readonly end: number;
}

function drivingLeg(
  { robot, order, loadStart }: MeasuredTrip,
  driving: Driving,
  parts: Parameters<typeof newStretch>[0],
): Leg[] {
  if (!isMeasurable(parts)) return [];
  const { kind, station, mayHaveWaited, end } = driving;
  const stretches = [newStretch({ ...parts, halts: 2 })];
  return [
    newLeg({ kind, robot, order, station, at: loadStart, middle: end - parts.measured / 2, stretches, mayHaveWaited }),
  ];
}

/** Only the log can say what was allowed for it, since the robot may have set off from anywhere. */
function approachOf(trip: MeasuredTrip): Leg[] {
  const { approach: measured = 0, nominalApproach: nominal = 0, loadStart: end } = trip;
  return drivingLeg(trip, { kind: "empty", station: undefined, mayHaveWaited: false, end }, { nominal, measured });
}

/** With the pick and the drop. Where the log does not time one of those, it stays in the drive. */
function wayOut(model: PlantModel, trip: MeasuredTrip, waits: Waits, path: Path): Leg[] {
  const { robot, order, from, station, loadStart: at, loaded, arrived, delivered } = trip;
  const [loading, unloading] = [handlingTime(model, from, "load"), handlingTime(model, station, "unload")];
  const [start, end] = [loaded ?? at + loading, arrived ?? delivered - unloading];
  const handling: Stretch["handling"] = [
    ...(loaded === undefined ? [[from, loading] as const] : NONE),
    ...(arrived === undefined ? [[station, unloading] as const] : NONE),
  ];
  const mayHaveWaited = arrived === undefined && waits.mayHaveMetTraffic(trip);
  const isTimed = arrived !== undefined || !waits.mayHaveQueued(trip);
  const unloadStart = waits.unloadStartOf(trip) ?? Number.NaN;
  return [
    ...handlingLeg({ robot, order, at, place: from, nominal: loading, measured: (loaded ?? Number.NaN) - at }),
    ...(isTimed
      ? drivingLeg(trip, { kind: "loaded", station, mayHaveWaited, end }, { ...path, measured: end - start, handling })
      : []),
    ...handlingLeg({ robot, order, at, place: station, nominal: unloading, measured: delivered - unloadStart }),
  ];
}

/** The dispatcher marks a trip as disturbed if it waited on the way back. A log without that mark may hide a wait. */
function wayBack(trip: MeasuredTrip, waits: Waits, path: Path): Leg[] {
  const { station, delivered, returned: end } = trip;
  const mayHaveWaited = trip.disturbed === undefined && waits.mayHaveMetTraffic(trip);
  return drivingLeg(trip, { kind: "empty", station, mayHaveWaited, end }, { ...path, measured: end - delivered });
}

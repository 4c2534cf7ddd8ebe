import { item } from "../support/item.ts";
import type { Legs, Plant } from "./plant.ts";

type Table = readonly (readonly number[])[];

/** Metres, by index in the plant's lists. */
export interface Distances {
  /** [loading station][station] */
  readonly out: Table;
  /** [station][loading station] */
  readonly back: Table;
  /** [loading station][loading station] */
  readonly between: Table;
}

type Direction = "out" | "back";

export function distancesOf({ loadingStations, stations }: Plant): Distances {
  const toStation = (distance: number | Record<string, Legs>, loading: string, direction: Direction) =>
    typeof distance === "number" ? distance : (given(distance, loading, direction) ?? Infinity);
  const out = loadingStations.map(({ id }) => stations.map(({ distance }) => toStation(distance, id, "out")));
  const back = stations.map(({ distance }) => loadingStations.map(({ id }) => toStation(distance, id, "back")));

  const pastAStation = (start: number, end: number) =>
    item(out, start).reduce(
      (least, metres, station) => Math.min(least, metres + item(item(back, station), end)),
      Infinity,
    );
  // As on a station, `out` in an entry leads from the loading station that it names to the one that holds it.
  const between = loadingStations.map((start, startIndex) =>
    loadingStations.map((end, endIndex) =>
      start === end
        ? 0
        : (given(end.distance, start.id, "out") ??
          given(start.distance, end.id, "back") ??
          pastAStation(startIndex, endIndex)),
    ),
  );
  return { out, back, between };
}

function given(distances: Record<string, Legs> | undefined, name: string, direction: Direction): number | undefined {
  const legs = distances && Object.hasOwn(distances, name) ? distances[name] : undefined;
  return typeof legs === "object" ? legs[direction] : legs;
}

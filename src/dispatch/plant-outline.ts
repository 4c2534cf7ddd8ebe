import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";

/** As much of a plant as its data must remember, to tell later what has been edited. */
export interface PlantOutline {
  readonly loadingStations: readonly string[];
  /** `metres` adds up the ways between the station and each loading station. Absent where it was not recorded. */
  readonly stations: readonly { readonly id: string; readonly metres?: number | undefined }[];
  readonly robots: readonly { readonly id: string; readonly speed?: number | undefined }[];
}

export function outlineOf({ plant, loadingStations, distances: { out, back } }: PlantModel): PlantOutline {
  const metresOf = (station: number) =>
    item(back, station).reduce((sum, metres, from) => sum + metres + item(item(out, from), station), 0);
  return {
    loadingStations: loadingStations.ids,
    stations: plant.stations.map(({ id }, station) => ({ id, metres: metresOf(station) })),
    robots: plant.robots.map(({ id, speed }) => ({ id, speed })),
  };
}

export function placesOf({ loadingStations, stations }: PlantOutline): string[] {
  return [...loadingStations, ...stations.map(({ id }) => id)];
}

/** The robots whose speed, and the stations whose distances, are no longer what they were. */
export function retimedSince(before: PlantOutline, now: PlantOutline) {
  const differing = <Part extends { readonly id: string }>(
    [old, present]: readonly [readonly Part[], readonly Part[]],
    valueIn: (part: Part) => number | undefined,
  ) => {
    const known = new Map(old.map((part) => [part.id, valueIn(part)]));
    return new Set(
      present.filter((part) => (known.get(part.id) ?? valueIn(part)) !== valueIn(part)).map(({ id }) => id),
    );
  };
  return {
    robots: differing([before.robots, now.robots], ({ speed }) => speed),
    stations: differing([before.stations, now.stations], ({ metres }) => metres),
  };
}

/**
 * Whether two outlines are plainly of different plants, and not of one plant before and after an edit: most places of
 * the smaller are missing from the other, or several stations have gone and not one has stayed. Robots say nothing,
 * since every plant has an R1.
 */
export function isAnotherPlant(before: PlantOutline, now: PlantOutline): boolean {
  const [old, present] = [placesOf(before), new Set(placesOf(now))];
  const shared = old.filter((place) => present.has(place)).length;
  const hasLostAllStations = before.stations.length > 1 && !before.stations.some(({ id }) => present.has(id));
  return hasLostAllStations || shared < Math.min(old.length, present.size) / 2;
}

import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";

/** As much of a plant as its data must remember, to tell later what has been edited. */
export interface PlantOutline {
  readonly loadingStations: readonly string[];
  /** `metres` adds up the ways between the station and the loading stations. Absent where it was not recorded. */
  readonly stations: readonly { readonly id: string; readonly metres?: number | undefined }[];
  readonly robots: readonly { readonly id: string; readonly speed?: number | undefined }[];
}

/** A few loading stations are enough to notice an edit, and all would be dear where every station loads. */
const LOADING_STATIONS_MEASURED = 20;

export function outlineOf({ plant, loadingStations, stations, plainWays, nodes }: PlantModel): PlantOutline {
  const rows = nodes.loading
    .slice(0, LOADING_STATIONS_MEASURED)
    .flatMap((node) => [plainWays.from(node), plainWays.to(node)]);
  const metresOf = (node: number) => rows.reduce((sum, metres) => sum + item(metres, node), 0);
  return {
    loadingStations: loadingStations.ids,
    stations: stations.ids.map((id, station) => ({ id, metres: metresOf(item(nodes.stations, station)) })),
    robots: plant.robots.map(({ id, speed }) => ({ id, speed })),
  };
}

export function placesOf({ loadingStations, stations }: PlantOutline): string[] {
  return [...new Set([...loadingStations, ...stations.map(({ id }) => id)])];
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

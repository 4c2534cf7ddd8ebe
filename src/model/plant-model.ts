import { InputError, type InputPath } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { unknownName } from "../support/wording.ts";
import { type Distances, distancesOf } from "./distances.ts";
import type { Plant } from "./plant.ts";
import type { Timing } from "./timing.ts";

/** One of the plant's lists, to turn IDs into indices and back. */
export interface Roster {
  readonly ids: readonly string[];
  has(id: string): boolean;
  /** Throws an InputError, placed at `path`, for an ID that the plant lacks. */
  indexOf(id: string, path?: InputPath): number;
  idAt(index: number): string;
}

/** A plant with everything worked out that planning looks up. */
export interface PlantModel {
  readonly plant: Plant;
  readonly loadingStations: Roster;
  readonly stations: Roster;
  readonly robots: Roster;
  readonly callBoxes: Roster;
  /** Each robot's loading station. */
  readonly homes: readonly number[];
  readonly distances: Distances;
  /** Times as the plant file gives them: τt = d(s) / v(r). */
  readonly nominal: Timing;
}

export function modelOf(plant: Plant): PlantModel {
  const loadingStations = rosterOf("loading station", plant.loadingStations);
  const homes = plant.robots.map(({ home }) => (home === undefined ? 0 : loadingStations.indexOf(home)));
  const speeds = plant.robots.map(({ speed }) => speed);
  const distances = distancesOf(plant);
  return {
    plant,
    loadingStations,
    stations: rosterOf("station", plant.stations),
    robots: rosterOf("robot", plant.robots),
    callBoxes: rosterOf("call box", plant.callBoxes),
    homes,
    distances,
    nominal: {
      loadTime: plant.loadingStations.map(({ loadTime }) => loadTime),
      unloadTime: plant.stations.map(({ unloadTime }) => unloadTime),
      robotCount: plant.robots.length,
      approach: (robot, from) => item(item(distances.between, item(homes, robot)), from) / item(speeds, robot),
      out: (robot, from, station) => item(item(distances.out, from), station) / item(speeds, robot),
      back: (robot, station) => item(item(distances.back, station), item(homes, robot)) / item(speeds, robot),
    },
  };
}

function rosterOf(kind: string, entries: readonly { readonly id: string }[]): Roster {
  const ids = entries.map(({ id }) => id);
  const indices = new Map(ids.map((id, index) => [id, index]));
  return {
    ids,
    has: (id) => indices.has(id),
    idAt: (index) => item(ids, index),
    indexOf(id, path) {
      const index = indices.get(id);
      if (index === undefined) throw new InputError(unknownName(kind, id, ids), path);
      return index;
    },
  };
}

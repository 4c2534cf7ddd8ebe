import { item } from "../support/item.ts";
import { type Distances, distancesOf } from "./distances.ts";
import { type PlantLayout, plantLayoutOf } from "./layout/places.ts";
import type { Plant } from "./plant.ts";
import { type Roster, rosterOf } from "./roster.ts";
import type { Timing } from "./timing.ts";

/** A plant with everything worked out that planning looks up. */
export interface PlantModel {
  readonly plant: Plant;
  readonly loadingStations: Roster;
  readonly stations: Roster;
  readonly robots: Roster;
  readonly callBoxes: Roster;
  /** Each robot's loading station. A robot with a parking place waits there instead. */
  readonly homes: readonly number[];
  /** Absent where the plant file gives distances alone. */
  readonly layout: PlantLayout | undefined;
  readonly distances: Distances;
  /** Times as the plant file gives them: τt = d(s) / v(r). */
  readonly nominal: Timing;
}

export function modelOf(plant: Plant): PlantModel {
  const loadingStations = rosterOf("loading station", plant.loadingStations);
  const homes = plant.robots.map(({ home }) => (home === undefined ? 0 : loadingStations.indexOf(home)));
  const speeds = plant.robots.map(({ speed }) => speed);
  const layout = plantLayoutOf(plant, homes);
  const distances = distancesOf(plant, homes, layout);
  return {
    plant,
    loadingStations,
    stations: rosterOf("station", plant.stations),
    robots: rosterOf("robot", plant.robots),
    callBoxes: rosterOf("call box", plant.callBoxes),
    homes,
    layout,
    distances,
    nominal: {
      loadTime: plant.loadingStations.map(({ loadTime }) => loadTime),
      unloadTime: plant.stations.map(({ unloadTime }) => unloadTime),
      robotCount: plant.robots.length,
      approach: (robot, from) => item(item(distances.approach, robot), from) / item(speeds, robot),
      out: (robot, from, station) => item(item(distances.out, from), station) / item(speeds, robot),
      back: (robot, station) => item(item(distances.homeward, robot), station) / item(speeds, robot),
    },
  };
}

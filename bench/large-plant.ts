import type { PlantInput } from "../src/model/plant.ts";
import { seededRandom } from "../src/support/random.ts";

/** Fifty stations, five loading stations, and robots of four speeds. */
export function largePlant(robotCount: number): PlantInput {
  const random = seededRandom(1);
  const loadingStations = Array.from({ length: 5 }, (_, index) => ({ id: `L${index + 1}`, loadTime: 5 }));
  return {
    loadingStations,
    stations: Array.from({ length: 50 }, (_, index) => ({
      id: `S${index + 1}`,
      unloadTime: 5,
      distance: Object.fromEntries(loadingStations.map(({ id }) => [id, 20 + random.index(180)])),
    })),
    robots: Array.from({ length: robotCount }, (_, index) => ({
      id: `R${index + 1}`,
      speed: 0.75 + (index % 4) / 4,
      home: `L${(index % 5) + 1}`,
    })),
  };
}

/** Fifty stations, each of which loads and unloads, and no drive home. */
export function largeHall(robotCount: number): PlantInput {
  const random = seededRandom(1);
  const position = () => ({ x: random.index(200), y: random.index(200) });
  return {
    returnHome: false,
    stations: Array.from({ length: 50 }, (_, index) => ({
      id: `S${index + 1}`,
      loadTime: 5,
      unloadTime: 5,
      position: position(),
    })),
    robots: largePlant(robotCount).robots.map((robot, index) => ({ ...robot, home: `S${(index % 50) + 1}` })),
  };
}

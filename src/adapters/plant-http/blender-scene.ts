import { hallOf, placeNamed, placesOf, waypointsOf } from "../../drawing/hall.ts";
import type { Point } from "../../drawing/plan.ts";
import { loadingPlacesOf, unloadingPlacesOf } from "../../model/layout/places.ts";
import { stationColours } from "../../model/plant.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";

const pair = ({ x, y }: Point) => [x, y];

/**
 * All that blender/ needs to know of a plant, worked out; blender/layout.py reads it. A leg's metres set its time,
 * and its waypoints only where the robot is drawn.
 */
export function blenderScene(model: PlantModel) {
  const { plant, distances, robots, loadingStations, stations, homes } = model;
  const hall = hallOf(model);
  const colours = stationColours(plant);
  const leg = (name: "approach" | "out" | "back" | "retreat", metres: number, [robot, from, station]: Indices) => {
    const trip = { robot: robots.idAt(robot), from: loadingStations.idAt(from), station: stations.idAt(station) };
    return { metres, way: waypointsOf(hall, trip)[name].map(pair) };
  };
  const { minX, minY, maxX, maxY } = hall.bounds;
  return {
    bounds: [minX, minY, maxX, maxY],
    spacing: hall.spacing,
    lanes: hall.lanes
      .filter(({ from, to, oneWay }) => oneWay || from < to)
      .map(({ from, to, oneWay }) => ({ way: [from, to].map((point) => pair(item(hall.points, point))), oneWay })),
    loadingStations: loadingPlacesOf(plant).map(({ id, loadTime }, from) => ({
      id,
      at: pair(placeNamed(placesOf(hall), id)),
      seconds: loadTime,
      colour: "white",
      out: item(distances.out, from).map((metres, station) => leg("out", metres, [0, from, station])),
    })),
    stations: unloadingPlacesOf(plant).map(({ id, unloadTime }, station) => ({
      id,
      at: pair(placeNamed(placesOf(hall), id)),
      seconds: unloadTime,
      colour: colours[station] ?? "none",
    })),
    robots: plant.robots.map(({ id, speed }, robot) => ({
      id,
      at: pair(item(hall.robots, robot)),
      speed,
      home: loadingStations.idAt(item(homes, robot)),
      approach: item(distances.approach, robot).map((metres, from) => leg("approach", metres, [robot, from, 0])),
      retreat: item(distances.retreat, robot).map((metres, from) => leg("retreat", metres, [robot, from, 0])),
      back: item(distances.homeward, robot).map((metres, station) => leg("back", metres, [robot, 0, station])),
    })),
    callBoxes: model.callBoxes.ids,
  };
}

type Indices = readonly [robot: number, from: number, station: number];

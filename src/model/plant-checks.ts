import { InputError, placedAt } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { validate } from "../support/validate.ts";
import { quote, unknownName } from "../support/wording.ts";
import { checkAssetsDiffer } from "./call-box.ts";
import { checkUniqueIds } from "./fields.ts";
import { listedFleet } from "./fleet.ts";
import { checkTraffic } from "./floor/traffic-model.ts";
import { checkLayout } from "./layout/checks.ts";
import { loadingPlacesOf } from "./layout/places.ts";
import { withWaysBack } from "./layout/two-way.ts";
import { type Plant, plantSchema } from "./plant.ts";
import { modelOf } from "./plant-model.ts";
import { rosterOf } from "./roster.ts";

/** Throws an InputError that names the place and the cause. */
export function parsePlant(input: unknown): Plant {
  return completePlant(validate(plantSchema, input));
}

/** Lists the robots and edges one by one, and checks what the schema cannot see: how the parts of a plant fit together. */
export function completePlant(given: Plant): Plant {
  const { robots, entryOf } = listedFleet(given);
  const plant = { ...given, robots, ...(given.layout && { layout: withWaysBack(given.layout) }) };
  try {
    checkPlant(plant);
  } catch (error) {
    if (!(error instanceof InputError) || error.path[0] !== "robots") throw error;
    const robot = Number(error.path[1]);
    const entry = item(entryOf, robot);
    const handed = item(given.robots, entry).parking === undefined ? item(robots, robot).parking : undefined;
    const place =
      error.path[2] === "parking" && handed !== undefined ? given.parkingPlaces?.indexOf(handed) : undefined;
    throw new InputError(error.problem, place === undefined ? error.path.with(1, entry) : ["parkingPlaces", place]);
  }
  return plant;
}

function checkPlant(plant: Plant): void {
  if (loadingPlacesOf(plant).length === 0) {
    throw new InputError("is missing, and no station has a loadTime, so no order could start", ["loadingStations"]);
  }
  const places = new Set<string>();
  placedAt(["loadingStations"], () => checkUniqueIds(plant.loadingStations, places));
  placedAt(["stations"], () => checkUniqueIds(plant.stations, places));
  placedAt(["robots"], () => checkUniqueIds(plant.robots));
  placedAt(["callBoxes"], () => checkUniqueIds(plant.callBoxes));
  placedAt(["callBoxes"], () => checkAssetsDiffer(plant.callBoxes));
  placedAt(["stations"], () => checkColoursDiffer(plant));
  checkPlaceNames(plant);
  checkLayout(plant);
  checkTraffic(plant);
  // Whether chargers can be reached takes the ways of each robot, which the model has.
  if (plant.chargers || plant.charging) modelOf(plant);
  const robots = plant.robots.map(({ id }) => id);
  for (const [index, { robot }] of plant.callBoxes.entries()) {
    if (robot === undefined || robots.includes(robot)) continue;
    throw new InputError(unknownName("robot", robot, robots), ["callBoxes", index, "robot"]);
  }
}

function checkPlaceNames(plant: Plant): void {
  const loading = rosterOf("loading station", loadingPlacesOf(plant));
  const places = rosterOf("place", [...plant.loadingStations, ...plant.stations]);
  for (const [index, { home }] of plant.robots.entries()) {
    if (home !== undefined) loading.indexOf(home, ["robots", index, "home"]);
  }
  for (const [index, { from }] of plant.callBoxes.entries()) {
    if (from !== undefined) loading.indexOf(from, ["callBoxes", index, "from"]);
  }
  for (const list of ["loadingStations", "stations"] as const) {
    for (const [index, { distance = {} }] of plant[list].entries()) {
      for (const name of Object.keys(distance)) places.indexOf(name, [list, index, "distance", name]);
    }
  }
}

function checkColoursDiffer({ stations, callBoxes }: Plant): void {
  if (!callBoxes.some(({ kisme }) => kisme)) return;
  for (const [index, { colour }] of stations.entries()) {
    const twin = colour && stations.slice(0, index).find((other) => other.colour === colour);
    if (twin) {
      const problem = `${quote(twin.id)} is ${colour} too, and a KIS.BOX tells stations apart by colour alone`;
      throw new InputError(problem, [index, "colour"]);
    }
  }
}

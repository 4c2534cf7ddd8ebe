import { z } from "zod";
import { InputError, placedAt } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { validate } from "../support/validate.ts";
import { quote, unknownName } from "../support/wording.ts";
import { callBoxSchema, checkAssetsDiffer, kismeSchema } from "./call-box.ts";
import { checkUniqueIds, idSchema, metresSchema, positiveSchema, secondsSchema } from "./fields.ts";
import { listedFleet, MOST_ROBOTS } from "./fleet.ts";
import { checkTraffic } from "./floor/traffic-model.ts";
import { trafficSchema } from "./floor/traffic-rules.ts";
import { checkLayout } from "./layout/checks.ts";
import { coordinateSchema, layoutSchema } from "./layout/layout.ts";
import { loadingPlacesOf, unloadingPlacesOf } from "./layout/places.ts";
import { rosterOf } from "./roster.ts";
import { vda5050Schema, vehicleSchema } from "./vehicle.ts";

/** What a call box's LED can show for a station, in the order of the paper's stations. White means idle. */
export const STATION_COLOURS = ["red", "blue", "green", "yellow", "purple", "turquoise"] as const;
export type StationColour = (typeof STATION_COLOURS)[number];

const colourSchema = z
  .enum([...STATION_COLOURS, "magenta"])
  .transform((colour): StationColour => (colour === "magenta" ? "purple" : colour));
const positionSchema = z.strictObject({ x: coordinateSchema, y: coordinateSchema });
const legsSchema = z.union([metresSchema, z.strictObject({ out: metresSchema, back: metresSchema })]);
const distancesSchema = z.record(z.string(), legsSchema);

const loadingStationSchema = z.strictObject({
  id: idSchema,
  node: idSchema.optional(),
  loadTime: secondsSchema,
  /** With it, loads can be delivered here too. */
  unloadTime: secondsSchema.optional(),
  distance: distancesSchema.optional(),
  position: positionSchema.optional(),
});

const stationSchema = z.strictObject({
  id: idSchema,
  node: idSchema.optional(),
  distance: z.union([metresSchema, distancesSchema]).optional(),
  unloadTime: secondsSchema,
  /** With it, orders can start here too. */
  loadTime: secondsSchema.optional(),
  colour: colourSchema.optional(),
  position: positionSchema.optional(),
});

const robotSchema = z.strictObject({
  id: idSchema,
  speed: positiveSchema,
  home: idSchema.optional(),
  parking: idSchema.optional(),
  /** What the `types` of an edge refer to. */
  type: idSchema.optional(),
  /** The kinds of load that it can take; any, if absent. */
  carries: z.array(idSchema).min(1).max(100).optional(),
  /** Stands for this many robots, numbered from 1. */
  count: z.int().min(1).max(MOST_ROBOTS).optional(),
  vda5050: vehicleSchema.optional(),
});

export const plantSchema = z.strictObject({
  /** False lets a robot go from a drop straight to its next pick. */
  returnHome: z.boolean().optional(),
  loadingStations: z.array(loadingStationSchema).max(200).default([]),
  stations: z.array(stationSchema).min(1).max(5000),
  robots: z.array(robotSchema).min(1).max(MOST_ROBOTS),
  /** Nodes for the robots that name no `parking`. */
  parkingPlaces: z.array(idSchema).max(20_000).optional(),
  callBoxes: z.array(callBoxSchema).max(2000).default([]),
  kisme: kismeSchema.optional(),
  vda5050: vda5050Schema.optional(),
  /** Keeps the robots apart on the layout. */
  traffic: trafficSchema.optional(),
  layout: layoutSchema.optional(),
});

/** A plant as a file holds it. */
export type PlantInput = z.input<typeof plantSchema>;
/** A plant that has been checked, with no `count` left. It is plain data, and is itself a valid PlantInput. */
export type Plant = z.output<typeof plantSchema>;

/** Throws an InputError that names the place and the cause. */
export function parsePlant(input: unknown): Plant {
  return completePlant(validate(plantSchema, input));
}

/** Lists the robots one by one, and checks what the schema cannot see: how the parts of a plant fit together. */
export function completePlant(given: Plant): Plant {
  const { robots, entryOf } = listedFleet(given);
  const plant = { ...given, robots };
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

/** Stations without a colour take those left over, while they last. */
export function stationColours(plant: Plant): (StationColour | undefined)[] {
  const stations = unloadingPlacesOf(plant).map((_, index) => ({ colour: plant.stations[index]?.colour }));
  const unused = STATION_COLOURS.filter((colour) => !stations.some((station) => station.colour === colour));
  return stations.map(({ colour }) => colour ?? unused.shift());
}

import { z } from "zod";
import { InputError, placedAt } from "../support/input-error.ts";
import { validate } from "../support/validate.ts";
import { quote, unknownName } from "../support/wording.ts";
import { callBoxSchema, checkAssetsDiffer, kismeSchema } from "./call-box.ts";
import { checkUniqueIds, idSchema, metresSchema, positiveSchema, secondsSchema } from "./fields.ts";
import { checkLayout } from "./layout/checks.ts";
import { coordinateSchema, layoutSchema } from "./layout/layout.ts";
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
  distance: distancesSchema.optional(),
  position: positionSchema.optional(),
});

const stationSchema = z.strictObject({
  id: idSchema,
  node: idSchema.optional(),
  distance: z.union([metresSchema, distancesSchema]).optional(),
  unloadTime: secondsSchema,
  colour: colourSchema.optional(),
  position: positionSchema.optional(),
});

const robotSchema = z.strictObject({
  id: idSchema,
  speed: positiveSchema,
  home: idSchema.optional(),
  parking: idSchema.optional(),
  vda5050: vehicleSchema.optional(),
});

export const plantSchema = z.strictObject({
  loadingStations: z.array(loadingStationSchema).min(1).max(200),
  stations: z.array(stationSchema).min(1).max(5000),
  robots: z.array(robotSchema).min(1).max(2000),
  callBoxes: z.array(callBoxSchema).max(2000).default([]),
  kisme: kismeSchema.optional(),
  vda5050: vda5050Schema.optional(),
  layout: layoutSchema.optional(),
});

/** A plant as a file holds it. */
export type PlantInput = z.input<typeof plantSchema>;
/** A plant that has been checked. It is plain data, and is itself a valid PlantInput. */
export type Plant = z.output<typeof plantSchema>;

/** Throws an InputError that names the place and the cause. */
export function parsePlant(input: unknown): Plant {
  const plant = validate(plantSchema, input);
  checkPlant(plant);
  return plant;
}

/** What the schema cannot see: how the parts of a plant fit together. */
export function checkPlant(plant: Plant): void {
  const places = new Set<string>();
  placedAt(["loadingStations"], () => checkUniqueIds(plant.loadingStations, places));
  placedAt(["stations"], () => checkUniqueIds(plant.stations, places));
  placedAt(["robots"], () => checkUniqueIds(plant.robots));
  placedAt(["callBoxes"], () => checkUniqueIds(plant.callBoxes));
  placedAt(["callBoxes"], () => checkAssetsDiffer(plant.callBoxes));
  placedAt(["stations"], () => checkColoursDiffer(plant));
  checkLoadingStationNames(plant);
  checkLayout(plant);
  const robots = plant.robots.map(({ id }) => id);
  for (const [index, { robot }] of plant.callBoxes.entries()) {
    if (robot === undefined || robots.includes(robot)) continue;
    throw new InputError(unknownName("robot", robot, robots), ["callBoxes", index, "robot"]);
  }
}

function checkLoadingStationNames(plant: Plant): void {
  const known = plant.loadingStations.map(({ id }) => id);
  const check = (name: string | undefined, ...path: (string | number)[]) => {
    if (name !== undefined && !known.includes(name)) {
      throw new InputError(unknownName("loading station", name, known), path);
    }
  };
  for (const [index, { home }] of plant.robots.entries()) check(home, "robots", index, "home");
  for (const [index, { from }] of plant.callBoxes.entries()) check(from, "callBoxes", index, "from");
  for (const [index, { distance = {} }] of plant.loadingStations.entries()) {
    for (const name of Object.keys(distance)) check(name, "loadingStations", index, "distance", name);
  }
  for (const [index, { distance }] of plant.stations.entries()) {
    if (typeof distance !== "object") continue;
    for (const name of Object.keys(distance)) check(name, "stations", index, "distance", name);
    const missing = known.find((name) => !Object.hasOwn(distance, name));
    if (missing !== undefined && !plant.layout) {
      throw new InputError(`gives no distance for loading station ${quote(missing)}`, ["stations", index, "distance"]);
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
export function stationColours({ stations }: Plant): (StationColour | undefined)[] {
  const unused = STATION_COLOURS.filter((colour) => !stations.some((station) => station.colour === colour));
  return stations.map(({ colour }) => colour ?? unused.shift());
}

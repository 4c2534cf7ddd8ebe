import { z } from "zod";
import { batterySchema, chargerSchema, chargingSchema } from "./battery.ts";
import { callBoxSchema, kismeSchema } from "./call-box.ts";
import { coordinateSchema, idSchema, metresSchema, positiveSchema, secondsSchema } from "./fields.ts";
import { MOST_ROBOTS } from "./fleet.ts";
import { trafficSchema } from "./floor/traffic-rules.ts";
import { layoutSchema } from "./layout/layout.ts";
import { unloadingPlacesOf } from "./layout/places.ts";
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
/** Sent with each pick and drop at the station, such as a shelf's `height`. */
const handlingSchema = vehicleSchema.pick({ pickParameters: true, dropParameters: true });

const loadingStationSchema = z.strictObject({
  id: idSchema,
  node: idSchema.optional(),
  loadTime: secondsSchema,
  /** With it, loads can be delivered here too. */
  unloadTime: secondsSchema.optional(),
  distance: distancesSchema.optional(),
  position: positionSchema.optional(),
  vda5050: handlingSchema.optional(),
});

const stationSchema = z.strictObject({
  id: idSchema,
  node: idSchema.optional(),
  distance: z.union([metresSchema, distancesSchema]).optional(),
  unloadTime: secondsSchema.clone({
    ...secondsSchema.def,
    error: ({ input }) =>
      input === undefined ? "is missing; a place that only loads belongs under `loadingStations`" : undefined,
  }),
  /** With it, orders can start here too. */
  loadTime: secondsSchema.optional(),
  colour: colourSchema.optional(),
  position: positionSchema.optional(),
  vda5050: handlingSchema.optional(),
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
  battery: batterySchema.optional(),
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
  chargers: z.array(chargerSchema).max(2000).optional(),
  charging: chargingSchema.optional(),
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

/** Stations without a colour take those left over, while they last. */
export function stationColours(plant: Plant): (StationColour | undefined)[] {
  const stations = unloadingPlacesOf(plant).map((_, index) => ({ colour: plant.stations[index]?.colour }));
  const unused = STATION_COLOURS.filter((colour) => !stations.some((station) => station.colour === colour));
  return stations.map(({ colour }) => colour ?? unused.shift());
}

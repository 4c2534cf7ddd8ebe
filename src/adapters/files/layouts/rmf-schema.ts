import { z } from "zod";
import { isKeyed } from "../document.ts";
import { flag, isBlank, number, optional, text } from "./lenient.ts";

const listOf = <Schema extends z.ZodType>(entry: Schema) =>
  z.preprocess((value) => (isBlank(value) ? [] : value), z.array(entry)).default([]);
/** A vertex may be called "None". */
const name = z.preprocess((value) => (value === null || value === "" ? undefined : value), text.optional()).optional();
const index = number.pipe(z.int().min(0));

/** In a building file a parameter is `[type, value]`; in a nav graph it is the bare value. */
const parameters = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.preprocess((written) => {
    if (!isKeyed(written)) return written === undefined || isBlank(written) || `${written}` === "" ? {} : written;
    return Object.fromEntries(
      Object.entries(written).map(([key, value]) => [key, Array.isArray(value) ? value[1] : value]),
    );
  }, z.looseObject(shape));

/** A list whose entries go by their places; later ones may be absent. */
const row = <Shape extends z.ZodRawShape>(example: string, shape: Shape) =>
  z
    .array(z.unknown(), { error: `must be a list such as ${example}` })
    .transform((values): object => Object.fromEntries(Object.keys(shape).map((key, place) => [key, values[place]])))
    .pipe(z.object(shape) as z.ZodType<z.output<z.ZodObject<Shape>>, object>);

const vertexParameters = parameters({
  name,
  is_charger: optional(flag),
  is_parking_spot: optional(flag),
  is_passthrough_point: optional(flag),
  pickup_dispenser: name,
  dropoff_ingestor: name,
  spawn_robot_name: name,
  mutex: name,
  dock_name: name,
  lift: name,
  lift_cabin: name,
});

const laneSchema = row("[0, 1, {}]", {
  from: index,
  to: index,
  parameters: parameters({
    bidirectional: optional(flag),
    is_bidirectional: optional(flag),
    graph_idx: optional(index),
    speed_limit: optional(number),
    mutex: name,
    orientation: name,
    orientation_constraint: name,
    door_name: name,
    dock_name: name,
    undock_name: name,
    demo_mock_lift_name: name,
  }),
});

const buildingLevelSchema = z.object({
  vertices: listOf(
    row('[x, y, z, "name"]', { x: number, y: number, z: z.unknown(), name, parameters: vertexParameters }),
  ),
  lanes: listOf(laneSchema),
  measurements: listOf(
    row("[0, 1, {}]", { from: index, to: index, parameters: parameters({ distance: optional(number) }) }),
  ),
  doors: listOf(row("[0, 1, {}]", { from: index, to: index, parameters: parameters({ name }) })),
  fiducials: listOf(row('[x, y, "name"]', { x: number, y: number, name })),
});

const liftSchema = z.object({
  x: number,
  y: number,
  yaw: number,
  width: number,
  depth: number,
  reference_floor_name: name,
  level_doors: optional(z.record(z.string(), z.unknown())),
});

export const buildingSchema = z.object({
  coordinate_system: optional(z.enum(["reference_image", "cartesian_meters", "wgs84", "web_mercator"])),
  reference_level_name: name,
  levels: z.record(z.string(), buildingLevelSchema),
  lifts: z.preprocess((value) => (isKeyed(value) ? value : {}), z.record(z.string(), liftSchema)).default({}),
});

export const navGraphSchema = z.object({
  levels: z.record(
    z.string(),
    z.object({
      vertices: listOf(row("[x, y, {}]", { x: number, y: number, parameters: vertexParameters })),
      lanes: listOf(laneSchema),
    }),
  ),
});

export type Building = z.output<typeof buildingSchema>;
export type BuildingLevel = z.output<typeof buildingLevelSchema>;
/** One level of one fleet's graph, in metres. */
export type NavLevel = z.output<typeof navGraphSchema>["levels"][string];

/** A building's vertex is `[x, y, z, name]`, and a nav graph's `[x, y, parameters]`. */
export function isBuilding({ levels }: Record<string, unknown>): boolean {
  return Object.values(isKeyed(levels) ? levels : {}).some((level) => {
    const [vertex] = isKeyed(level) && Array.isArray(level.vertices) ? level.vertices : [];
    return Array.isArray(vertex) && vertex.length > 3;
  });
}

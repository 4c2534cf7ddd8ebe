import { z } from "zod";
import { InputError, placedAt } from "../../../support/input-error.ts";
import { validate } from "../../../support/validate.ts";
import { isKeyed } from "../document.ts";
import { checked, type Source } from "../source.ts";
import { ifLegible, number, optional, text } from "./lenient.ts";
import { purposeOf } from "./purpose.ts";
import { ASSUMED_SPEED, rounded, type Site, SiteBuilder } from "./site.ts";

const collectionSchema = z.object({
  features: z.array(z.looseObject({ geometry: z.looseObject({ type: z.string() }).nullish() })),
});

const pointSchema = z.object({
  properties: z.looseObject({
    id: text,
    frame: optional(text),
    metadata: optional(z.looseObject({ class: ifLegible(text), name: ifLegible(text) })),
  }),
  geometry: z.object({ coordinates: z.tuple([number, number], z.unknown(), { error: "must be [x, y]" }) }),
});

const lineSchema = z.object({
  properties: z.looseObject({
    id: optional(text),
    startid: text,
    endid: text,
    metadata: optional(z.looseObject({ speed_limit: optional(number), abs_speed_limit: optional(number) })),
  }),
  geometry: z.object({ coordinates: z.unknown().optional() }),
});

/** Reads a route graph of Nav2's route server. It is GeoJSON, but in metres, whatever its `crs` says. */
export function nav2Site(source: Source): Site {
  return checked(source, (value) => {
    const { features } = validate(collectionSchema, value);
    if (!features.some(({ properties }) => isKeyed(properties) && "startid" in properties)) {
      throw new InputError("is GeoJSON, but no Nav2 route graph: it has no line with `startid` and `endid`");
    }
    const ofType = <Schema extends z.ZodType>(schema: Schema, ...types: string[]) =>
      features.flatMap((feature, index) =>
        types.includes(feature.geometry?.type ?? "")
          ? [placedAt(["features", index], () => validate(schema, feature))]
          : [],
      );
    const builder = new SiteBuilder();
    addPoints(builder, ofType(pointSchema, "Point"));
    for (const line of ofType(lineSchema, "LineString", "MultiLineString")) addLine(builder, line);
    for (const { geometry } of features) {
      const type = geometry?.type ?? "none";
      if (!/^(Point|(Multi)?LineString)$/.test(type)) builder.warn("features of these geometries are left out", type);
    }
    return { ...builder.site(), hasGoalsAnywhere: true };
  });
}

function addPoints(builder: SiteBuilder, points: readonly z.output<typeof pointSchema>[]): void {
  const frames = new Set(points.flatMap(({ properties }) => properties.frame ?? []));
  if (frames.size > 1)
    for (const frame of frames) builder.warn("the coordinates of these frames are taken as those of one", frame);
  for (const { properties, geometry } of points) {
    const [{ id }, [x, y]] = [properties, geometry.coordinates];
    const twin = builder.nodes.get(id);
    if (twin && (twin.x !== x || twin.y !== y))
      builder.warn("of nodes that share an ID, only the last is kept, as in Nav2", id);
    builder.nodes.set(id, { id, x, y });
  }
  for (const { properties } of new Map(points.map((point) => [point.properties.id, point])).values()) {
    const { id, frame: _, metadata: { class: kind, name, ...metadata } = {}, ...others } = properties;
    const { use, charges } = purposeOf([], [kind, name]);
    if (use === "parking") builder.parkingNodes.add(id);
    if (charges) builder.addStation({ id, description: name ?? kind, nodes: [id], use }, [id]);
    warnOfRest(builder, id, { ...others, ...metadata, ...(use === "loads" && { class: kind, name }) });
  }
}

/** Nav2 drives straight from node to node, whatever the line's own points are. */
function addLine(builder: SiteBuilder, { properties, geometry }: z.output<typeof lineSchema>): void {
  const {
    id,
    startid: from,
    endid: to,
    overridable: _,
    metadata: { speed_limit: share = 0, abs_speed_limit: absolute = 0, ...metadata } = {},
    ...others
  } = properties;
  const name = id ?? `${from}-${to}`;
  // Nav2's own sample writes 85% as 0.85. In both forms, 0 is no limit.
  const fraction = share <= 1 ? share : share / 100;
  const isSlowed = fraction > 0 && fraction < 1;
  if (isSlowed) builder.warn(`speed limits that are shares of the top speed are taken of ${ASSUMED_SPEED} m/s`, name);
  const maxSpeed = Math.min(
    absolute > 0 ? absolute : Infinity,
    isSlowed ? rounded(fraction * ASSUMED_SPEED) : Infinity,
  );
  if (pointsIn(geometry.coordinates) > 2) builder.warn("lines with bends are taken as straight, as in Nav2", name);
  warnOfRest(builder, name, { ...others, ...metadata });
  builder.addEdge({ id, from, to, maxSpeed: maxSpeed < Infinity ? maxSpeed : undefined });
}

function warnOfRest(builder: SiteBuilder, name: string, { operations, ...rest }: Record<string, unknown>): void {
  for (const [key, operation] of Object.entries(typeof operations === "object" ? (operations ?? {}) : {})) {
    const type = isKeyed(operation) && typeof operation.type === "string" ? operation.type : key;
    builder.warn("operations are not run", `${type} on ${name}`);
  }
  for (const [key, value] of Object.entries(rest))
    if (value) builder.warn("these properties and metadata are not kept", key);
}

function pointsIn(coordinates: unknown): number {
  if (!Array.isArray(coordinates) || coordinates.length === 0) return 0;
  return Array.isArray(coordinates[0]) ? coordinates.reduce((sum, part) => sum + pointsIn(part), 0) : 1;
}

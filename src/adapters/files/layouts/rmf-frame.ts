import { metresBetween, type Point } from "../../../model/floor/geometry.ts";
import { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { quote, unknownName } from "../../../support/wording.ts";
import type { Building, BuildingLevel } from "./rmf-schema.ts";

/** From a level's own coordinates to metres. */
export interface Frame {
  readonly toMetres: (point: Point) => Point;
  readonly warning?: string;
}

/** WGS 84. */
const EARTH = { radius: 6_378_137, eccentricitySquared: 0.006_694_379_99 };
const DEGREE = Math.PI / 180;
/** Each is compared with every other. */
const MOST_FIDUCIALS = 100;

const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The frame in which Open-RMF's own tools put a level, so that vehicles agree with it. */
export function frameOf(building: Building, name: string): Frame {
  const { coordinate_system: system = "reference_image", levels } = building;
  const level = levelNamed(building, name, ["levels"]);
  if (system === "cartesian_meters") return { toMetres: (point) => point };
  if (system !== "reference_image") return onEarth(level, name, system === "wgs84" ? (point) => point : fromMercator);

  const { reference_level_name: referenceName = item(Object.keys(levels), 0) } = building;
  const reference = levelNamed(building, referenceName, ["reference_level_name"]);
  const referenceScale = scaleOf(reference);
  const fitted = level !== reference && referenceScale && fittedTo(reference, referenceScale, level);
  if (fitted) return { toMetres: fitted };
  const scale = scaleOf(level);
  if (scale === undefined) {
    const orFitted = level === reference ? "" : `, nor two fiducials in common with a measured ${quote(referenceName)}`;
    const problem = `has no measurement${orFitted}, so its pixels cannot be turned into metres; add one in the traffic editor`;
    throw new InputError(problem, ["levels", name]);
  }
  const toMetres = ({ x, y }: Point) => ({ x: x * scale, y: -y * scale });
  if (level === reference) return { toMetres };
  return {
    toMetres,
    warning: `level ${quote(name)} cannot be fitted to ${quote(referenceName)}, so it is scaled by its own measurements`,
  };
}

function levelNamed({ levels }: Building, name: string, path: string[]): BuildingLevel {
  const level = Object.hasOwn(levels, name) ? levels[name] : undefined;
  if (!level) throw new InputError(unknownName("level", name, Object.keys(levels)), path);
  return level;
}

/** Metres for each pixel. */
function scaleOf({ vertices, measurements }: BuildingLevel): number | undefined {
  const scales = measurements.flatMap(({ from, to, parameters: { distance = 0 } }) => {
    const scale = distance / metresBetween(item(vertices, from), item(vertices, to));
    return scale > 0 && scale < Infinity ? [scale] : [];
  });
  return scales.length > 0 ? mean(scales) : undefined;
}

/** Turns and scales a level by the mean over all pairs of fiducials, and moves their centre onto the reference's. */
function fittedTo(reference: BuildingLevel, scale: number, level: BuildingLevel): Frame["toMetres"] | undefined {
  const marks = new Map(reference.fiducials.map((mark) => [mark.name, mark]));
  const twins = level.fiducials
    .flatMap((own) => (marks.has(own.name) ? [{ own, fixed: marks.get(own.name) ?? own }] : []))
    .slice(0, MOST_FIDUCIALS);
  const lineOf = (start: Point, end: Point) => ({
    pixels: metresBetween(start, end),
    bearing: Math.atan2(end.y - start.y, end.x - start.x),
  });
  const pairs = twins
    .flatMap((first, index) =>
      twins
        .slice(index + 1)
        .map((second) => ({ own: lineOf(first.own, second.own), fixed: lineOf(first.fixed, second.fixed) })),
    )
    .filter(({ own, fixed }) => own.pixels > 0 && fixed.pixels > 0);
  if (pairs.length === 0) return undefined;
  const turns = pairs.map(({ own, fixed }) => fixed.bearing - own.bearing);
  const turn = Math.atan2(mean(turns.map(Math.sin)), mean(turns.map(Math.cos)));
  const zoom = mean(pairs.map(({ own, fixed }) => own.pixels / fixed.pixels));
  const [cos, sin] = [Math.cos(turn) / zoom, Math.sin(turn) / zoom];
  const centreOf = (side: "own" | "fixed") => ({
    x: mean(twins.map((twin) => twin[side].x)),
    y: mean(twins.map((twin) => twin[side].y)),
  });
  const [from, to] = [centreOf("own"), centreOf("fixed")];
  return (point) => {
    const [x, y] = [point.x - from.x, point.y - from.y];
    return { x: scale * (to.x + cos * x - sin * y), y: -scale * (to.y + sin * x + cos * y) };
  };
}

/** On a plane that touches the earth at the level's first vertex. */
function onEarth({ vertices }: BuildingLevel, name: string, toDegrees: (point: Point) => Point): Frame {
  const stray = vertices.map(toDegrees).findIndex(({ x, y }) => !(Math.abs(x) <= 180 && Math.abs(y) <= 90));
  if (stray >= 0)
    throw new InputError("is no place on earth, though `coordinate_system` says so", [
      "levels",
      name,
      "vertices",
      stray,
    ]);
  const origin = toDegrees(vertices[0] ?? { x: 0, y: 0 });
  const squeeze = 1 - EARTH.eccentricitySquared * Math.sin(origin.y * DEGREE) ** 2;
  const east = (DEGREE * EARTH.radius * Math.cos(origin.y * DEGREE)) / Math.sqrt(squeeze);
  const north = (DEGREE * EARTH.radius * (1 - EARTH.eccentricitySquared)) / squeeze ** 1.5;
  const place = `latitude ${origin.y.toFixed(7)}, longitude ${origin.x.toFixed(7)}`;
  return {
    toMetres(point) {
      const { x, y } = toDegrees(point);
      return { x: (x - origin.x) * east, y: (y - origin.y) * north };
    },
    warning: `x and y are metres east and north of ${place}, and not in the building's \`generate_crs\`; for real vehicles, import its nav graph`,
  };
}

/** The world is a square of 256 units, whose y is written with either sign. */
function fromMercator({ x, y }: Point): Point {
  return { x: (x / 128 - 1) * 180, y: Math.atan(Math.sinh(Math.PI * (1 - Math.abs(y) / 128))) / DEGREE };
}

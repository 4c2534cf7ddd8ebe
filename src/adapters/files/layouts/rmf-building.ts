import Flatbush from "flatbush";
import { metresApart, type Point, type Segment } from "../../../model/floor/geometry.ts";
import { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { frameOf } from "./rmf-frame.ts";
import type { Building, BuildingLevel, NavLevel } from "./rmf-schema.ts";

/** Open-RMF counts this much around a lift's cabin as in it, in metres. */
const LIFT_GAP = 0.05;
const TOUCHING = 1e-9;

/** What the nav graph of a building's level would hold: metres, and the door of each lane and the lift of each vertex. */
export function asNavLevel(building: Building, name: string, level: BuildingLevel) {
  const { toMetres, warning } = frameOf(building, name);
  const points = level.vertices.map(toMetres);
  const lifts = liftsOn(building, name);
  const onLanes = new Set(level.lanes.flatMap(({ from, to }) => [from, to]));
  const vertices = level.vertices.map(({ name, parameters }, index) => {
    const point = item(points, index);
    const lift = onLanes.has(index) ? lifts.find(({ holds }) => holds(point))?.name : undefined;
    return { ...point, parameters: { ...parameters, name, lift } };
  });
  const stretchOf = ({ from, to }: { from: number; to: number }) => [item(points, from), item(points, to)] as const;
  const doors = level.doors.map((door) => ({ name: door.parameters.name ?? "unnamed", stretch: stretchOf(door) }));
  const doorsNear = searchOf(doors);
  const lanes = level.lanes.map((lane) => {
    const crossed = doorsNear(stretchOf(lane)).filter(
      ({ stretch }) => metresApart(stretch, stretchOf(lane)) < TOUCHING,
    );
    return {
      ...lane,
      parameters: { ...lane.parameters, door_name: crossed.map((door) => door.name).join(" and ") || undefined },
    };
  });
  return { level: { vertices, lanes } satisfies NavLevel, warnings: warning ? [warning] : [] };
}

/** Finds the doors whose boxes meet that of a stretch. */
function searchOf<Door extends { readonly stretch: Segment }>(doors: readonly Door[]): (stretch: Segment) => Door[] {
  if (doors.length === 0) return () => [];
  const boxOf = ([start, end]: Segment) =>
    [Math.min(start.x, end.x), Math.min(start.y, end.y), Math.max(start.x, end.x), Math.max(start.y, end.y)] as const;
  const index = new Flatbush(doors.length);
  for (const { stretch } of doors) index.add(...boxOf(stretch));
  index.finish();
  return (stretch) => index.search(...boxOf(stretch)).map((door) => item(doors, door));
}

/** Those that have a door to the level. A lift's place is given on its reference floor. */
function liftsOn(building: Building, level: string) {
  return Object.entries(building.lifts).flatMap(([name, lift]) => {
    if (!Object.hasOwn(lift.level_doors ?? {}, level)) return [];
    const floor = lift.reference_floor_name ?? building.reference_level_name ?? item(Object.keys(building.levels), 0);
    const centre = centreOf(building, floor, lift);
    const [cos, sin] = [Math.cos(lift.yaw), Math.sin(lift.yaw)];
    const holds = (point: Point) => {
      if (!centre) return false;
      const [x, y] = [point.x - centre.x, point.y - centre.y];
      return (
        Math.abs(cos * x + sin * y) <= lift.width / 2 + LIFT_GAP &&
        Math.abs(cos * y - sin * x) <= lift.depth / 2 + LIFT_GAP
      );
    };
    return [{ name, holds }];
  });
}

/** Another floor's flaws must not keep this one from being imported. */
function centreOf(building: Building, floor: string, lift: Point): Point | undefined {
  try {
    return frameOf(building, floor).toMetres(lift);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

import { BoxGeometry, MeshLambertMaterial } from "three";
import type { Hall, HallPlace, Lane } from "../../src/drawing/hall.ts";
import { metresApart } from "../../src/drawing/plan.ts";
import { item } from "../../src/support/item.ts";
import { least } from "../../src/support/least.ts";
import type { Site } from "../data/snapshot.ts";
import { type Palette, paintOf } from "../ui/theme.ts";
import { type Block, Blocks, type Pose } from "./blocks.ts";
import { gapToLine } from "./lanes.ts";

type Put = (pose: Pose, block: Block, colour: string) => void;

const GRID_LINES = 16;
/** From the middle of its bay, in the hall's spacing. */
const BENCH_AHEAD = 0.6;
/** Markings lie on the floor in layers, each a little thicker than the one below. */
const LAYER = 0.006;

/** The floor and the stations. What lies flat is apart from what stands up, since only that casts shadows. */
export function buildingOf(site: Site, colour: Palette): Blocks[] {
  const { plant, hall, colours } = site;
  const [flat, upright]: [Parameters<Put>[], Parameters<Put>[]] = [[], []];
  const [lay, stand] = [
    (...part: Parameters<Put>) => flat.push(part),
    (...part: Parameters<Put>) => upright.push(part),
  ];
  layFloor(hall, lay, colour);
  // Under traffic control a robot parks on its very node, and never beside it.
  const docks = plant.traffic ? hall.robots.map(({ point }) => item(hall.points, point)) : hall.robots;
  for (const dock of docks) lay({ ...dock, heading: 0 }, { size: [0.5, 0.5, 1.5 * LAYER] }, colour("hall-lane"));
  for (const place of hall.loadingStations) {
    const pose = alongLane(hall, place);
    layBay(pose, lay, colour("station-plain"), colour);
    standGantry(pose, stand, colour);
  }
  for (const place of hall.stations) {
    const paint = colour(paintOf(colours.get(place.id)));
    const pose = facingAway(hall, place);
    layBay(pose, lay, paint, colour);
    if (hasBench(site, place)) standWorkplace(pose, stand, paint, colour);
  }
  return [flat, upright].map((parts) => {
    const blocks = new Blocks(new BoxGeometry(), new MeshLambertMaterial(), parts.length, hall.spacing);
    for (const part of parts) blocks.add(...part);
    blocks.mesh.receiveShadow = parts === flat;
    blocks.mesh.castShadow = parts === upright;
    return blocks;
  });
}

/** A bench on a lane would hide the robots there, and what is released or closed. */
export function hasBench({ plant, hall }: Site, place: HallPlace): boolean {
  const { x, y, heading } = facingAway(hall, place);
  const bench = {
    x: x + BENCH_AHEAD * hall.spacing * Math.cos(heading),
    y: y + BENCH_AHEAD * hall.spacing * Math.sin(heading),
  };
  const isUnder = ({ from, to }: Lane) =>
    gapToLine(bench, item(hall.points, from), item(hall.points, to)) < 0.3 * hall.spacing;
  return !plant.traffic || !(isOnLane(bearingsAt(hall, place), heading) || hall.lanes.some(isUnder));
}

/** Facing away from the lane that leads to the place. */
export function alongLane({ lanes, points }: Hall, place: HallPlace): Pose {
  const joint = item(points, place.point);
  const lane = lanes.find(({ to }) => to === place.point);
  const { x, y } = metresApart(joint, place) > 0 || !lane ? joint : item(points, lane.from);
  return { x: place.x, y: place.y, heading: Math.atan2(place.y - y, place.x - x) };
}

/** A station opens toward its lane, unless its bench would then stand on another. */
export function facingAway(hall: Hall, place: HallPlace): Pose {
  const [{ heading }, bearings] = [alongLane(hall, place), bearingsAt(hall, place)];
  const turned = isOnLane(bearings, heading) ? widestGap(bearings) : undefined;
  return { x: place.x, y: place.y, heading: turned ?? heading };
}

/** Of the lanes that meet at a place, sorted. */
function bearingsAt({ lanes, points }: Hall, place: HallPlace): number[] {
  const isAside = metresApart(item(points, place.point), place) > 0;
  return lanes
    .filter(({ from, to }) => !isAside && (from === place.point || to === place.point))
    .map(({ from, to }) => item(points, from === place.point ? to : from))
    .map((other) => Math.atan2(other.y - place.y, other.x - place.x))
    .sort((first, second) => first - second);
}

function isOnLane(bearings: readonly number[], heading: number): boolean {
  return bearings.some((bearing) => Math.cos(bearing - heading) > 0.7);
}

/** The middle of the widest gap between sorted bearings, if that is well over a right angle. */
function widestGap(bearings: readonly number[]): number | undefined {
  const gaps = bearings.map((start, index) => ({
    start,
    width: (bearings[index + 1] ?? item(bearings, 0) + 2 * Math.PI) - start,
  }));
  const widest = least(gaps, ({ width }) => -width);
  return widest && widest.width > 2 ? widest.start + widest.width / 2 : undefined;
}

function layFloor({ bounds: { minX, minY, maxX, maxY }, spacing }: Hall, lay: Put, colour: Palette): void {
  const centre = { x: (minX + maxX) / 2, y: (minY + maxY) / 2, heading: 0 };
  const [length, width] = [(maxX - minX) / spacing + 0.6, (maxY - minY) / spacing + 0.6];
  lay(centre, { size: [length, width, 0.16], at: [0, 0, -0.16] }, colour("hall-floor"));
  const pitch = Math.max(length, width) / GRID_LINES;
  const offsets = (extent: number) => {
    const count = Math.max(1, Math.round(extent / pitch));
    return Array.from({ length: count - 1 }, (_, line) => ((line + 1) / count - 0.5) * extent);
  };
  const line = pitch / 50;
  for (const ahead of offsets(length))
    lay(centre, { size: [line, width, LAYER], at: [ahead, 0, 0] }, colour("hall-grid"));
  for (const left of offsets(width))
    lay(centre, { size: [length, line, LAYER], at: [0, left, 0] }, colour("hall-grid"));
}

function layBay(pose: Pose, lay: Put, paint: string, colour: Palette): void {
  lay(pose, { size: [0.76, 0.76, 4 * LAYER] }, paint);
  lay(pose, { size: [0.66, 0.66, 5 * LAYER] }, colour("hall-floor"));
}

function standWorkplace(pose: Pose, stand: Put, paint: string, colour: Palette): void {
  stand(pose, { size: [0.34, 0.72, 0.24], at: [BENCH_AHEAD, 0, 0] }, colour("hall-furniture"));
  stand(pose, { size: [0.38, 0.76, 0.045], at: [BENCH_AHEAD, 0, 0.24] }, paint);
  stand(pose, { size: [0.05, 0.76, 0.4], at: [0.81, 0, 0] }, paint);
  stand(pose, { size: [0.18, 0.2, 0.15], at: [BENCH_AHEAD, 0.18, 0.285] }, colour("hall-crate"));
  stand(pose, { size: [0.14, 0.14, 0.1], at: [0.58, -0.12, 0.285] }, colour("hall-crate"));
}

/** Robots wait behind a loading station, so it is open at both ends. */
function standGantry(pose: Pose, stand: Put, colour: Palette): void {
  for (const side of [-1, 1]) {
    stand(pose, { size: [0.07, 0.07, 0.72], at: [0, side * 0.44, 0] }, colour("station-plain"));
    stand(pose, { size: [0.56, 0.3, 0.05], at: [0, side * 0.68, 0] }, colour("hall-furniture"));
    stand(pose, { size: [0.22, 0.22, 0.19], at: [0.13, side * 0.68, 0.05] }, colour("hall-crate"));
    stand(pose, { size: [0.22, 0.22, side > 0 ? 0.38 : 0.19], at: [-0.13, side * 0.68, 0.05] }, colour("hall-crate"));
  }
  stand(pose, { size: [0.12, 0.98, 0.08], at: [0, 0, 0.72] }, colour("station-plain"));
}

import { item } from "../support/item.ts";
import { boundsOf, type FloorPlan, isClearOf, metresApart, type Point, type Spot } from "./plan.ts";

/** How many robots stand side by side. */
export function queueWidth(robotCount: number): number {
  return Math.min(robotCount, Math.max(4, Math.ceil(Math.sqrt(1.5 * robotCount))));
}

/**
 * A spot for each robot, given the point at which each waits. The first robot on a parking place stands on it. All
 * others stand in rows beside their point, on the side that faces away from the hall, clear of places and lanes.
 */
export function waitingSpots(plan: FloorPlan, waitsAt: readonly number[], outwards?: Point): Spot[] {
  const places = [...plan.loadingStations, ...plan.stations];
  const placePoints = new Set(places.map(({ point }) => point));
  const spots: Spot[] = [];
  const taken: Point[] = [];
  const queues = new Map<number, number[]>();
  for (const [robot, point] of waitsAt.entries()) {
    const position = item(plan.points, point);
    if (placePoints.has(point) || taken.some((other) => metresApart(other, position) === 0)) {
      queues.set(point, [...(queues.get(point) ?? []), robot]);
    } else {
      spots[robot] = { ...position, point };
      taken.push(position);
    }
  }

  const pitch = plan.spacing / 2;
  const lanes = plan.arcs.map(({ from, to }) => ({ start: item(plan.points, from), end: item(plan.points, to) }));
  const isFree = (spot: Point) =>
    isClearOf(taken, spot, 0.99 * pitch) &&
    isClearOf(places, spot, 1.5 * pitch) &&
    lanes.every(({ start, end }) => !isNear(spot, start, end, pitch / 2));
  for (const [point, robots] of queues) {
    const anchor = item(plan.points, point);
    const away = besideStation(plan, point) ?? outwards ?? towardsNearestWall(plan, anchor);
    const cells = rowsBeside(anchor, away, queueWidth(robots.length), pitch);
    for (const robot of robots) {
      let cell = cells.next().value;
      while (!isFree(cell)) cell = cells.next().value;
      spots[robot] = { ...cell, point };
      taken.push(cell);
    }
  }
  return spots;
}

function* rowsBeside(anchor: Point, away: Point, width: number, pitch: number): Generator<Point, never> {
  for (let cell = 0; ; cell++) {
    const [deep, wide] = [(2 + Math.floor(cell / width)) * pitch, ((cell % width) - (width - 1) / 2) * pitch];
    yield {
      x: anchor.x + away.x * deep + Math.abs(away.y) * wide,
      y: anchor.y + away.y * deep - Math.abs(away.x) * wide,
    };
  }
}

/** A station's bench stands across from its lane, so robots that wait there do so at its side. */
function besideStation({ points, arcs, stations, loadingStations }: FloorPlan, point: number): Point | undefined {
  const isHere = (place: Spot) => place.point === point;
  const lane = arcs.find(({ to }) => to === point);
  if (!lane || !stations.some(isHere) || loadingStations.some(isHere)) return undefined;
  const [start, end] = [item(points, lane.from), item(points, point)];
  const { minX, minY, maxX, maxY } = boundsOf(points);
  return Math.abs(end.x - start.x) > Math.abs(end.y - start.y)
    ? { x: 0, y: 2 * end.y < minY + maxY ? -1 : 1 }
    : { x: 2 * end.x < minX + maxX ? -1 : 1, y: 0 };
}

function towardsNearestWall({ points }: FloorPlan, { x, y }: Point): Point {
  const { minX, minY, maxX, maxY } = boundsOf(points);
  const gaps = [x - minX, maxX - x, y - minY, maxY - y];
  const wall = gaps.indexOf(Math.min(...gaps));
  return { x: item([-1, 1, 0, 0], wall), y: item([0, 0, -1, 1], wall) };
}

function isNear(spot: Point, start: Point, end: Point, gap: number): boolean {
  if (spot.x < Math.min(start.x, end.x) - gap || spot.x > Math.max(start.x, end.x) + gap) return false;
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const along = ((spot.x - start.x) * dx + (spot.y - start.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return metresApart(spot, { x: start.x + share * dx, y: start.y + share * dy }) < gap;
}

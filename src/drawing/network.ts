import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { neighbourLanes } from "./neighbours.ts";
import { type FloorPlan, metresApart, type Point, spacingOf, twoWay } from "./plan.ts";

const ROUNDS = 200;
const DIRECTIONS = Array.from({ length: 8 }, (_, step) => ({
  x: Math.cos((step * Math.PI) / 4),
  y: Math.sin((step * Math.PI) / 4),
}));

/**
 * For a plant that has only distances, and trips between any two places: junctions about as far apart as the places
 * are, each with its place on a spur, so that no robot drives through a station on its way to another.
 */
export function networkPlan({ plant, plainWays }: PlantModel): FloorPlan {
  const rows = plainWays.nodes.ids.map((_, place) => Array.from(plainWays.from(place)));
  const longest = Math.max(10, ...rows.flat().filter(Number.isFinite));
  // Places that coincide would hide each other.
  const shortest = longest / (2 + 2 * Math.sqrt(rows.length));
  const bothWays = (first: number, second: number) =>
    (item(item(rows, first), second) + item(item(rows, second), first)) / 2;
  const junctions = scaled(rows.length, (first, second) =>
    Math.max(shortest, Math.min(longest, bothWays(first, second))),
  );
  const gaps = junctions.flatMap((end, index) => junctions.slice(0, index).map((start) => metresApart(start, end)));
  const spur = Math.min(longest / 6, Math.min(...gaps) / 2.5);
  const arcs = neighbourLanes(junctions);
  const spots = junctions.map((junction, place) => {
    const neighbours = arcs.filter(({ from }) => from === place).map(({ to }) => item(junctions, to));
    const ends = DIRECTIONS.map(({ x, y }) => ({ x: junction.x + spur * x, y: junction.y + spur * y }));
    const nearness = (end: Point) =>
      Math.max(...neighbours.map((other) => metresApart(junction, other) - metresApart(end, other)));
    return { ...(least(ends, nearness) ?? junction), point: junctions.length + place };
  });
  const points = [...junctions, ...spots.map(({ x, y }) => ({ x, y }))];
  return {
    points,
    arcs: [...arcs, ...spots.flatMap(({ point }, place) => twoWay(place, point, spur))],
    loadingStations: spots.slice(0, plant.loadingStations.length),
    stations: spots.slice(plant.loadingStations.length),
    spacing: Math.min(0.8 * spur, spacingOf(spots, points)),
  };
}

/** Multidimensional scaling by stress majorisation, from a few starts on a circle, since one may end up folded. */
function scaled(count: number, metres: (first: number, second: number) => number): Point[] {
  const pairs = Array.from({ length: count }, (_, first) =>
    Array.from({ length: count }, (_, second) => metres(first, second)),
  );
  const stressOf = (points: readonly Point[]) =>
    points
      .flatMap((point, first) =>
        points.slice(0, first).map((other, second) => metresApart(point, other) / item(item(pairs, first), second) - 1),
      )
      .reduce((sum, error) => sum + error ** 2, 0);
  const attempts = [1, 2.1, 3.3, 4.7].map((stride) => {
    const angleOf = (place: number) => Math.PI - (2 * Math.PI * stride * place) / count;
    const points = pairs.map((_, place) => ({ x: Math.cos(angleOf(place)), y: Math.sin(angleOf(place)) }));
    for (let round = 0; round < ROUNDS; round++) {
      for (const [place, row] of pairs.entries()) points[place] = pulled(points, place, row);
    }
    return points;
  });
  return least(attempts, stressOf) ?? [];
}

/** The mean of where each other point would have this one. Near ones count for more. */
function pulled(points: readonly Point[], place: number, metres: readonly number[]): Point {
  const point = item(points, place);
  let [x, y, weights] = [0, 0, 0];
  for (const [index, other] of points.entries()) {
    if (index === place) continue;
    const wanted = item(metres, index);
    const [weight, stretch] = [wanted ** -2, wanted / (metresApart(point, other) || 1)];
    x += weight * (other.x + stretch * (point.x - other.x));
    y += weight * (other.y + stretch * (point.y - other.y));
    weights += weight;
  }
  return weights > 0 ? { x: x / weights, y: y / weights } : point;
}

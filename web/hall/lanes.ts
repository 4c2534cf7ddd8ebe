import type { Hall, Lane } from "../../src/drawing/hall.ts";
import { metresApart, type Point, twoWay } from "../../src/drawing/plan.ts";
import { Graph } from "../../src/model/layout/graph.ts";
import { item } from "../../src/support/item.ts";
import { least } from "../../src/support/least.ts";

/** A way that is this many times the straight line is not the one that was driven. */
const LONGEST_DETOUR = 4;

const graphs = new WeakMap<Hall, { readonly graph: Graph; readonly ends: readonly number[] }>();

export function lengthOf(way: readonly Point[]): number {
  return way.slice(1).reduce((sum, end, index) => sum + metresApart(item(way, index), end), 0);
}

/** The corners between two reported positions. There are none if either is off the lanes. */
export function cornersBetween(hall: Hall, start: Point, end: Point): Point[] {
  const [first, last] = [laneAt(hall, start), laneAt(hall, end)];
  if (!first || !last || first === last) return [];
  const { graph, ends } = graphOf(hall);
  const ways = [first.from, first.to].flatMap((entry) =>
    [last.from, last.to].flatMap((exit) => {
      const onward = graph.way(entry, exit)?.map((arc) => item(ends, arc));
      return onward ? [[entry, ...onward].map((point) => item(hall.points, point))] : [];
    }),
  );
  const metresBy = (corners: Point[]) => lengthOf([start, ...corners, end]);
  const shortest = least(ways, metresBy);
  return shortest && metresBy(shortest) <= LONGEST_DETOUR * metresApart(start, end) ? shortest : [];
}

/** Both ways and as drawn, since a position does not tell which of two lanes on one line a robot is on. */
function graphOf(hall: Hall) {
  const known = graphs.get(hall);
  if (known) return known;
  const { points, lanes } = hall;
  const arcs = lanes.flatMap(({ from, to }) => twoWay(from, to, metresApart(item(points, from), item(points, to))));
  const made = { graph: new Graph(points.length, arcs), ends: arcs.map(({ to }) => to) };
  graphs.set(hall, made);
  return made;
}

export function gapToLine(point: Point, start: Point, end: Point): number {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const along = ((point.x - start.x) * dx + (point.y - start.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return metresApart(point, { x: start.x + share * dx, y: start.y + share * dy });
}

function laneAt({ lanes, points, spacing }: Hall, point: Point): Lane | undefined {
  const gapTo = ({ from, to }: Lane) => gapToLine(point, item(points, from), item(points, to));
  const nearest = least(lanes, gapTo);
  return nearest && gapTo(nearest) < spacing / 4 ? nearest : undefined;
}

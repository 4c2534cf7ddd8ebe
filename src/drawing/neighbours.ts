import type { Arc } from "../model/layout/graph.ts";
import { metresApart, type Point, twoWay } from "./plan.ts";

/**
 * Two-way lanes that reach every point and never cross: the Gabriel graph, in which two points are joined unless a
 * third lies in the circle between them.
 */
export function neighbourLanes(points: readonly Point[]): Arc[] {
  return points.flatMap((end, to) =>
    points.slice(0, to).flatMap((start, from) => {
      const length = metresApart(start, end);
      const isBetween = (other: Point) => {
        const [first, second] = [metresApart(other, start), metresApart(other, end)];
        // The margin keeps the diagonals out of a rectangle, whose corners lie on the circle.
        return Math.max(first, second) < length && Math.hypot(first, second) < 1.001 * length;
      };
      return points.some(isBetween) ? [] : twoWay(from, to, length);
    }),
  );
}

import { metresBetween, metresOffSegment, type Point } from "../../../model/floor/geometry.ts";
import { trajectorySchema } from "../../../model/layout/for-vehicles.ts";
import type { LayoutEdge } from "../../../model/layout/layout.ts";
import { item } from "../../../support/item.ts";

type Trajectory = NonNullable<LayoutEdge["trajectory"]>;

interface Written {
  readonly degree?: number | undefined;
  readonly knotVector: readonly number[];
  readonly controlPoints: Trajectory["controlPoints"];
}

/** With this many chords, a half circle comes out short by less than one part in 20,000. */
const CHORDS = 128;
/** How far a curve's end may lie from its node, in metres. */
const MOST_GAP = 0.25;

/** The curve of an edge, with its length and how far it bows out from the straight line; or what is wrong with it. */
export function measuredCurve(written: Written, start: Point, end: Point) {
  const given = wellFormed(written);
  if (!given) return "malformed";
  const points = pointsAlong(given);
  const gapsOf = (line: readonly Point[]) => [
    metresBetween(start, item(line, 0)),
    metresBetween(item(line, line.length - 1), end),
  ];
  const fits = (line: readonly Point[]) => gapsOf(line).every((gap) => gap <= MOST_GAP);
  // Some editors give both directions of a lane the same curve.
  const isReversed = !fits(points);
  const line = [start, ...(isReversed ? points.reverse() : points), end];
  if (!fits(points)) return "astray";
  let [length, bow] = [0, 0];
  for (const [index, point] of line.slice(1).entries()) {
    length += metresBetween(item(line, index), point);
    bow = Math.max(bow, metresOffSegment(point, [start, end]));
  }
  return { trajectory: isReversed ? reversed(given) : given, length, bow };
}

/** With its knots from 0 to 1, as VDA 5050 wants them. */
function wellFormed({ degree = 1, knotVector: knots, controlPoints }: Written): Trajectory | undefined {
  const count = controlPoints.length;
  const isSound =
    Number.isInteger(degree) &&
    degree >= 1 &&
    degree < count &&
    knots.length === count + degree + 1 &&
    knots.every((knot, index) => knot >= (knots[index - 1] ?? knot)) &&
    item(knots, degree) < item(knots, count);
  if (!isSound) return undefined;
  const [first, last] = [item(knots, 0), item(knots, knots.length - 1)];
  const knotVector = knots.map((knot) => (knot - first) / (last - first));
  return trajectorySchema.safeParse({ degree, knotVector, controlPoints }).data;
}

function reversed({ degree, knotVector, controlPoints }: Trajectory): Trajectory {
  return {
    degree,
    knotVector: knotVector.map((knot) => 1 - knot).reverse(),
    controlPoints: controlPoints.toReversed(),
  };
}

function pointsAlong(curve: Trajectory): Point[] {
  const { degree, knotVector: knots, controlPoints } = curve;
  const chords = degree === 1 ? 1 : Math.max(4, Math.ceil(CHORDS / (controlPoints.length - degree)));
  const points: Point[] = [];
  for (let span = degree; span < controlPoints.length; span++) {
    const [from, to] = [item(knots, span), item(knots, span + 1)];
    if (from === to) continue;
    for (let step = points.length === 0 ? 0 : 1; step <= chords; step++) {
      points.push(pointAt(curve, span, from + ((to - from) * step) / chords));
    }
  }
  return points;
}

/** De Boor's algorithm, on weighted points. */
function pointAt({ degree, knotVector: knots, controlPoints }: Trajectory, span: number, at: number): Point {
  const points = controlPoints
    .slice(span - degree, span + 1)
    .map(({ x, y, weight = 1 }) => ({ x: x * weight, y: y * weight, weight }));
  for (let round = 1; round <= degree; round++) {
    for (let index = degree; index >= round; index--) {
      const left = item(knots, span - degree + index);
      const share = (at - left) / (item(knots, span + 1 + index - round) - left);
      const [before, point] = [item(points, index - 1), item(points, index)];
      point.x = before.x + share * (point.x - before.x);
      point.y = before.y + share * (point.y - before.y);
      point.weight = before.weight + share * (point.weight - before.weight);
    }
  }
  const { x, y, weight } = item(points, degree);
  return { x: x / weight, y: y / weight };
}

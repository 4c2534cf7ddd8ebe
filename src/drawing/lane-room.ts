import { item } from "../support/item.ts";
import { quantile } from "../support/statistics.ts";
import { type FloorPlan, metresApart, type Point } from "./plan.ts";

const MOST_SAMPLED = 400;
/** Lanes that fork are close for a stretch, however much room the hall has, so the tightest few do not count. */
const SHARE_TIGHTER = 0.15;
/** Lanes on one line, such as one for each type of robot, are drawn as one. */
const SAME_LINE = 0.05;

type Line = readonly [start: Point, end: Point];

/** The metres between lanes that run side by side, where the hall is tight. Infinity if no lane has another beside it. */
export function roomBesideLanes({ points, arcs }: Pick<FloorPlan, "points" | "arcs">): number {
  const distinct = new Map(arcs.map(({ from, to }) => [`${Math.min(from, to)} ${Math.max(from, to)}`, [from, to]]));
  const lines = [...distinct.values()]
    .map(([from = 0, to = 0]): Line => [item(points, from), item(points, to)])
    .filter(([start, end]) => metresApart(start, end) > 0);
  const stride = Math.ceil(lines.length / MOST_SAMPLED);
  const gaps = lines.filter((_, index) => index % stride === 0).map((line) => gapBeside(line, lines));
  const finite = gaps.filter(Number.isFinite);
  return finite.length > 0 ? quantile(finite, SHARE_TIGHTER) : Infinity;
}

/** From the middle of a line, at a right angle to either side, up to the first other one. */
function gapBeside([start, end]: Line, lines: readonly Line[]): number {
  const length = metresApart(start, end);
  const [dx, dy] = [(end.x - start.x) / length, (end.y - start.y) / length];
  const [x, y] = [(start.x + end.x) / 2, (start.y + end.y) / 2];
  const ahead = (point: Point) => (point.x - x) * dx + (point.y - y) * dy;
  const left = (point: Point) => (point.y - y) * dx - (point.x - x) * dy;
  let gap = Infinity;
  for (const [first, second] of lines) {
    const share = ahead(first) / (ahead(first) - ahead(second));
    if (!(share >= 0 && share <= 1)) continue;
    const metres = Math.abs(left(first) + share * (left(second) - left(first)));
    if (metres > SAME_LINE) gap = Math.min(gap, metres);
  }
  return gap;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Without a map it is on every map. */
export interface Placed extends Point {
  readonly map?: string | undefined;
}

/** A straight line. Both ends are the same for a point. */
export type Segment = readonly [start: Point, end: Point];

export function metresBetween(first: Point, second: Point): number {
  return Math.hypot(first.x - second.x, first.y - second.y);
}

export function pointAlong([start, end]: Segment, share: number): Point {
  return { x: start.x + share * (end.x - start.x), y: start.y + share * (end.y - start.y) };
}

export function metresOffSegment(point: Point, segment: Segment): number {
  const [start, end] = segment;
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const along = ((point.x - start.x) * dx + (point.y - start.y) * dy) / (dx * dx + dy * dy || 1);
  return metresBetween(point, pointAlong(segment, Math.min(1, Math.max(0, along))));
}

/** Two segments that do not cross are closest at an end of one of them. */
export function metresApart(first: Segment, second: Segment): number {
  if (separates(first, second) && separates(second, first)) return 0;
  return Math.min(
    ...first.map((end) => metresOffSegment(end, second)),
    ...second.map((end) => metresOffSegment(end, first)),
  );
}

/** Whether the ends of a segment lie on different sides of a line. */
function separates([start, end]: Segment, [first, second]: Segment): boolean {
  const sideOf = ({ x, y }: Point) => Math.sign((end.x - start.x) * (y - start.y) - (end.y - start.y) * (x - start.x));
  return sideOf(first) * sideOf(second) < 0;
}

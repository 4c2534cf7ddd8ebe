import type { Arc } from "../model/layout/graph.ts";

/** Metres; y points north. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Where something is drawn, and the index of the point at which it meets the lanes. */
export interface Spot extends Point {
  readonly point: number;
}

/** A hall without its robots. */
export interface FloorPlan {
  readonly points: readonly Point[];
  readonly arcs: readonly Arc[];
  /** These two are the plant file's lists, so a place that loads and unloads is in one of them. */
  readonly loadingStations: readonly Spot[];
  readonly stations: readonly Spot[];
  /** The room that each place has. */
  readonly spacing: number;
  /** Between lanes that run side by side. Absent where the lanes are made up, and so are never too close. */
  readonly room?: number;
}

export interface Bounds {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
}

export function metresApart(first: Point, second: Point): number {
  return Math.hypot(first.x - second.x, first.y - second.y);
}

/** Cheaper than `metresApart`, since most pairs are far apart. */
export function isClearOf(others: readonly Point[], { x, y }: Point, gap: number): boolean {
  return others.every((other) => (other.x - x) ** 2 + (other.y - y) ** 2 >= gap * gap);
}

/** Of places that coincide, as the levels of a shelf do, the later ones are drawn to the north. */
export function unstacked(plan: FloorPlan): FloorPlan {
  const drawn: Point[] = [...plan.loadingStations, ...plan.stations];
  const highest = new Map<string, number>();
  const unstack = (spot: Spot) => {
    const key = `${spot.x} ${spot.y}`;
    const moved = { ...spot, y: highest.get(key) ?? spot.y };
    if (highest.has(key)) {
      while (!isClearOf(drawn, moved, 0.99 * plan.spacing)) moved.y += plan.spacing;
      drawn.push(moved);
    }
    highest.set(key, moved.y);
    return moved;
  };
  return { ...plan, loadingStations: plan.loadingStations.map(unstack), stations: plan.stations.map(unstack) };
}

export function boundsOf(points: readonly Point[], margin = 0): Bounds {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    [minX, minY, maxX, maxY] = [Math.min(minX, x), Math.min(minY, y), Math.max(maxX, x), Math.max(maxY, y)];
  }
  return { minX: minX - margin, minY: minY - margin, maxX: maxX + margin, maxY: maxY + margin };
}

/** The least gap between places that do not coincide, but neither tiny nor huge beside the whole hall. */
export function spacingOf(places: readonly Point[], all: readonly Point[]): number {
  const { minX, minY, maxX, maxY } = boundsOf(all);
  const extent = Math.max(maxX - minX, maxY - minY);
  let gap = Math.max(3, extent / 10);
  for (const [index, place] of places.entries()) {
    for (const other of places.slice(0, index)) {
      if (Math.abs(other.x - place.x) < gap) gap = Math.min(gap, metresApart(place, other) || gap);
    }
  }
  return Math.max(gap, extent / 200, 0.01);
}

export function twoWay(from: number, to: number, length: number): Arc[] {
  return [
    { from, to, length },
    { from: to, to: from, length },
  ];
}

import type { Arc } from "../model/layout/graph.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { type FloorPlan, metresApart, type Point, type Spot, twoWay } from "./plan.ts";
import { queueWidth } from "./waiting.ts";

const STATIONS_ON_ONE_AISLE = 8;

/**
 * For a plant that has only distances: loading stations on a cross aisle in the west, and stations on spurs off aisles
 * that run east. The way to a station is as long as its distance, as far as there is room.
 */
export function aislePlan({ plant, plainWays, homes }: PlantModel): FloorPlan {
  const first = plant.loadingStations.length;
  const rows = Array.from({ length: first || 1 }, (_, loading) => plainWays.from(loading));
  const metres = plant.stations.map((_, station) => Math.min(...rows.map((row) => item(row, first + station))));
  const aisleCount = Math.max(1, Math.round(Math.sqrt(metres.length / STATIONS_ON_ONE_AISLE)));
  const spacing = Math.max(3, Math.max(...metres) / (10 * aisleCount));
  const spur = aisleCount > 1 ? spacing : Math.max(spacing, Math.min(...metres) / 2.5);
  const lanes = new Lanes();
  const crossAisle: Point[] = [];

  const fleets = plant.loadingStations.map((_, loading) => homes.filter((home) => home === loading).length);
  const loadingPitch = spacing * Math.max(2, (queueWidth(Math.max(0, ...fleets)) + 1) / 2);
  const loadingSpots = centred(fleets.length, loadingPitch).map((y) => {
    crossAisle.push({ x: spacing, y });
    return lanes.spur({ x: spacing, y }, { x: 0, y });
  });

  const aisles = centred(aisleCount, 2 * spur + 1.5 * spacing).map((y) => ({ y, junctions: [{ x: spacing, y }] }));
  const sides = aisles.flatMap((aisle) => [spur, -spur].map((offset) => ({ aisle, offset, x: spacing })));
  const stations: Spot[] = [];
  const nearestFirst = [...metres.keys()].sort((first, second) => item(metres, first) - item(metres, second));
  for (const [rank, station] of nearestFirst.entries()) {
    const side = item(sides, rank % sides.length);
    const { y, junctions } = side.aisle;
    side.x = Math.max(side.x + spacing, item(metres, station) - spur - Math.abs(y));
    junctions.push({ x: side.x, y });
    stations[station] = lanes.spur({ x: side.x, y }, { x: side.x, y: y + side.offset });
  }
  for (const { y, junctions } of aisles) {
    crossAisle.push({ x: spacing, y });
    lanes.join(junctions.sort((first, second) => first.x - second.x));
  }
  lanes.join(crossAisle.sort((first, second) => first.y - second.y));
  return { points: lanes.points, arcs: lanes.arcs, loadingStations: loadingSpots, stations, spacing };
}

/** From north to south. */
function centred(count: number, pitch: number): number[] {
  return Array.from({ length: count }, (_, index) => ((count - 1) / 2 - index) * pitch);
}

/** Two-way lanes, which meet wherever they share a point. */
class Lanes {
  readonly points: Point[] = [];
  readonly arcs: Arc[] = [];
  readonly #indices = new Map<string, number>();

  join(line: readonly Point[]): void {
    for (const [index, end] of line.slice(1).entries()) {
      const start = item(line, index);
      const length = metresApart(start, end);
      if (length > 0) this.arcs.push(...twoWay(this.#indexOf(start), this.#indexOf(end), length));
    }
  }

  spur(junction: Point, end: Point): Spot {
    this.join([junction, end]);
    return { ...end, point: this.#indexOf(end) };
  }

  #indexOf(point: Point): number {
    const key = `${point.x} ${point.y}`;
    const index = this.#indices.get(key) ?? this.points.push(point) - 1;
    this.#indices.set(key, index);
    return index;
  }
}

import { MeshBasicMaterial, Shape, ShapeGeometry, Vector2 } from "three";
import type { Hall } from "../../src/drawing/hall.ts";
import { metresApart, type Point } from "../../src/drawing/plan.ts";
import { item } from "../../src/support/item.ts";
import type { Site } from "../data/snapshot.ts";
import type { Palette } from "../ui/theme.ts";
import { Blocks, discs, type Pose, strips } from "./blocks.ts";
import { laneWidthAt } from "./zoom.ts";

const MOST_MARKS = 3000;
/** In the hall's spacing. Arrows lie above planned routes, which follow the same line. */
const ABOVE = { lane: 0.012, dash: 0.018, arrow: 0.038 };
const ARROW_PIXELS = { least: 7, apart: 34 };
/** On a narrower lane a centre line is only a flicker. */
const PIXELS_FOR_DASHES = 12;

interface Stretch {
  readonly start: Point;
  readonly end: Point;
  /** In the hall's spacing. */
  readonly length: number;
  readonly oneWay: boolean;
}

function poseOn({ start, end }: Stretch, share: number): Pose {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  return { x: start.x + share * dx, y: start.y + share * dy, heading: Math.atan2(dy, dx) };
}

function arrowhead(): ShapeGeometry {
  const corners = [new Vector2(0.5, 0), new Vector2(-0.5, 0.5), new Vector2(-0.25, 0), new Vector2(-0.5, -0.5)];
  return new ShapeGeometry(new Shape(corners)).rotateX(-Math.PI / 2);
}

/** The lanes, with arrows on the one-way ones. They are laid for a zoom, so that they show from afar too. */
export class LaneMarkings {
  readonly layers: readonly [lanes: Blocks, joints: Blocks, arrows: Blocks];
  readonly #hall: Hall;
  readonly #stretches: readonly Stretch[];
  /** Under traffic control robots never pass on a lane, so it gets no centre line. */
  readonly #hasTwoSides: boolean;

  constructor({ hall, plant }: Site) {
    const { lanes, points, spacing } = hall;
    this.#hall = hall;
    this.#hasTwoSides = !plant.traffic;
    this.#stretches = lanes
      .filter(({ oneWay, from, to }) => oneWay || from < to)
      .map(({ from, to, oneWay }) => {
        const [start, end] = [item(points, from), item(points, to)];
        return { start, end, oneWay, length: metresApart(start, end) / spacing };
      })
      .filter(({ length }) => length > 0);
    const count = this.#stretches.length;
    this.layers = [
      strips(2 * count + MOST_MARKS, spacing),
      discs(points.length, spacing),
      new Blocks(arrowhead(), new MeshBasicMaterial(), count + MOST_MARKS, spacing),
    ];
  }

  lay(spacingInPixels: number, colour: Palette): void {
    const [lanes, joints] = this.layers;
    const width = laneWidthAt(this.#hall, spacingInPixels);
    for (const layer of this.layers) layer.clear();
    const [mark, paint] = [{ width, above: ABOVE.lane }, colour("hall-lane")];
    for (const { start, end } of this.#stretches) lanes.addStrip(start, end, mark, paint);
    for (const end of new Set(this.#stretches.flatMap(({ start, end }) => [start, end])))
      joints.addDisc(end, mark, paint);
    if (this.#hasTwoSides && width * spacingInPixels >= PIXELS_FOR_DASHES) this.#layDashes(width, colour);
    this.#layArrows(Math.max(0.6 * width, ARROW_PIXELS.least / spacingInPixels), spacingInPixels, colour);
  }

  #layDashes(width: number, colour: Palette): void {
    const twoWay = this.#stretches.filter(({ oneWay }) => !oneWay);
    const pitch = Math.max(0.6 * width, lengthOfAll(twoWay) / MOST_MARKS);
    for (const pose of twoWay.flatMap((stretch) => posesAlong(stretch, Math.round(stretch.length / pitch))))
      this.layers[0].add(
        pose,
        { size: [0.3 * width, 0.04 * width, 0.001], at: [0, 0, ABOVE.dash] },
        colour("hall-marking"),
      );
  }

  /** Each one-way lane gets an arrow, unless one that points the same way is close by. */
  #layArrows(size: number, spacingInPixels: number, colour: Palette): void {
    const oneWay = this.#stretches.filter(({ oneWay }) => oneWay);
    const pitch = Math.max(3 * size, ARROW_PIXELS.apart / spacingInPixels, lengthOfAll(oneWay) / MOST_MARKS);
    const cell = 0.6 * pitch * this.#hall.spacing;
    const taken = new Set<string>();
    for (const pose of oneWay.flatMap((stretch) =>
      posesAlong(stretch, Math.max(1, Math.floor(stretch.length / pitch))),
    )) {
      const key = [pose.x / cell, pose.y / cell, Math.cos(pose.heading), Math.sin(pose.heading)].map(Math.round).join();
      if (taken.has(key)) continue;
      taken.add(key);
      this.layers[2].add(pose, { size: [size, size, 0.001], at: [0, 0, ABOVE.arrow] }, colour("hall-arrow"));
    }
  }
}

function lengthOfAll(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, { length }) => sum + length, 0);
}

function posesAlong(stretch: Stretch, count: number): Pose[] {
  return Array.from({ length: count }, (_, mark) => poseOn(stretch, (mark + 0.5) / count));
}

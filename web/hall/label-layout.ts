import type { Point } from "../../src/drawing/plan.ts";

/** In pixels from the canvas's top left corner. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** `urgent` and `flagged` labels always show. A `noted` one is a robot's that says more than its name. */
const RANKS = ["urgent", "flagged", "place", "noted", "robot"] as const;

export interface Wish {
  readonly rank: (typeof RANKS)[number];
  readonly width: number;
  readonly height: number;
  /** The thing that it names, which it stands beside. */
  readonly around: Box;
  /** The direction in which it would rather stand. */
  readonly outward: Point;
}

export interface Room {
  readonly canvas: Box;
  /** Stations and chargers. */
  readonly places: readonly Box[];
  readonly robots: readonly Box[];
  /** The square pixels that labels with nothing to report may take up together. */
  readonly budget: number;
  /** Stations are drawn so large that a robot's name hides little of one. */
  readonly isClose: boolean;
}

const GAP = 2;
/** The last four are above and below too, but shifted to get past a neighbour. */
const SIDES: readonly Point[] = [
  { x: 0, y: -1 },
  { x: 0, y: 1 },
  { x: 1, y: 0 },
  { x: -1, y: 0 },
  ...[-1, 1].flatMap((y) => [0.5, -0.5].map((x) => ({ x, y }))),
];
const MOST_STACKED = 3;

export function overlap(first: Box, second: Box): boolean {
  return (
    first.left < second.right && second.left < first.right && first.top < second.bottom && second.top < first.bottom
  );
}

/**
 * Finds each label a spot beside its thing, the more urgent first, where it covers no label and no station. The names of
 * places take no notice of robots, or they would jump about whenever one passes.
 */
export function layOut<Label extends Wish>(wishes: readonly Label[], room: Room): (Label & { readonly box: Box })[] {
  const shown: (Label & { readonly box: Box })[] = [];
  let budget = room.budget;
  for (const wish of RANKS.flatMap((rank) => wishes.filter((each) => each.rank === rank))) {
    const { rank, width, height, around } = wish;
    const mustShow = rank === "urgent" || rank === "flagged";
    if (!mustShow && width * height > budget) continue;
    const clearOf = (things: readonly Box[]) => (box: Box) =>
      things.every((thing) => thing === around || !overlap(box, thing));
    const isFree = (box: Box) => shown.every((other) => !overlap(box, other.box));
    const spots = spotsFor(wish, room.canvas).filter(isFree);
    const offPlaces = spots.filter(clearOf(room.places));
    let box = rank === "place" ? offPlaces[0] : offPlaces.find(clearOf(room.robots));
    if (rank !== "place" && (mustShow || room.isClose)) box ??= spots.find(clearOf(room.robots)) ?? spots[0];
    if (mustShow || (rank === "noted" && room.isClose)) box ??= stackedAbove(wish, room.canvas).find(isFree);
    if (!box) continue;
    shown.push({ ...wish, box });
    if (!mustShow) budget -= width * height;
  }
  return shown;
}

/** The best first: outward, and rather in line with the thing than shifted. */
function spotsFor({ width, height, around, outward }: Wish, canvas: Box): Box[] {
  const merit = ({ x, y }: Point) => x * outward.x + y * outward.y + (y === 0 ? 0.5 : -0.9 * Math.abs(x));
  const [x, y] = [(around.left + around.right) / 2, (around.top + around.bottom) / 2];
  const [across, down] = [around.right - x + GAP + width / 2, around.bottom - y + GAP + height / 2];
  return SIDES.toSorted((first, second) => merit(second) - merit(first))
    .map((side) => within(canvas, { x: x + side.x * across, y: y + side.y * down }, width, height))
    .filter((box) => !overlap(box, around));
}

function stackedAbove({ width, height, around }: Wish, canvas: Box): Box[] {
  const x = (around.left + around.right) / 2;
  return Array.from({ length: MOST_STACKED + 1 }, (_, row) =>
    within(canvas, { x, y: around.top - GAP - (row + 0.5) * (height + 1) }, width, height),
  );
}

function within(canvas: Box, { x, y }: Point, width: number, height: number): Box {
  const left = Math.round(Math.max(canvas.left, Math.min(canvas.right - width, x - width / 2)));
  const top = Math.round(Math.max(canvas.top, Math.min(canvas.bottom - height, y - height / 2)));
  return { left, top, right: left + width, bottom: top + height };
}

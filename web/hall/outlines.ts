import type { HallPlace } from "../../src/drawing/hall.ts";
import type { Point } from "../../src/drawing/plan.ts";
import type { Site } from "../data/snapshot.ts";
import type { Pose } from "./blocks.ts";
import { alongLane, facingAway, hasBench } from "./building.ts";
import type { Box, Wish } from "./label-layout.ts";
import type { Thing } from "./twin.ts";
import type { Viewer } from "./viewer.ts";

/** How far a thing reaches from its pose, in the hall's spacing. */
export interface Outline {
  readonly behind: number;
  readonly ahead: number;
  readonly aside: number;
  readonly height: number;
}

export interface Fixture {
  readonly thing: Thing;
  readonly pose: Pose;
  readonly outline: Outline;
}

const OUTLINES = {
  bay: { behind: 0.36, ahead: 0.36, aside: 0.36, height: 0 },
  workplace: { behind: 0.36, ahead: 0.82, aside: 0.36, height: 0.36 },
  gantry: { behind: 0.36, ahead: 0.36, aside: 0.8, height: 0.7 },
  charger: { behind: 0.3, ahead: 0.44, aside: 0.24, height: 0.2 },
};
/** Half the side of the least box, since from afar a place is drawn as a dot. */
const LEAST_PIXELS = 4;
const UP = { x: 0, y: -1 };

export function fixturesOf(site: Site, chargers: readonly Pose[]): Fixture[] {
  const { hall } = site;
  const fixture = (kind: Thing["kind"], { id }: HallPlace, pose: Pose, outline: Outline) => ({
    thing: { kind, id },
    pose,
    outline,
  });
  return [
    ...hall.loadingStations.map((place) => fixture("loading station", place, alongLane(hall, place), OUTLINES.gantry)),
    ...hall.stations.map((place) =>
      fixture("station", place, facingAway(hall, place), hasBench(site, place) ? OUTLINES.workplace : OUTLINES.bay),
    ),
    ...hall.chargers.map((place, index) =>
      fixture("charger", place, chargers[index] ?? { ...place, heading: 0 }, OUTLINES.charger),
    ),
  ];
}

/** Where a place is on the canvas, and which way it faces there. Undefined out of sight. */
export function seenFixture(
  viewer: Viewer,
  { pose, outline }: Fixture,
  spacing: number,
): Pick<Wish, "around" | "outward"> | undefined {
  const { behind, ahead, aside, height } = outline;
  const [cos, sin] = [spacing * Math.cos(pose.heading), spacing * Math.sin(pose.heading)];
  const seen = (forward: number, left: number, above = 0) =>
    viewer.onScreen({ x: pose.x + forward * cos - left * sin, y: pose.y + forward * sin + left * cos }, above);
  const [middle, front] = [seen(0, 0), seen(ahead, 0)];
  if (!middle) return undefined;
  const corners = [-aside, aside].flatMap((left) => [
    seen(-behind, left),
    seen(ahead, left),
    seen(ahead, left, height),
  ]);
  const around = boxAround([
    ...corners.filter((corner) => corner !== undefined),
    ...cornersAround(middle, LEAST_PIXELS),
  ]);
  const reach = front ? Math.hypot(front.x - middle.x, front.y - middle.y) : 0;
  return {
    around,
    outward: front && reach > 0 ? { x: (front.x - middle.x) / reach, y: (front.y - middle.y) / reach } : UP,
  };
}

/** `size` is the robot's length in the hall's spacing. Its box is the same whichever way it faces, so its name holds still. */
export function seenRobot(viewer: Viewer, point: Point, size: number): Pick<Wish, "around" | "outward"> | undefined {
  const [foot, top] = [viewer.onScreen(point, 0), viewer.onScreen(point, 0.6 * size)];
  const reach = 0.5 * size * viewer.spacingInPixels;
  return (
    foot && { around: boxAround([...cornersAround(foot, reach), ...cornersAround(top ?? foot, reach)]), outward: UP }
  );
}

function cornersAround({ x, y }: Point, reach: number): Point[] {
  return [-reach, reach].map((offset) => ({ x: x + offset, y: y + offset }));
}

function boxAround(points: readonly Point[]): Box {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  return { left: Math.min(...xs), right: Math.max(...xs), top: Math.min(...ys), bottom: Math.max(...ys) };
}

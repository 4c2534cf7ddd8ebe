import { type Hall, placeNamed, poseAlong, wayBetween } from "../../src/drawing/hall.ts";
import type { Point } from "../../src/drawing/plan.ts";
import type { ProgressView } from "../../src/server/views/progress.ts";
import { item } from "../../src/support/item.ts";
import { cornersBetween, lengthOf } from "./lanes.ts";

/** Up to this share of its last edge a robot is drawn at its learned speed. Then it creeps, and stops short. */
const TRUSTED = 0.88;
const FURTHEST = 0.97;

/** How much of an edge to draw as done, when this share of its expected time has passed. Always less than all. */
export function shareDrawn(elapsed: number): number {
  const room = FURTHEST - TRUSTED;
  return elapsed <= TRUSTED ? Math.max(0, elapsed) : FURTHEST - room * Math.exp((TRUSTED - elapsed) / room);
}

/** The edge that a robot should be on, by its last report and the time since, and how much of that to draw as done. */
function edgeAt({ share, since, seconds }: ProgressView, now: number): [edge: number, share: number] {
  let [edge, elapsed] = [0, Math.max(0, now - since) + share * (seconds[0] ?? 0)];
  for (; edge < seconds.length - 1 && elapsed >= item(seconds, edge); edge++) elapsed -= item(seconds, edge);
  const expected = seconds[edge];
  const timed = expected === undefined ? share : elapsed / Math.max(expected, 1e-6);
  return [edge, edge === seconds.length - 1 ? shareDrawn(timed) : timed];
}

export function edgesDriven(progress: ProgressView, now: number): number {
  const [edge, share] = edgeAt(progress, now);
  return edge + share;
}

/** One drive as a line, which begins where the robot was drawn when it got the drive. */
export class Course {
  readonly drive: string;
  readonly length: number;
  readonly #way: readonly Point[];
  /** The metres along the line of each node. The first may lie before its start. */
  readonly #marks: readonly number[];

  constructor(hall: Hall, { drive, nodes, share, parks, charger }: ProgressView, here: Point, dock: Point) {
    const berth = charger === undefined ? (parks ? dock : undefined) : placeNamed(hall.chargers, charger);
    const edges = nodes.slice(1).map((node, index) => wayBetween(hall, item(nodes, index), node));
    if (berth) edges.at(-1)?.push(berth);
    const first = edges[0] ?? (berth ? [berth] : wayBetween(hall, item(nodes, 0), item(nodes, 0)));
    const behind = share * lengthOf(first);
    const start = poseAlong(first, share);
    const leadIn = [here, ...cornersBetween(hall, here, start), start];
    const ahead = first.filter((_, index) => lengthOf(first.slice(0, index + 1)) > behind);
    const marks = [lengthOf(leadIn) - behind];
    for (const edge of edges) marks.push(item(marks, marks.length - 1) + lengthOf(edge));
    this.drive = drive;
    this.#way = [...leadIn, ...ahead, ...edges.slice(1).flat()];
    this.#marks = marks;
    this.length = lengthOf(this.#way);
  }

  /** The metres that the robot should have come, by its last report and the time since. */
  metresAt(progress: ProgressView, now: number): number {
    const [edge, share] = edgeAt(progress, now);
    const node = Math.max(0, this.#marks.length - progress.nodes.length) + edge;
    const [start = 0, end = start] = this.#marks.slice(node, node + 2);
    return start + (end - start) * share;
  }

  /** Robots keep to the right, so that two can pass on one lane. */
  pointAt(metres: number, spacing: number): Point {
    const { x, y, heading } = poseAlong(this.#way, metres / (this.length || 1));
    const aside = 0.17 * Math.max(0, Math.min(spacing, 2 * metres, 2 * (this.length - metres)));
    return { x: x + aside * Math.sin(heading), y: y - aside * Math.cos(heading) };
  }
}

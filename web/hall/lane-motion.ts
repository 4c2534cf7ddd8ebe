import { type Hall, pointOfNode } from "../../src/drawing/hall.ts";
import { metresApart, type Point } from "../../src/drawing/plan.ts";
import type { ProgressView } from "../../src/server/views/progress.ts";
import { item } from "../../src/support/item.ts";
import type { Robot } from "../data/snapshot.ts";
import { edgesDriven } from "./course.ts";
import { loadOf, type Tick } from "./motion.ts";

/** Real seconds in which a drawn robot makes up most of the way to where it should be. */
const CATCH_UP = 0.2;
const TURNING = 0.07;
/** Of an edge, or of the hall's spacing: nearer than this counts as there. */
const THERE = 0.004;

/** Where one robot is drawn under traffic control: on what it holds, or catching up with that along its route. */
export class LaneMotion {
  x = 0;
  y = 0;
  heading = 0;
  carryingTo: string | undefined;
  /** It has no known place on the lanes, and is not drawn. */
  isAway = true;
  readonly #hall: Hall;
  #progress: ProgressView | undefined;
  #reported: Point | undefined;
  /** Its route, from the node behind where it is drawn. The next three are places on this, counted in edges. */
  #nodes: readonly string[] = [];
  #reached = 0;
  #drawn = 0;
  #goal = 0;

  constructor(hall: Hall) {
    this.#hall = hall;
  }

  /** It is drawn short of where it should be, and so perhaps on what another robot holds by now. */
  get isBehind(): boolean {
    return this.#reported ? metresApart(this, this.#reported) > 0 : this.#drawn < this.#goal;
  }

  /** From where it is drawn to the last node that is released to it. */
  get releasedWay(): Point[] {
    const released = this.#progress?.released ?? 0;
    if (this.isAway || released === 0) return [];
    const from = this.#reported ? this.#reached : Math.floor(this.#drawn);
    const ahead = this.#nodes.slice(from + 1, this.#reached + released + 1).map((id) => pointOfNode(this.#hall, id));
    return [this.#reported ? this.#pointAt(from) : { x: this.x, y: this.y }, ...ahead];
  }

  /** Returns whether the robot looks any different. */
  advance(robot: Robot, { now, realSeconds }: Tick): boolean {
    const { x, y, heading, carryingTo, isAway } = this;
    const { progress, position, isCleared } = robot;
    const ease = (seconds: number) => 1 - Math.exp(-realSeconds / seconds);
    this.carryingTo = loadOf(robot);
    this.isAway = isCleared || !(progress ?? position);
    this.#reported = position;
    if (progress !== this.#progress) this.#follow(progress);
    if (progress) {
      const furthest = this.#reached + (progress.released ?? 0);
      // One that turns out slower than expected stands until its report, and does not back up.
      this.#goal = Math.min(furthest, Math.max(this.#drawn, this.#reached + edgesDriven(progress, now)));
      this.#drawn = Math.min(this.#goal, this.#drawn + (this.#goal - this.#drawn) * ease(CATCH_UP));
    }
    if (position) [this.x, this.y] = [x + (position.x - x) * ease(CATCH_UP), y + (position.y - y) * ease(CATCH_UP)];
    else if (progress) ({ x: this.x, y: this.y } = this.#pointAt(this.#drawn));
    const gap = position ? metresApart(this, position) / this.#hall.spacing : this.#goal - this.#drawn;
    if (isAway || gap < THERE) this.catchUp();

    const facing = this.#facing({ x, y }, isAway) ?? heading;
    const turn = Math.atan2(Math.sin(facing - heading), Math.cos(facing - heading));
    if (Math.abs(turn) > 0.005) this.heading += turn * ease(TURNING);
    const hasMoved = this.x !== x || this.y !== y || this.heading !== heading;
    return hasMoved || this.carryingTo !== carryingTo || this.isAway !== isAway;
  }

  catchUp(): void {
    this.#drawn = this.#goal;
    ({ x: this.x, y: this.y } = this.#reported ?? (this.#progress ? this.#pointAt(this.#goal) : this));
  }

  /** Joins the new route to the old one. If the robot took a way that was never read, it is put in its place. */
  #follow(progress: ProgressView | undefined): void {
    const [known, nodes, behind] = [this.#nodes, progress?.nodes ?? [], Math.floor(this.#drawn)];
    const joint = known.indexOf(nodes[0] ?? "", this.#reached);
    const start = Math.min(behind, joint);
    const joined = [...known.slice(start, joint), ...nodes];
    const fits = joint >= 0 && [behind, Math.ceil(this.#drawn)].every((node) => joined[node - start] === known[node]);
    this.#progress = progress;
    [this.#nodes, this.#reached, this.#drawn] = fits ? [joined, joint - start, this.#drawn - start] : [nodes, 0, 0];
    this.#goal = this.#drawn;
  }

  #facing(before: Point, wasAway: boolean): number | undefined {
    const edge = Math.floor(this.#drawn);
    const [start, end] = this.#reported
      ? [wasAway ? this : before, this]
      : this.#nodes.slice(edge, edge + 2).map((id) => pointOfNode(this.#hall, id));
    const isClear = start && end && metresApart(start, end) > this.#hall.spacing / 300;
    return isClear ? Math.atan2(end.y - start.y, end.x - start.x) : undefined;
  }

  #pointAt(edges: number): Point {
    const nodeAt = (index: number) => pointOfNode(this.#hall, item(this.#nodes, index));
    const [start, end, share] = [nodeAt(Math.floor(edges)), nodeAt(Math.ceil(edges)), edges % 1];
    return { x: start.x + share * (end.x - start.x), y: start.y + share * (end.y - start.y) };
  }
}

/** No two robots hold the same place, so where catching up would draw one into another, it jumps there. */
export function keepApart(motions: readonly LaneMotion[], metres: number): void {
  const present = motions.filter(({ isAway }) => !isAway);
  for (let hasJumped = true; hasJumped; ) {
    hasJumped = false;
    for (const motion of present) {
      const touches = (other: LaneMotion) =>
        other !== motion && Math.abs(other.x - motion.x) < metres && metresApart(other, motion) < metres;
      if (!motion.isBehind || !present.some(touches)) continue;
      motion.catchUp();
      hasJumped = true;
    }
  }
}

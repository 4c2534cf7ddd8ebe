import { type Hall, poseAlong } from "../../src/drawing/hall.ts";
import { metresApart, type Point } from "../../src/drawing/plan.ts";
import { item } from "../../src/support/item.ts";
import type { Robot } from "../data/snapshot.ts";
import { Course } from "./course.ts";
import { cornersBetween } from "./lanes.ts";

/** Real seconds in which a drawn robot makes up most of the way to where it should be. */
const CATCH_UP = 0.14;
const TELEMETRY_CATCH_UP = 0.5;

export interface Tick {
  /** On the plant's clock. */
  readonly now: number;
  readonly plantSeconds: number;
  /** Infinity puts a robot in its place at once. */
  readonly realSeconds: number;
}

/** The station that the load on board is for. */
export function loadOf({ trip }: Robot): string | undefined {
  return trip?.stage === "loaded" || trip?.stage === "arrived" ? trip.station : undefined;
}

/** Where one robot is drawn. The dispatcher does not know a robot's true speed, and so neither does this. */
export class Motion {
  x: number;
  y: number;
  heading: number;
  carryingTo: string | undefined;
  readonly isAway = false;
  readonly #hall: Hall;
  readonly #dock: Point & { readonly heading: number };
  #course: Course | undefined;
  /** How far along the course it is drawn. */
  #metres = 0;
  /** The plant's seconds since its last report that have not brought it forward. */
  #lost: { readonly since?: number; seconds: number } = { seconds: 0 };
  /** From where the robot was drawn to where it last said that it is. */
  #catchingUp: { readonly to: Point; readonly way: readonly Point[]; share: number } | undefined;

  constructor(hall: Hall, robot: number) {
    const dock = item(hall.robots, robot);
    const { x, y } = item(hall.points, dock.point);
    const quarter = Math.PI / 2;
    this.#hall = hall;
    this.#dock = { ...dock, heading: Math.round(Math.atan2(y - dock.y, x - dock.x) / quarter) * quarter };
    ({ x: this.x, y: this.y, heading: this.heading } = this.#dock);
  }

  /** Returns whether the robot looks any different. */
  advance(robot: Robot, tick: Tick): boolean {
    const { x, y, heading, carryingTo } = this;
    this.carryingTo = loadOf(robot);
    if (robot.position) this.#course = undefined;
    const onCourse = robot.position ? undefined : this.#advanceCourse(robot, tick);
    const ease = (seconds: number) => 1 - Math.exp(-tick.realSeconds / seconds);
    if (!robot.position) this.#catchingUp = undefined;
    const goal = robot.position ? this.#towards(robot.position, ease(TELEMETRY_CATCH_UP)) : (onCourse ?? this.#dock);
    const [dx, dy] = [goal.x - x, goal.y - y];
    const isUnderWay = Math.hypot(dx, dy) > this.#hall.spacing / 300;
    if (isUnderWay) {
      const step = robot.position ? 1 : ease(CATCH_UP / 2);
      [this.x, this.y] = [x + dx * step, y + dy * step];
    }
    const facing = isUnderWay ? Math.atan2(dy, dx) : goal === this.#dock ? this.#dock.heading : heading;
    const turn = Math.atan2(Math.sin(facing - heading), Math.cos(facing - heading));
    if (Math.abs(turn) > 0.005) this.heading += turn * ease(CATCH_UP / 2);
    return isUnderWay || this.heading !== heading || this.carryingTo !== carryingTo;
  }

  #towards(to: Point, step: number): Point {
    if (!this.#catchingUp || metresApart(this.#catchingUp.to, to) > 0) {
      const here = { x: this.x, y: this.y };
      this.#catchingUp = { to, way: [here, ...cornersBetween(this.#hall, here, to), to], share: 0 };
    }
    this.#catchingUp.share += (1 - this.#catchingUp.share) * step;
    return poseAlong(this.#catchingUp.way, this.#catchingUp.share);
  }

  #advanceCourse({ progress, state, paused }: Robot, { now, plantSeconds, realSeconds }: Tick): Point | undefined {
    const hall = this.#hall;
    if (progress && progress.drive !== this.#course?.drive) {
      this.#course = new Course(hall, progress, { x: this.x, y: this.y }, this.#dock);
      this.#metres = 0;
    }
    const course = this.#course;
    if (!course) return undefined;

    if (progress?.since !== this.#lost.since) this.#lost = { since: progress?.since, seconds: 0 };
    if (state === "fault" || paused) this.#lost.seconds += plantSeconds;
    else if (progress?.turnsBack) this.#lost.seconds += 2 * plantSeconds;
    // One that has parked is drawn to the end of its last drive first.
    const goal = progress ? course.metresAt(progress, now - this.#lost.seconds) : course.length;
    const gap = progress?.turnsBack ? goal - this.#metres : Math.max(0, goal - this.#metres);
    this.#metres += gap * (1 - Math.exp(-realSeconds / CATCH_UP));
    if (!progress && course.length - this.#metres < hall.spacing / 4) this.#course = undefined;
    return this.#course?.pointAt(this.#metres, hall.spacing);
  }
}

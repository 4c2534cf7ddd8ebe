import { type Hall, poseAlong, type TripWaypoints, waypointsOf } from "../../src/drawing/hall.ts";
import { metresApart, type Point } from "../../src/drawing/plan.ts";
import { item } from "../../src/support/item.ts";
import type { Robot, RunningTrip } from "../data/snapshot.ts";
import { cornersBetween, lengthOf } from "./lanes.ts";

/** Up to this share of a leg a robot is drawn at its learned speed. Then it creeps, and stops short of the end. */
const TRUSTED = 0.88;
const FURTHEST = 0.97;
/** Real seconds in which a drawn robot makes up most of the way to where it should be. */
const CATCH_UP = 0.14;
const TELEMETRY_CATCH_UP = 0.5;

/** How much of a leg to draw as done, when this share of its expected time has passed. Always less than all. */
export function shareDrawn(elapsed: number): number {
  const room = FURTHEST - TRUSTED;
  return elapsed <= TRUSTED ? Math.max(0, elapsed) : FURTHEST - room * Math.exp((TRUSTED - elapsed) / room);
}

/** One trip as a line, and how far along it the robot is drawn. */
class Course {
  trip: RunningTrip;
  way: readonly Point[];
  length: number;
  metres = 0;
  readonly #legs: TripWaypoints;
  readonly toLoading: number;
  readonly toStation: number;
  /** The plant's seconds for which the robot has stood with a fault in this stage. */
  halted = 0;
  #turned: { readonly at: number; readonly metres: number } | undefined;

  constructor(hall: Hall, trip: RunningTrip) {
    this.trip = trip;
    this.#legs = waypointsOf(hall, trip);
    const { approach, out, back } = this.#legs;
    this.way = [...approach, ...out, ...back];
    this.length = lengthOf(this.way);
    this.toLoading = lengthOf(approach);
    this.toStation = this.toLoading + lengthOf(out);
  }

  follow(trip: RunningTrip): void {
    if (trip.stage !== this.trip.stage) this.halted = 0;
    if (trip.stage === "dropped" && this.trip.stage !== "dropped") this.#goHome();
    this.trip = trip;
  }

  /** Where the robot should be, by what has been reported and the time since. */
  goalAt(now: number): number {
    const { stage, since, due, recalled } = this.trip;
    const { toLoading, toStation, length, metres } = this;
    const seconds = Math.max(due - since, 1e-6);
    const between = (start: number, end: number) =>
      Math.max(metres, start + (end - start) * shareDrawn((now - this.halted - since) / seconds));
    if (stage === "loading") return toLoading;
    if (stage === "arrived") return toStation;
    if (stage === "sent") return between(0, toLoading);
    if (stage === "unloaded") return between(toStation, length);
    if (stage === "dropped") return between(0, length);
    if (!recalled) return between(toLoading, toStation);
    this.#turned ??= { at: now - this.halted, metres: between(toLoading, toStation) };
    const retraced = ((now - this.halted - this.#turned.at) / seconds) * (toStation - toLoading);
    return Math.max(toLoading, this.#turned.metres - retraced);
  }

  #goHome(): void {
    const wasApproaching = this.metres < this.toLoading;
    this.way = wasApproaching ? this.#legs.approach.toReversed() : this.#legs.retreat;
    this.length = lengthOf(this.way);
    this.metres = wasApproaching ? this.length - this.metres : 0;
  }
}

export interface Tick {
  /** On the plant's clock. */
  readonly now: number;
  readonly plantSeconds: number;
  /** Infinity puts a robot in its place at once. */
  readonly realSeconds: number;
}

/** Where one robot is drawn. The dispatcher does not know a robot's true speed, and so neither does this. */
export class Motion {
  x: number;
  y: number;
  heading: number;
  /** The station that the load on board is for. */
  carryingTo: string | undefined;
  readonly #hall: Hall;
  readonly #dock: Point & { readonly heading: number };
  #course: Course | undefined;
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
    const onCourse = this.#advanceCourse(robot, tick);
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

  #advanceCourse({ trip, state }: Robot, { now, plantSeconds, realSeconds }: Tick): Point | undefined {
    const hall = this.#hall;
    const isOver = (course: Course) => course.trip.number !== trip?.number;
    const isHome = (course: Course) => realSeconds === Infinity || course.length - course.metres < hall.spacing / 4;
    if (this.#course && isOver(this.#course) && isHome(this.#course)) this.#course = undefined;
    this.#course ??= trip && new Course(hall, trip);
    const course = this.#course;
    this.carryingTo = undefined;
    if (!course) return undefined;

    if (trip && !isOver(course)) course.follow(trip);
    if (state === "fault") course.halted += plantSeconds;
    const gap = (isOver(course) ? course.length : course.goalAt(now)) - course.metres;
    course.metres += gap * (1 - Math.exp(-realSeconds / CATCH_UP));
    const { stage, station } = course.trip;
    if (!isOver(course) && (stage === "loaded" || stage === "arrived")) this.carryingTo = station;

    // Robots keep to the right, so that two can pass on one lane.
    const { x, y, heading } = poseAlong(course.way, course.metres / (course.length || 1));
    const stops = [0, course.toLoading, course.toStation, course.length];
    const aside = 0.17 * Math.min(hall.spacing, ...stops.map((stop) => 2 * Math.abs(course.metres - stop)));
    return { x: x + aside * Math.sin(heading), y: y - aside * Math.cos(heading) };
  }
}

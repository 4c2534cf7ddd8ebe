import type { Link } from "../model/floor/roads.ts";
import { lastVisitOf, type Plan, readyAt, restOf } from "./plan.ts";
import { ROUNDING, type Scene, secondsPerMetreOn, travellerOf } from "./scene.ts";

/** A time for which one robot has a resource. */
export interface Hold {
  readonly robot: number;
  /** -Infinity once it is released, so that nothing can be planned before it. */
  readonly from: number;
  /** Infinity for a robot that rests there. */
  readonly to: number;
  /** The same, but for a resting robot that can make room: when it could be gone. */
  readonly yieldsAt: number;
}

/** Keeps them in the sequence of their starts. */
export function insertHold(holds: Hold[], hold: Hold): void {
  let position = holds.push(hold) - 1;
  for (; position > 0 && (holds[position - 1] as Hold).from > hold.from; position--)
    holds[position] = holds[position - 1] as Hold;
  holds[position] = hold;
}

const NO_HOLDS: readonly Hold[] = [];

/** Every robot's plan, and by resource the holds that follow from them. Changes can be taken back. */
export class Timetable {
  readonly scene: Scene;
  readonly #plans: (Plan | undefined)[];
  readonly #holds: (Hold[] | undefined)[];
  readonly #resters: Int32Array;
  /** By robot, the node for which it is listed there. */
  readonly #rests: (number | undefined)[];
  readonly #replaced: { readonly robot: number; readonly plan: Plan }[] = [];

  constructor(scene: Scene, plans: readonly (Plan | undefined)[]) {
    this.scene = scene;
    this.#plans = [...plans];
    this.#holds = new Array(scene.floor.resourceCount).fill(undefined);
    this.#resters = new Int32Array(scene.floor.resourceCount).fill(-1);
    this.#rests = plans.map(() => undefined);
    for (const [robot, plan] of plans.entries()) if (plan) this.#book(robot, plan);
  }

  get plans(): readonly (Plan | undefined)[] {
    return this.#plans;
  }

  planOf(robot: number): Plan {
    const plan = this.#plans[robot];
    if (!plan) throw new RangeError(`Robot ${robot} has no plan`);
    return plan;
  }

  /** In the sequence of their starts. */
  holdsOn(resource: number): readonly Hold[] {
    return this.#holds[resource] ?? NO_HOLDS;
  }

  /** By resource, the robot that rests there, or did until its plan was cut short; -1 for none. */
  get resters(): ArrayLike<number> {
    return this.#resters;
  }

  /** The robots that rest where this one is planned to pass later. */
  displacedBy(robot: number): number[] {
    const displaced: number[] = [];
    this.#eachHold(robot, this.planOf(robot), (resource, own) => {
      for (const { robot: other, from, to } of this.holdsOn(resource)) {
        const isInTheWay = to === Infinity && other !== robot && own.to > from + ROUNDING && own.from > -Infinity;
        if (isInTheWay && !displaced.includes(other)) displaced.push(other);
      }
    });
    return displaced;
  }

  /** Whether another robot is planned to pass where this one rests. Only a robot that was put there by hand is. */
  restsInTheWay(robot: number): boolean {
    return (this.scene.floor.ofNode[restOf(this.planOf(robot))] as number[]).some(
      (resource) => (this.holdsOn(resource).at(-1)?.robot ?? robot) !== robot,
    );
  }

  set(robot: number, plan: Plan): void {
    this.#replaced.push({ robot, plan: this.planOf(robot) });
    this.#swap(robot, plan);
  }

  /** How many plans have been replaced. */
  mark(): number {
    return this.#replaced.length;
  }

  /** Each robot whose plan has been replaced since a mark, with the plan that it had then. */
  changesSince(mark: number): Map<number, Plan> {
    const before = new Map<number, Plan>();
    for (const { robot, plan } of this.#replaced.slice(mark)) if (!before.has(robot)) before.set(robot, plan);
    return before;
  }

  rewind(mark: number): void {
    for (const [robot, plan] of this.changesSince(mark)) this.#swap(robot, plan);
    this.#replaced.length = mark;
  }

  #swap(robot: number, plan: Plan): void {
    const { ofLane, ofNode } = this.scene.floor;
    for (const { node, lane } of this.planOf(robot).links) {
      for (const resource of ofNode[node] as number[]) this.#unbook(resource, robot);
      if (lane >= 0) for (const resource of ofLane[lane] as number[]) this.#unbook(resource, robot);
    }
    this.#plans[robot] = plan;
    this.#book(robot, plan);
  }

  #unbook(resource: number, robot: number): void {
    const holds = this.#holds[resource];
    if (!holds) return;
    let kept = 0;
    for (const hold of holds) if (hold.robot !== robot) holds[kept++] = hold;
    while (holds.length > kept) holds.pop();
  }

  #book(robot: number, plan: Plan): void {
    this.#eachHold(robot, plan, this.#insert);
    if (plan.isCut) return;
    const { ofNode } = this.scene.floor;
    const before = this.#rests[robot];
    if (before !== undefined) {
      for (const resource of ofNode[before] as number[])
        if (this.#resters[resource] === robot) this.#resters[resource] = -1;
    }
    this.#rests[robot] = restOf(plan);
    for (const resource of ofNode[restOf(plan)] as number[]) this.#resters[resource] = robot;
  }

  readonly #insert = (resource: number, hold: Hold): void => {
    const holds = this.#holds[resource];
    if (holds) insertHold(holds, hold);
    else this.#holds[resource] = [hold];
  };

  /** A robot holds a node from the moment it sets off for it until it has reached the next one. */
  #eachHold(robot: number, plan: Plan, use: (resource: number, hold: Hold) => void): void {
    const { ofLane, ofNode } = this.scene.floor;
    const { links, starts, ends, released } = plan;
    const last = lastVisitOf(plan);
    for (let visit = 0; visit <= last; visit++) {
      const { node, lane } = links[visit] as Link;
      const from = visit <= released ? -Infinity : (starts[visit] as number);
      const to = visit < last ? (ends[visit + 1] as number) : Infinity;
      const hold = visit < last ? { robot, from, to, yieldsAt: to } : this.#lastHold(robot, plan, from);
      for (const resource of ofNode[node] as number[]) use(resource, hold);
      if (visit === 0) continue;
      const end = ends[visit] as number;
      for (const resource of ofLane[lane] as number[]) use(resource, { robot, from, to: end, yieldsAt: end });
    }
  }

  #lastHold(robot: number, plan: Plan, from: number): Hold {
    const traveller = travellerOf(this.scene, robot);
    const leaving =
      (traveller.roads.shortestExit[restOf(plan)] as number) * secondsPerMetreOn(traveller, plan.stops.length);
    const goneAt = readyAt(traveller, plan, lastVisitOf(plan)) + leaving;
    if (plan.isCut) return { robot, from, to: goneAt, yieldsAt: goneAt };
    const makesRoom = traveller.isMovable && traveller.restsAt !== "home" && restOf(plan) !== traveller.charger;
    return { robot, from, to: Infinity, yieldsAt: makesRoom ? goneAt : Infinity };
  }
}

import type { Floor } from "../model/floor/floor.ts";
import { floats, floatsWithRoom } from "../support/arrays.ts";
import { ROUNDING } from "./scene.ts";
import { type Hold, insertHold, type Timetable } from "./timetable.ts";

/** The search's own notes on an interval: one for each goal, and one for the way to rest. */
export const MOST_LEGS = 3;

/**
 * The times for which no other robot holds any resource of a node. They are worked out when a search first comes to the
 * node, and numbered from 0 in each search. One instance serves every search on a floor, so that none allocates.
 */
export class SafeIntervals {
  /** By interval. */
  from = floats(256);
  to = floats(256);
  /** 1 if it is free only once a robot that rests there has made room. */
  displaces = floats(256);
  /** By interval and leg, the best that a way into it has done. */
  best = floats(256 * MOST_LEGS);
  /** By node, its first interval and the one after its last. */
  readonly #first: Int32Array;
  readonly #end: Int32Array;
  readonly #known: number[] = [];
  #count = 0;
  #table: Timetable;
  #robot = 0;
  #mayDisplace = false;

  constructor(table: Timetable) {
    this.#table = table;
    this.#first = new Int32Array(table.scene.floor.ofNode.length).fill(-1);
    this.#end = this.#first.slice();
  }

  beginSearch(table: Timetable, robot: number, mayDisplace: boolean): void {
    for (let node = this.#known.pop(); node !== undefined; node = this.#known.pop()) this.#first[node] = -1;
    this.#count = 0;
    this.#table = table;
    this.#robot = robot;
    this.#mayDisplace = mayDisplace;
  }

  /** A node's intervals are in the sequence of time. */
  firstAt(node: number): number {
    if ((this.#first[node] as number) < 0) this.#workOut(node);
    return this.#first[node] as number;
  }

  /** Only after `firstAt`. */
  endAt(node: number): number {
    return this.#end[node] as number;
  }

  /** The first moment from `start` on at which a lane's own resources are free for long enough. */
  laneFreeFrom(lane: number, start: number, seconds: number): number {
    const resources = this.#table.scene.floor.ofLane[lane] as number[];
    if (resources.length === 0) return start;
    let time = start;
    for (const hold of this.#holdsOn(resources)) {
      if (hold.robot !== this.#robot && hold.from < time + seconds - ROUNDING) time = Math.max(time, this.#endOf(hold));
    }
    return time;
  }

  #workOut(node: number): void {
    const { now, floor } = this.#table.scene;
    const holds = this.#holdsOn(floor.ofNode[node] as number[]);
    if (this.#count + holds.length >= this.from.length) this.#grow(this.#count + holds.length + 1);
    this.#first[node] = this.#count;
    let from = -Infinity;
    let displaces = 0;
    for (const hold of holds) {
      if (hold.robot === this.#robot) continue;
      if (hold.from > from && hold.from > now) this.#add(from, hold.from, displaces);
      from = Math.max(from, this.#endOf(hold));
      if (hold.to === Infinity) displaces = 1;
    }
    if (from < Infinity) this.#add(from, Infinity, displaces);
    this.#end[node] = this.#count;
    this.#known.push(node);
  }

  #add(from: number, to: number, displaces: number): void {
    const interval = this.#count++;
    this.from[interval] = from;
    this.to[interval] = to;
    this.displaces[interval] = displaces;
    for (let leg = 0; leg < MOST_LEGS; leg++) this.best[interval * MOST_LEGS + leg] = Infinity;
  }

  #grow(count: number): void {
    this.from = floatsWithRoom(this.from, count);
    this.to = floatsWithRoom(this.to, count);
    this.displaces = floatsWithRoom(this.displaces, count);
    this.best = floatsWithRoom(this.best, this.from.length * MOST_LEGS);
  }

  #endOf(hold: Hold): number {
    return this.#mayDisplace ? hold.yieldsAt : hold.to;
  }

  #holdsOn(resources: readonly number[]): readonly Hold[] {
    if (resources.length === 1) return this.#table.holdsOn(resources[0] as number);
    const holds: Hold[] = [];
    for (const resource of resources) for (const hold of this.#table.holdsOn(resource)) insertHold(holds, hold);
    return holds;
  }
}

const kept = new WeakMap<Floor, SafeIntervals>();

/** Those of the search before are gone. */
export function safeIntervalsFor(table: Timetable, robot: number, mayDisplace: boolean): SafeIntervals {
  const intervals = kept.get(table.scene.floor) ?? new SafeIntervals(table);
  kept.set(table.scene.floor, intervals);
  intervals.beginSearch(table, robot, mayDisplace);
  return intervals;
}

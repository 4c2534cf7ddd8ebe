import type { Floor } from "../model/floor/floor.ts";
import { ROUNDING } from "./scene.ts";
import type { Hold, Timetable } from "./timetable.ts";

/** A time for which no other robot holds any resource of a node. */
export interface SafeInterval {
  readonly from: number;
  readonly to: number;
  /** It is free only if a robot that rests there makes room. */
  readonly displaces: boolean;
  /** For the search: by leg, the best that a way into this interval has done. */
  readonly best: number[];
}

interface Memo {
  readonly intervals: (SafeInterval[] | undefined)[];
  readonly filled: number[];
}

/** A list as long as the layout is dear to make for each search, so one is kept and wiped. */
const memos = new WeakMap<Floor, Memo>();

/** The gaps that the other robots leave to one. Only the latest made for a floor may be used. */
export class SafeIntervals {
  readonly #table: Timetable;
  readonly #robot: number;
  readonly #mayDisplace: boolean;
  readonly #memo: Memo;

  constructor(table: Timetable, robot: number, mayDisplace: boolean) {
    const { floor } = table.scene;
    this.#table = table;
    this.#robot = robot;
    this.#mayDisplace = mayDisplace;
    this.#memo = memos.get(floor) ?? { intervals: floor.ofNode.map(() => undefined), filled: [] };
    memos.set(floor, this.#memo);
    for (const node of this.#memo.filled.splice(0)) this.#memo.intervals[node] = undefined;
  }

  /** In the sequence of time. */
  at(node: number): readonly SafeInterval[] {
    return this.#memo.intervals[node] ?? this.#workOut(node);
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

  #workOut(node: number): SafeInterval[] {
    const intervals: SafeInterval[] = [];
    const { now, floor } = this.#table.scene;
    let from = -Infinity;
    let displaces = false;
    for (const hold of this.#holdsOn(floor.ofNode[node] as number[])) {
      if (hold.robot === this.#robot) continue;
      if (hold.from > from && hold.from > now) intervals.push({ from, to: hold.from, displaces, best: [] });
      from = Math.max(from, this.#endOf(hold));
      displaces ||= hold.to === Infinity;
    }
    if (from < Infinity) intervals.push({ from, to: Infinity, displaces, best: [] });
    this.#memo.intervals[node] = intervals;
    this.#memo.filled.push(node);
    return intervals;
  }

  #endOf(hold: Hold): number {
    return this.#mayDisplace ? hold.yieldsAt : hold.to;
  }

  #holdsOn(resources: readonly number[]): readonly Hold[] {
    if (resources.length === 1) return this.#table.holdsOn(resources[0] as number);
    const holds = resources.flatMap((resource) => this.#table.holdsOn(resource));
    return holds.sort((first, second) => (first.from === second.from ? 0 : first.from - second.from));
  }
}

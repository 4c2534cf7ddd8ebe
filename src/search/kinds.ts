import { ints } from "../support/arrays.ts";
import type { Tables } from "./tables.ts";

export const NONE = -1;

/**
 * Robots are of one kind when they take the same time for every leg that the tasks need. It does not matter which of
 * them is free when, so a state keeps their times in rising sequence, and a column stands for a rank in the kind.
 */
export class Kinds {
  /** The first column of each kind. */
  readonly firsts: number[] = [];
  /** The next column of the same kind, or NONE. */
  readonly next: Int32Array;
  private readonly tables: Tables;

  constructor(tables: Tables) {
    this.tables = tables;
    this.next = ints(tables.robotCount).fill(NONE);
    const lasts: number[] = [];
    for (let robot = 0; robot < tables.robotCount; robot++) {
      const kind = lasts.findIndex((last) => takeEqualTimes(tables, last, robot));
      if (kind === NONE) {
        this.firsts.push(robot);
        lasts.push(robot);
      } else {
        this.next[lasts[kind] as number] = robot;
        lasts[kind] = robot;
      }
    }
  }

  /** The starting state with each kind in sequence. */
  sortedStart(): Float64Array {
    const state = this.tables.startingState();
    for (let robot = this.tables.robotCount - 1; robot >= 0; robot--) this.resort(state, 0, robot);
    return state;
  }

  /** Restores the sequence after the time in column `robot` has grown. */
  resort(states: Float64Array, row: number, robot: number): void {
    const time = states[row + robot] as number;
    let column = robot;
    for (let next = this.next[column] as number; next !== NONE; next = this.next[column] as number) {
      if ((states[row + next] as number) >= time) break;
      states[row + column] = states[row + next] as number;
      column = next;
    }
    states[row + column] = time;
  }

  /** Turns the first `count` choices from ranks into robots, in place. Equal robots take turns. */
  nameRobots(choices: Int32Array, count: number): void {
    if (this.firsts.length === this.tables.robotCount) return;
    const state = this.tables.startingState();
    const holders = ints(this.tables.robotCount).map((_, column) => column);
    const sink = (from: number) => {
      const robot = holders[from] as number;
      let column = from;
      for (let next = this.next[column] as number; next !== NONE; next = this.next[column] as number) {
        if ((state[holders[next] as number] as number) >= (state[robot] as number)) break;
        holders[column] = holders[next] as number;
        column = next;
      }
      holders[column] = robot;
    };
    for (let column = holders.length - 1; column >= 0; column--) sink(column);
    for (let position = 0; position < count; position++) {
      const column = choices[position] as number;
      const robot = holders[column] as number;
      choices[position] = robot;
      this.tables.advance(state, 0, this.tables.job(position), robot);
      sink(column);
    }
  }
}

function takeEqualTimes({ legs, robotCount }: Tables, first: number, second: number): boolean {
  for (let route = 0; route < legs.length; route += 3 * robotCount) {
    for (let leg = route; leg < route + 3; leg++) {
      if (legs[leg + 3 * first] !== legs[leg + 3 * second]) return false;
    }
  }
  return true;
}

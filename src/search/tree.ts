import { copyRow } from "../support/arrays.ts";
import { type Assignment, completed } from "./assignment.ts";
import { Bounds } from "./bounds.ts";
import { Floors } from "./floors.ts";
import { Kinds, NONE } from "./kinds.ts";
import type { Job, Tables } from "./tables.ts";

const MOST_STRETCH = 4;

/** The tree of assignments for a monotone cost, without the branches that symmetry makes needless. */
export class Tree {
  readonly tables: Tables;
  readonly bounds: Bounds;
  /** The most children that a state can have. */
  readonly branching: number;
  private readonly kinds: Kinds;
  private readonly floors: Floors;

  constructor(tables: Tables) {
    this.tables = tables;
    this.kinds = new Kinds(tables);
    this.bounds = new Bounds(tables, this.kinds);
    this.floors = new Floors(tables, this.bounds);
    this.branching = tables.oneLoadingStation ? this.kinds.firsts.length : tables.robotCount;
  }

  /**
   * The nodes that `work` pays for, counted in numbers handled. It is stretched where that would not take even one
   * state through all the tasks.
   */
  nodesFor(work: number): number {
    const { columns, robotCount, firstStationColumn, jobs } = this.tables;
    const bounding = this.bounds.lookahead * (robotCount + this.kinds.firsts.length);
    const nodes = work / (8 * columns + 4 * robotCount * (firstStationColumn - robotCount) + bounding);
    return Math.max(nodes, Math.min(jobs.length * this.branching, MOST_STRETCH * nodes));
  }

  root(): Float64Array {
    return this.kinds.sortedStart();
  }

  /** Writes the robots worth trying for the job into `choices`, and returns how many they are. */
  listChoices(states: Float64Array, row: number, job: Job, choices: Int32Array): number {
    if (this.tables.oneLoadingStation) return this.listForOneLine(states, row, job, choices);
    const { firsts, next } = this.kinds;
    let count = 0;
    for (let kind = 0; kind < firsts.length; kind++) {
      let robot = firsts[kind] as number;
      choices[count++] = robot;
      for (let other = next[robot] as number; other !== NONE; robot = other, other = next[other] as number) {
        if (states[row + other] !== states[row + robot]) choices[count++] = other;
      }
    }
    return count;
  }

  /**
   * With one loading station, every robot stands idle while the line waits for one. So of each kind only the first
   * free is worth trying, and none is worth a wait in which another could make the whole trip.
   */
  private listForOneLine(states: Float64Array, row: number, job: Job, choices: Int32Array): number {
    const { tables } = this;
    const { firsts } = this.kinds;
    let quickest = 0;
    let readyAgain = Infinity;
    for (let kind = 0; kind < firsts.length; kind++) {
      const robot = firsts[kind] as number;
      const time = tables.deliveredAt(states, row, job, robot) + tables.back(job, robot) + tables.approach(job, robot);
      if (time < readyAgain) {
        quickest = robot;
        readyAgain = time;
      }
    }
    let count = 0;
    for (let kind = 0; kind < firsts.length; kind++) {
      const robot = firsts[kind] as number;
      if (robot === quickest || tables.readyAt(states, row, job, robot) + job.loadTime < readyAgain)
        choices[count++] = robot;
    }
    return count;
  }

  /** Writes the state that follows when the job goes to `robot`. */
  makeChild(parents: Float64Array, parent: number, job: Job, robot: number, children: Float64Array, child: number) {
    const { tables, bounds } = this;
    copyRow(parents, parent, children, child, tables.columns);
    tables.advance(children, child, job, robot);
    this.kinds.resort(children, child, robot);
    this.floors.raise(children, child, job);
    if (bounds.shape === "greatest") {
      const total = child + tables.totalColumn;
      children[total] = Math.max(children[total] as number, bounds.overall);
    }
  }

  /** The assignment that begins with the first `decided` of the choices, and goes on greedily. */
  assignmentOf(choices: Int32Array, decided: number): Assignment {
    this.kinds.nameRobots(choices, decided);
    return completed(this.tables, choices, decided);
  }
}

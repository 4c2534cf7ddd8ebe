import { floats, ints } from "../support/arrays.ts";
import type { AtBest } from "./at-best.ts";
import type { Bounds } from "./bounds.ts";
import type { Job, Tables } from "./tables.ts";

/** A task, as the next one that will use its two places. */
interface Use {
  readonly job: Job;
  readonly atBest: AtBest;
  /** The next after it at the same loading station, and at the same station. */
  readonly nextLoad: Use | undefined;
  readonly nextUnload: Use | undefined;
  /** Of it and the later ones at its loading station: how many they are, and when the first is placed. */
  readonly loadsLeft: number;
  readonly soonestAt: number;
}

/** The model reaches a floor by other sums, which round otherwise. This share keeps the floor below all the same. */
const ROUNDING = 1e-12;

/** Finite, too, so that an endless leg can be taken from it. */
function justBelow(time: number): number {
  return time === Infinity ? Number.MAX_VALUE : time - ROUNDING * Math.abs(time);
}

/**
 * Raises times that are too early to matter. A station that is free before any robot could reach it may as well be
 * free just then. No later trip changes, and states that differed only in their past become comparable.
 */
export class Floors {
  private readonly tables: Tables;
  private readonly uses: readonly Use[];
  /** By column: the first use of the place once `depth` tasks are done. */
  private readonly nextUse: (Use | undefined)[];
  private depth = 0;
  /** The loading stations that are still to be used. */
  private readonly loads: Use[] = [];
  /** By station's column: no robot arrives before `soonest`, nor before `lead` after the column `source` is free. */
  private readonly source: Int32Array;
  private readonly lead: Float64Array;
  private readonly soonest: Float64Array;

  constructor(tables: Tables, bounds: Bounds) {
    const nextUse = new Array<Use | undefined>(tables.columns).fill(undefined);
    const uses: Use[] = [];
    for (let position = tables.jobs.length - 1; position >= 0; position--) {
      const atBest = bounds.atBest[position] as AtBest;
      const { job } = atBest;
      const nextLoad = nextUse[job.loading];
      const loadsLeft = 1 + (nextLoad?.loadsLeft ?? 0);
      const soonestAt = Math.min(job.at, nextLoad?.soonestAt ?? Infinity);
      const use = { job, atBest, nextLoad, nextUnload: nextUse[job.station], loadsLeft, soonestAt };
      nextUse[job.loading] = use;
      nextUse[job.station] = use;
      uses.push(use);
    }
    this.tables = tables;
    this.uses = uses.reverse();
    this.nextUse = nextUse;
    this.source = ints(tables.columns);
    this.lead = floats(tables.columns);
    this.soonest = floats(tables.columns);
  }

  /** For the state that follows `job`. A place that no task will use again gets the time 0. */
  raise(states: Float64Array, row: number, job: Job): void {
    if (job.position + 1 !== this.depth) this.moveTo(job.position + 1);
    const { nextUse, loads } = this;
    if (nextUse[job.loading] === undefined) states[row + job.loading] = 0;
    if (nextUse[job.station] === undefined) states[row + job.station] = 0;
    for (let index = 0; index < loads.length; index++) this.raiseLoadingStation(states, row, loads[index] as Use);
    this.raiseRobots(states, row);
    this.raiseStations(states, row);
  }

  private raiseLoadingStation(states: Float64Array, row: number, { job, atBest }: Use): void {
    const { tables } = this;
    const open = Math.max(states[row + job.loading] as number, atBest.loadStart);
    let ready = Infinity;
    for (let robot = 0; robot < tables.robotCount && ready > open; robot++) {
      ready = Math.min(ready, tables.readyAt(states, row, job, robot));
    }
    states[row + job.loading] = Math.max(open, ready);
  }

  private raiseRobots(states: Float64Array, row: number): void {
    const { tables, loads } = this;
    for (let robot = 0; robot < tables.robotCount; robot++) {
      let floor = Infinity;
      for (let index = 0; index < loads.length; index++) {
        const { job, soonestAt } = loads[index] as Use;
        const open = states[row + job.loading] as number;
        const approach = tables.approach(job, robot);
        const setOff = approach === 0 ? open : Math.max(soonestAt, justBelow(open) - (1 + ROUNDING) * approach);
        floor = Math.min(floor, setOff);
      }
      states[row + robot] = Math.max(states[row + robot] as number, floor);
    }
  }

  private raiseStations(states: Float64Array, row: number): void {
    const { source, lead, soonest } = this;
    const { firstStationColumn, totalColumn } = this.tables;
    for (let column = firstStationColumn; column < totalColumn; column++) {
      const arrived = justBelow(states[row + (source[column] as number)] as number) + (lead[column] as number);
      states[row + column] = Math.max(states[row + column] as number, arrived, soonest[column] as number);
    }
  }

  private moveTo(depth: number): void {
    const { tables, nextUse, loads } = this;
    while (this.depth < depth) {
      const { job, nextLoad, nextUnload } = this.uses[this.depth++] as Use;
      nextUse[job.loading] = nextLoad;
      nextUse[job.station] = nextUnload;
    }
    while (this.depth > depth) {
      const use = this.uses[--this.depth] as Use;
      nextUse[use.job.loading] = use;
      nextUse[use.job.station] = use;
    }
    let count = 0;
    for (let column = tables.robotCount; column < tables.firstStationColumn; column++) {
      const use = nextUse[column];
      if (use) loads[count++] = use;
    }
    if (count < loads.length) loads.length = count;
    for (let column = tables.firstStationColumn; column < tables.totalColumn; column++) {
      const use = nextUse[column];
      if (use) {
        const queued = 1 + (nextUse[use.job.loading] as Use).loadsLeft - use.loadsLeft;
        this.source[column] = use.job.loading;
        this.lead[column] = (1 - ROUNDING) * (queued * use.job.loadTime + use.atBest.out);
        this.soonest[column] = use.atBest.arrived;
      } else {
        this.lead[column] = -Infinity;
        this.soonest[column] = 0;
      }
    }
  }
}

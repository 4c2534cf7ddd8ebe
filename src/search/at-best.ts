import type { Kinds } from "./kinds.ts";
import type { Job, Tables } from "./tables.ts";

/** For one task, over all assignments: the shortest of each leg, and the soonest of each moment. */
export interface AtBest {
  readonly job: Job;
  readonly approach: number;
  readonly out: number;
  readonly back: number;
  loadStart: number;
  arrived: number;
  delivered: number;
}

/** The moments are left for `Bounds` to fill in. */
export function shortestLegs(tables: Tables, { firsts }: Kinds, job: Job): AtBest {
  let approach = Infinity;
  let out = Infinity;
  let back = Infinity;
  for (const robot of firsts) {
    approach = Math.min(approach, tables.approach(job, robot));
    out = Math.min(out, tables.out(job, robot));
    back = Math.min(back, tables.back(job, robot));
  }
  return { job, approach, out, back, loadStart: -Infinity, arrived: -Infinity, delivered: -Infinity };
}

import type { Trace } from "../../study/trace.ts";
import { extent } from "../../support/statistics.ts";

/** More than these cannot be told apart on a page. */
const MOST_ORDERS = 120;

/** Which of a run's orders its Gantt charts show, by their place in the sequence. `end` is not among them. */
export interface Excerpt {
  readonly start: number;
  readonly end: number;
}

/** A short run whole; of a long one, the orders around the start of the first fault. */
export function excerptOf({ trips, faults }: Trace): Excerpt {
  const [firstFault] = extent(faults.map(({ from }) => from));
  const firstAffected = trips.findIndex(({ returned }) => returned > firstFault);
  const start = Math.max(0, Math.min(firstAffected - MOST_ORDERS / 4, trips.length - MOST_ORDERS));
  return { start, end: Math.min(trips.length, start + MOST_ORDERS) };
}

/** From the placing of the excerpt's first order until its last robot is back. */
export function periodOf({ trips }: Trace, { start, end }: Excerpt): [from: number, until: number] {
  const [from, until] = extent(trips.slice(start, end).flatMap(({ at, returned }) => [at, returned]));
  return [from, Math.max(until, from + 1)];
}

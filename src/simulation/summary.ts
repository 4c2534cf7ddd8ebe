import type { Trip } from "../model/trip.ts";

export interface RobotWork {
  readonly robot: string;
  readonly trips: number;
  /** The share of the run, from its first order to its last return, spent between starting to load and being back. */
  readonly utilisation: number;
}

export function timesToDelivery(trips: readonly Trip[]): number[] {
  return trips.map(({ at, delivered }) => delivered - at);
}

export function workOfRobots(robots: readonly string[], trips: readonly Trip[]): RobotWork[] {
  const work = new Map(robots.map((robot) => [robot, { trips: 0, busy: 0 }]));
  let [start, end] = [Infinity, -Infinity];
  for (const { robot, at, loadStart, returned } of trips) {
    const sums = work.get(robot);
    if (sums) work.set(robot, { trips: sums.trips + 1, busy: sums.busy + (returned - loadStart) });
    start = Math.min(start, at);
    end = Math.max(end, returned);
  }
  return [...work].map(([robot, { trips, busy }]) => ({
    robot,
    trips,
    utilisation: end > start ? busy / (end - start) : 0,
  }));
}

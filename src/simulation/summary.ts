import type { AbortedTrip, MeasuredTrip, Trip } from "../model/trip.ts";
import { extent } from "../support/statistics.ts";
import type { SimulationResult } from "./simulate.ts";

export interface RobotWork {
  readonly robot: string;
  /** Those that delivered. */
  readonly trips: number;
  /** The share of the run, from its first order to its last return, in which the robot was not free. */
  readonly utilisation: number;
}

export function timesToDelivery(trips: readonly Trip[]): number[] {
  return trips.map(({ at, delivered }) => delivered - at);
}

/** A time in which a robot was not free. */
export type BusySpell = Pick<AbortedTrip, "robot" | "sent" | "returned">;

/** An old record does not say when its robot was sent. */
export function busySpellOf({ robot, loadStart, sent = loadStart, returned }: MeasuredTrip): BusySpell {
  return { robot, sent, returned };
}

/** By robot, the share of a period that its spells fill. */
export function busyShares(spells: readonly BusySpell[], from: number, until: number): Map<string, number> {
  const seconds = new Map<string, number>();
  for (const { robot, sent, returned } of spells) {
    const within = Math.min(until, returned) - Math.max(from, sent);
    if (within > 0) seconds.set(robot, (seconds.get(robot) ?? 0) + within);
  }
  return new Map([...seconds].map(([robot, busy]) => [robot, Math.min(1, busy / (until - from))]));
}

export function workOfRobots(
  robots: readonly string[],
  { trips, abortedTrips }: Pick<SimulationResult, "trips" | "abortedTrips">,
): RobotWork[] {
  const period = extent(trips.flatMap(({ at, returned }) => [at, returned]));
  const shares = busyShares([...trips.map(busySpellOf), ...abortedTrips], ...period);
  const counts = new Map<string, number>();
  for (const { robot } of trips) counts.set(robot, (counts.get(robot) ?? 0) + 1);
  return robots.map((robot) => ({ robot, trips: counts.get(robot) ?? 0, utilisation: shares.get(robot) ?? 0 }));
}

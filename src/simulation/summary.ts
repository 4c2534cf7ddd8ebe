import { DEFAULT_RESERVE, FULL } from "../model/battery.ts";
import type { Charge } from "../model/battery-status.ts";
import type { Plant } from "../model/plant.ts";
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

/** The same for charging. */
export function chargingShares(
  charges: readonly Pick<Charge, "robot" | "start" | "end">[],
  from: number,
  until: number,
): Map<string, number> {
  const spells = charges.map(({ robot, start, end }) => ({ robot, sent: start, returned: end }));
  return busyShares(spells, from, until);
}

/** From the first order to the last return. */
function periodOfRun(trips: readonly Trip[]) {
  return extent(trips.flatMap(({ at, returned }) => [at, returned]));
}

export function workOfRobots(
  robots: readonly string[],
  { trips, abortedTrips }: Pick<SimulationResult, "trips" | "abortedTrips">,
): RobotWork[] {
  const shares = busyShares([...trips.map(busySpellOf), ...abortedTrips], ...periodOfRun(trips));
  const counts = new Map<string, number>();
  for (const { robot } of trips) counts.set(robot, (counts.get(robot) ?? 0) + 1);
  return robots.map((robot) => ({ robot, trips: counts.get(robot) ?? 0, utilisation: shares.get(robot) ?? 0 }));
}

export interface BatteryUse {
  readonly robot: string;
  /** The share of the run that it spent charging. */
  readonly charging: number;
  /** In percent, rounded down to a tenth, so that a charge below the reserve never reads as the reserve. */
  readonly lowest: number;
  /** A sentence, if it ran flat or was below the reserve. */
  readonly warning: string | undefined;
}

const ROUNDING = 1e-6;

export function reserveOf({ charging }: Plant): number {
  return charging?.reserve ?? DEFAULT_RESERVE;
}

/** One for each robot with a battery. */
export function useOfBatteries(
  plant: Plant,
  { trips, charges, batteries }: Pick<SimulationResult, "trips" | "charges" | "batteries">,
): BatteryUse[] {
  const shares = chargingShares(charges, ...periodOfRun(trips));
  const starts = new Map(plant.robots.map(({ id, battery }) => [id, battery?.charge ?? FULL]));
  return batteries.map(({ robot, lowest }) => ({
    robot,
    charging: shares.get(robot) ?? 0,
    lowest: downToTenth(lowest),
    warning: warningOf(robot, starts.get(robot) ?? FULL, lowest, reserveOf(plant)),
  }));
}

function downToTenth(charge: number): number {
  return Math.floor(10 * (charge + ROUNDING)) / 10;
}

function warningOf(robot: string, start: number, lowest: number, reserve: number): string | undefined {
  if (lowest < ROUNDING) return `${robot} ${start === 0 ? "began" : "ran"} flat`;
  if (lowest + ROUNDING >= reserve) return undefined;
  const below = `below its reserve of ${reserve}%`;
  if (start >= reserve) return `${robot} went ${below}, down to ${downToTenth(lowest)}%`;
  return `${robot} began ${below}, and its lowest was ${downToTenth(lowest)}%`;
}

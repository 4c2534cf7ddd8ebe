/**
 * How long each part of a trip takes, in seconds, by index in the plant's lists. A robot waits at its home, drives
 * empty to the order's loading station, loads, drives out, unloads, and drives home.
 */
export interface Timing {
  /** τL, by loading station. */
  readonly loadTime: readonly number[];
  /** τU, by station. */
  readonly unloadTime: readonly number[];
  readonly robotCount: number;
  /** From the robot's home to a loading station; 0 in the paper, which has only one. */
  approach(robot: number, from: number): number;
  /** τt, loaded. */
  out(robot: number, from: number, station: number): number;
  /** τt, from the station to the robot's home. */
  back(robot: number, station: number): number;
}

/** Equation 16: adds a robot's delay on a route to both legs. No leg gets shorter than nothing. */
export function withDelays(timing: Timing, delayOf: (robot: number, station: number) => number): Timing {
  return {
    ...timing,
    out: (robot, from, station) => Math.max(0, timing.out(robot, from, station) + delayOf(robot, station)),
    back: (robot, station) => Math.max(0, timing.back(robot, station) + delayOf(robot, station)),
  };
}

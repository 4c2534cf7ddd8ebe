import type { MeasuredTrip } from "../../model/trip.ts";

export interface SampleLeg {
  readonly nominal: number;
  readonly measured: number;
  /** The logarithm of measured over nominal, less what has been explained so far. */
  residual: number;
  /** One over the variance of the residual. */
  precision: number;
}

/** What one trip says about speed. Its empty drive to the pick is a sample of its own. */
export interface Sample {
  readonly trip: MeasuredTrip;
  readonly legs: readonly SampleLeg[];
  /** That drive may begin anywhere, so it tells of the robot and of no route. */
  readonly isApproach: boolean;
}

export function tripsOf(samples: readonly Sample[]): Set<MeasuredTrip> {
  return new Set(samples.map(({ trip }) => trip));
}

import type { StepKind } from "./mission.ts";

/** The driving between two reports of a robot, with no waiting in it. As a rule that is one edge. */
export interface TimedPass {
  readonly nodes: readonly string[];
  /** The metres of the first edge that lay behind the robot at the start. */
  readonly offset?: number | undefined;
  /** The seconds that the plant file allowed for it. */
  readonly nominal: number;
  readonly measured: number;
  /** At how many of its two ends the robot stood. */
  readonly halts: number;
}

/** What was measured of one drive. Unlike a trip, it tells the lanes apart, and loading from queueing. */
export interface TimedDrive {
  readonly robot: string;
  readonly step: StepKind;
  readonly order?: string | undefined;
  /** On the way to a station and on the way home from it, that station. */
  readonly station?: string | undefined;
  /** On those two ways, when the trip began loading. */
  readonly loadStart?: number | undefined;
  readonly start: number;
  readonly end: number;
  /** Those whose start was not seen, or that were disturbed, are missing. */
  readonly passes: readonly TimedPass[];
  /** The pick or the drop at its end. */
  readonly handling?: { readonly place: string; readonly nominal: number; readonly measured: number } | undefined;
}

/** A diagnosis is of the present, so it looks at no more than the latest drives, and the latest passes among them. */
export const MOST_DRIVES_KEPT = 15_000;
const MOST_PASSES_KEPT = 100_000;

/** Both lists are oldest first. */
export function latestDrives(drives: readonly TimedDrive[]): readonly TimedDrive[] {
  let passes = 0;
  const lastTooOld = drives.findLastIndex((drive, index) => {
    passes += drive.passes.length;
    return passes > MOST_PASSES_KEPT || drives.length - index > MOST_DRIVES_KEPT;
  });
  return drives.slice(lastTooOld + 1);
}

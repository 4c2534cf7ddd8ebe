import { BTreeEx } from "sorted-btree/extended/index.js";
import { quantile } from "../support/statistics.ts";
import { TIMING_ERROR_SECONDS } from "./speeds.ts";

// A lane takes its nominal time, times the pace of the robot, times the lane's factor. Each is the median of its latest
// passes with the other divided out. So a robot that stops or slows accuses no lane, and a slow lane no robot.

/** Three slow passes of the last five make a lane slow. */
const LANE_PASSES = 5;
const PACE_PASSES = 3;
/** Less than this is noise. */
const LEAST_SLOW = 1.25;
/** A slow lane is avoided, so nobody would see its repair. Its excess halves in this many typical trips unseen. */
const TRIPS_TO_HALVE = 30;

export interface LaneRecord {
  /** Of the latest passes, oldest first: how many times longer than the robot's pace explains. */
  readonly ratios: readonly number[];
  readonly factor: number;
  readonly seenAt: number;
}

/** By lane. One whose latest passes were all ordinary has no record. Never written to. */
export type LaneRecords = BTreeEx<number, LaneRecord>;

export function laneRecordsOf(entries: [number, LaneRecord][] = []): LaneRecords {
  return new BTreeEx(entries);
}

/** One edge driven, with no waiting in it. */
export interface Pass {
  readonly nominal: number;
  readonly measured: number;
  readonly at: number;
}

/** `pace` is how many times its nominal time the robot takes on an ordinary lane. */
export function afterPass(
  record: LaneRecord | undefined,
  { nominal, measured, at }: Pass,
  pace: number,
): LaneRecord | undefined {
  const ratio = Math.max(1, (measured - TIMING_ERROR_SECONDS) / (nominal * pace));
  const isSlow = (each: number) => each >= LEAST_SLOW;
  if (!record && !isSlow(ratio)) return undefined;
  const latest = isSlow(ratio) ? measured / (nominal * pace) : 1;
  const ratios = [...(record?.ratios ?? new Array<number>(LANE_PASSES).fill(1)).slice(1), latest];
  return ratios.some(isSlow) ? { ratios, factor: quantile(ratios, 0.5), seenAt: at } : undefined;
}

export function laneFactorAt({ factor, seenAt }: LaneRecord, now: number, typicalTrip: number): number {
  const faded = 1 + (factor - 1) * 0.5 ** ((now - seenAt) / (TRIPS_TO_HALVE * typicalTrip));
  return faded < LEAST_SLOW ? 1 : faded;
}

/** A robot's latest passes, each as a multiple of what its lane should take. */
export function withPass(paces: readonly number[], pace: number): number[] {
  return [...paces.slice(1 - PACE_PASSES), pace];
}

/** Until a robot has made enough passes, what its trips have shown fills in. */
export function recentPace(paces: readonly number[], learned: number): number {
  const [first = learned, second = learned, third = learned] = paces;
  return Math.max(Math.min(first, second), Math.min(Math.max(first, second), third));
}

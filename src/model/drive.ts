import type { StepKind } from "./mission.ts";
import type { Route } from "./ways/ways.ts";

/**
 * All that a fleet is told for one step: where to drive, how far it may go so far, and what to do at the end. It is
 * stored before it is sent, and may be sent any number of times. Places on the route are indices of its nodes.
 */
export interface Drive {
  /** Never used twice, even by a dispatcher with other data. */
  readonly id: string;
  /** Counts the robot's drives, so that a late command for an earlier one is known for that. */
  readonly number: number;
  readonly step: StepKind;
  /** Where it picks or drops. */
  readonly place: string | undefined;
  /** Absent for a robot that parks without a mission. */
  readonly mission: number | undefined;
  readonly order: string | undefined;
  readonly route: Route;
  /** The last node that the robot may drive to; -1 while it has not been told of the drive. Never taken back. */
  readonly released: number;
  /** Whether it may pick or drop once it is at the end. */
  readonly mayAct: boolean;
  /** Counts the releases after the first. */
  readonly revision: number;
  /** `released` as of the revision before. */
  readonly joint: number;
  /** The robot is to stop where it is, and give the drive up. */
  readonly isHalted: boolean;

  /** The last node that it has reported; -1 until it has taken the drive. */
  readonly reached: number;
  readonly reachedAt: number;
  /** The latest revision that it has confirmed; -1 for none. */
  readonly confirmed: number;
  /** Its pick or drop has ended, well or badly. */
  readonly hasActed: boolean;
}

export function endOf({ route }: Drive): number {
  return route.edges.length;
}

export function isFullyReleased(drive: Drive): boolean {
  return drive.released === endOf(drive);
}

export function isAtEnd(drive: Drive): boolean {
  return drive.reached === endOf(drive);
}

/** From the last node that the robot has reported to the last that is released. */
export function heldNodesOf({ route, reached, released }: Drive): string[] {
  return route.nodes.slice(Math.max(0, reached), released + 1);
}

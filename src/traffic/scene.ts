import type { Floor } from "../model/floor/floor.ts";
import type { Link, Roads } from "../model/floor/roads.ts";

// The planner's inner loops index lists with `as`: the indices are its own, and a check of each costs a tenth of a run.

/** Times that differ by less are the same. */
export const ROUNDING = 1e-6;
/** Even an edge of no length takes time, so that each move is planned strictly after those that it waits for. */
const SHORTEST_MOVE = 1e-3;
/** What has no end in sight is forecast this many seconds ahead. Unlike infinity, that keeps the passing order. */
export const INDEFINITE = 1e8;

/** A pick or a drop that a robot has yet to make. */
export interface Goal {
  /** The same for as long as it is the same work. */
  readonly key: number;
  readonly node: number;
  readonly seconds: number;
  readonly earliest: number;
}

/** A robot as the planner sees it at one moment. */
export interface Traveller {
  /** Its index in the plant. */
  readonly robot: number;
  readonly roads: Roads;
  readonly home: number;
  readonly goals: readonly Goal[];
  /** 1 if its first goal is released to it already, and otherwise 0. */
  readonly goalsReleased: number;
  /** When it should reach its next node, if a move is released to it. */
  readonly nextNodeAt: number;
  /** It takes no further release before this time. */
  readonly readyAt: number;
  /** Up to its first goal. */
  readonly presentSecondsPerMetre: number;
  readonly laterSecondsPerMetre: number;
  /** What a second's delay of its last goal costs. */
  readonly weight: number;
  /** Where it should end up after its goals. `anywhere` is for one that is cut off from its home. */
  readonly restsAt: "home" | "charger" | "waiting-place" | "anywhere";
  /** The node of the charger at which it rests. */
  readonly charger?: number | undefined;
  /** It is not moved nearer to the likely orders. */
  readonly staysPut?: boolean | undefined;
  /** It has to charge. Once it has a route to its charger it keeps that, and those that it is in the way of wait. */
  readonly mustCharge?: boolean | undefined;
  /** False for one that cannot drive, whose plan stays as it is. */
  readonly isMovable: boolean;
  /** It may be given the next order. */
  readonly isAvailable: boolean;
}

/** All that one round of planning goes by. */
export interface Scene {
  readonly now: number;
  readonly floor: Floor;
  /** By robot. Absent for one that is not on the lanes. */
  readonly travellers: readonly (Traveller | undefined)[];
  /** By lane, how many times its nominal time it takes. Infinity while it is closed. */
  readonly laneFactors: Float64Array;
  /** By resource, the robot whose home holds it; -1 for none. */
  readonly homeOwners: Int32Array;
  /** What a second of driving after the last goal costs, where a second's delay of that goal costs 1. */
  readonly restWeight: number;
  isWaitingPlace(roads: Roads, node: number): boolean;
}

export function travellerOf({ travellers }: Scene, robot: number): Traveller {
  const traveller = travellers[robot];
  if (!traveller) throw new RangeError(`Robot ${robot} is not on the lanes`);
  return traveller;
}

/** `leg` counts the goals that lie behind the robot by then. */
export function secondsPerMetreOn(traveller: Traveller, leg: number): number {
  return leg === 0 ? traveller.presentSecondsPerMetre : traveller.laterSecondsPerMetre;
}

export function secondsFor({ metres }: Link, secondsPerMetre: number, laneFactor: number): number {
  return Math.max(SHORTEST_MOVE, metres * secondsPerMetre) * laneFactor;
}

export function afterWork({ earliest, seconds }: Goal, arrival: number): number {
  return Math.max(arrival, earliest) + seconds;
}

export function isIndefinite({ now }: Pick<Scene, "now">, time: number): boolean {
  return time > now + INDEFINITE / 2;
}

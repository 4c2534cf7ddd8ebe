import type { Holding, Wish } from "./rule.ts";

export interface Blocker {
  readonly robot: string;
  readonly station: string;
}

/** Who holds which station and who wants one, at one moment. Both are by robot. */
export class Reservations {
  readonly holdings = new Map<string, Holding>();
  readonly wishes = new Map<string, Wish>();

  /** Those who hold any of these stations. */
  blockersOf(robot: string, stations: readonly string[]): Blocker[] {
    const own = this.holdings.get(robot);
    const wanted = stations.filter((station) => !own?.released.includes(station));
    const blockers: Blocker[] = [];
    for (const [other, { released, standsOn }] of this.holdings) {
      // Two that stand on one node must be able to leave it, one after the other.
      const station = wanted.find((each) => released.includes(each) || (each === standsOn && each !== own?.standsOn));
      if (other !== robot && station !== undefined) blockers.push({ robot: other, station });
    }
    return blockers;
  }

  /** Whether a robot stands and waits for another, itself or through a chain of those that stand and wait. */
  waitsFor(robot: string, target: string, seen = new Set<string>()): boolean {
    const wish = this.wishes.get(robot);
    if (seen.has(robot) || !wish?.isStanding) return false;
    seen.add(robot);
    return this.blockersOf(robot, wish.stations).some(
      (next) => next.robot === target || this.waitsFor(next.robot, target, seen),
    );
  }
}

/** The nodes of stations that one vehicle keeps from the others. */
export interface Holding {
  /** It may drive to them at any time, heard or not. */
  readonly released: readonly string[];
  /** It stands there without an order. */
  readonly standsOn: string | undefined;
}

export interface Blocker {
  readonly robot: string;
  readonly node: string;
}

export const NOTHING: Holding = { released: [], standsOn: undefined };

/** Who holds which station, and who waits for one. */
export class StationBook {
  readonly #holdings = new Map<string, Holding>();
  /** In the sequence of asking. */
  readonly #requests = new Map<string, { readonly nodes: readonly string[]; readonly isStanding: boolean }>();
  readonly #onDeadlock: (robot: string, blocker: Blocker) => void;
  #hasFreed = false;

  constructor(onDeadlock: (robot: string, blocker: Blocker) => void) {
    this.#onDeadlock = onDeadlock;
  }

  hold(robot: string, holding: Holding): void {
    const { released, standsOn } = this.#holdings.get(robot) ?? NOTHING;
    this.#hasFreed ||= standsOn !== holding.standsOn || released.some((node) => !holding.released.includes(node));
    if (holding.released.length > 0 || holding.standsOn !== undefined) this.#holdings.set(robot, holding);
    else this.#holdings.delete(robot);
  }

  /**
   * Gives all the nodes, or none and a vehicle that is in the way. Vehicles that stand on stations and wait for one
   * another's would do so for ever, so the one that closes such a ring is let through.
   */
  request(robot: string, nodes: readonly string[], isStanding: boolean): Blocker | undefined {
    this.#requests.set(robot, { nodes, isStanding });
    const blockers = this.#blockersOf(robot);
    const [first] = blockers;
    if (first) {
      const outsider = blockers.find((blocker) => !isStanding || !this.#waitsFor(blocker.robot, robot, new Set()));
      if (outsider) return outsider;
      this.#onDeadlock(robot, first);
    }
    this.withdraw(robot);
    return undefined;
  }

  withdraw(robot: string): void {
    this.#requests.delete(robot);
  }

  isWanted(node: string): boolean {
    return [...this.#requests.values()].some(({ nodes }) => nodes.includes(node));
  }

  /** Those who should ask again because a station has come free, the longest waiting first. */
  takeTurns(): string[] {
    const waiting = this.#hasFreed ? [...this.#requests.keys()] : [];
    this.#hasFreed = false;
    return waiting;
  }

  #blockersOf(robot: string): Blocker[] {
    const own = this.#holdings.get(robot) ?? NOTHING;
    const wanted = this.#requests.get(robot)?.nodes.filter((node) => !own.released.includes(node)) ?? [];
    const blockers: Blocker[] = [];
    for (const [other, { released, standsOn }] of this.#holdings) {
      // Two that stand on one node must be able to leave it, one after the other.
      const node = wanted.find((id) => released.includes(id) || (id === standsOn && id !== own.standsOn));
      if (other !== robot && node !== undefined) blockers.push({ robot: other, node });
    }
    return blockers;
  }

  #waitsFor(robot: string, target: string, seen: Set<string>): boolean {
    if (seen.has(robot) || !this.#requests.get(robot)?.isStanding) return false;
    seen.add(robot);
    return this.#blockersOf(robot).some((next) => next.robot === target || this.#waitsFor(next.robot, target, seen));
  }
}

/** Whole-second stamps and the network's jitter stay within this. */
const TOLERANCE_MS = 1000;
const LEAST_GAP_MS = 3000;

/**
 * Tells a replay from a clock that was set back, since both bring stamps that are older than the last. A replay comes
 * in a burst, while live events arrive as far apart as their stamps are.
 */
export class ClockWatch {
  #outdated: { readonly stamp: number; readonly heardAt: number }[] = [];

  /** Takes the stamp of an outdated event, and our own monotonic time. */
  wasSetBack(stamp: number, heardAt: number): boolean {
    const keepsPace = this.#outdated.some(
      (earlier) =>
        stamp - earlier.stamp >= LEAST_GAP_MS &&
        Math.abs(stamp - earlier.stamp - (heardAt - earlier.heardAt)) < TOLERANCE_MS,
    );
    const [first] = this.#outdated;
    const latest = { stamp, heardAt };
    this.#outdated = keepsPace ? [] : [first ?? latest, latest];
    return keepsPace;
  }

  /** A press with a later stamp shows that the clock runs on. */
  reset(): void {
    this.#outdated = [];
  }
}

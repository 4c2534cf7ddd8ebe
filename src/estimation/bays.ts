const ROUNDING = 1e-9;

/** When loading stations, or stations, are booked. A new booking takes the first gap that is long enough. */
export class Bays {
  readonly #durations: readonly number[];
  /** For each bay, the starts of its bookings. */
  readonly #starts: number[][];
  /** The same lists, once for each booking in the sequence in which they were made. */
  readonly #log: number[][] = [];

  constructor(durations: readonly number[]) {
    this.#durations = durations;
    this.#starts = durations.map(() => []);
  }

  get bookings(): number {
    return this.#log.length;
  }

  /** Returns the start that it got. */
  book(bay: number, earliest: number): number {
    const starts = this.#starts[bay] ?? [];
    const reach = (this.#durations[bay] ?? 0) - ROUNDING;
    let start = earliest;
    for (let hasMoved = true; hasMoved; ) {
      hasMoved = false;
      for (const taken of starts) {
        if (Math.abs(taken - start) >= reach) continue;
        const end = taken + reach + ROUNDING;
        hasMoved ||= end > start;
        start = Math.max(start, end);
      }
    }
    starts.push(start);
    this.#log.push(starts);
    return start;
  }

  /** Takes back the latest bookings, until this many are left. */
  undoTo(bookings: number): void {
    while (this.#log.length > bookings) this.#log.pop()?.pop();
  }
}

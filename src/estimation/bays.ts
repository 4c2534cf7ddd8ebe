const ROUNDING = 1e-9;

/** When each place is busy with a robot. A new booking takes the first gap that is long enough. */
export class Bays {
  /** For each place, the start and the end of each booking, in the sequence of time. */
  readonly #times: (number[] | undefined)[];
  /** For each booking in the sequence in which they were made, its place's list and its position there. */
  readonly #lists: number[][] = [];
  readonly #positions: number[] = [];

  constructor(places: number) {
    this.#times = new Array(places).fill(undefined);
  }

  get bookings(): number {
    return this.#lists.length;
  }

  /** Returns the start that it got. */
  book(place: number, earliest: number, seconds: number): number {
    const times = this.#times[place] ?? [];
    if (place < this.#times.length) this.#times[place] = times;
    let [start, position] = [earliest, 0];
    while (position < times.length && start + seconds > (times[position] ?? 0) + ROUNDING) {
      start = Math.max(start, times[position + 1] ?? 0);
      position += 2;
    }
    // By hand, since planning spends most of its time here and `splice` is slow.
    times.push(0, 0);
    for (let index = times.length - 1; index > position + 1; index--) times[index] = times[index - 2] ?? 0;
    times[position] = start;
    times[position + 1] = start + seconds;
    this.#lists.push(times);
    this.#positions.push(position);
    return start;
  }

  /** Takes back the latest bookings, until this many are left. */
  undoTo(bookings: number): void {
    while (this.#lists.length > bookings) {
      const times = this.#lists.pop() ?? [];
      for (let index = this.#positions.pop() ?? 0; index < times.length - 2; index++)
        times[index] = times[index + 2] ?? 0;
      times.pop();
      times.pop();
    }
  }
}

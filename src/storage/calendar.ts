import { timeOfDate } from "../model/order.ts";

/** At this time of the plant it was this date, and from then on the plant's clock ran at this scale. */
export interface ClockMark {
  readonly plantTime: number;
  readonly unixMs: number;
  readonly timeScale: number;
}

/** Turns the plant's seconds into dates. Its clock stands still while no server runs, so each start adds a mark. */
export class Calendar {
  #marks: readonly ClockMark[];

  /** The marks are in the sequence of their times. */
  constructor(marks: readonly ClockMark[]) {
    this.#marks = marks;
  }

  add(mark: ClockMark): void {
    this.#marks = [...this.#marks.filter(({ plantTime }) => plantTime < mark.plantTime), mark];
  }

  /** For a date in the server's present run, or after it. One from before the plant's clock began is 0. */
  timeOf(unixMs: number): number {
    const { plantTime = 0, unixMs: marked = unixMs, timeScale = 1 } = this.#marks.at(-1) ?? {};
    return timeOfDate({ now: plantTime, unixMs: marked, timeScale }, unixMs);
  }

  /** The time at which a server took over still belongs to the one before. */
  dateOf(time: number): Date {
    const mark = this.#marks.findLast(({ plantTime }) => plantTime < time || plantTime === 0);
    return new Date(mark ? mark.unixMs + ((time - mark.plantTime) * 1000) / mark.timeScale : 0);
  }
}

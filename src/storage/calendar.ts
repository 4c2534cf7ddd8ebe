import { timeOfDate } from "../model/order.ts";

/** At this time of the plant it was this date, and from then on the plant's clock ran at this scale. */
export interface ClockMark {
  readonly plantTime: number;
  readonly unixMs: number;
  readonly timeScale: number;
}

/** A time earlier than all that has happened in a plant. */
export const BEFORE_THE_START = -1;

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

  /** For any date. One at which no server ran has the time at which the clock stood. */
  timeAt(unixMs: number): number {
    const run = this.#marks.findLastIndex((mark) => mark.unixMs <= unixMs);
    const [mark, next] = [this.#marks[run], this.#marks[run + 1]];
    if (!mark) return BEFORE_THE_START;
    return Math.min(timeOfDate({ ...mark, now: mark.plantTime }, unixMs), next?.plantTime ?? Infinity);
  }

  /** The time at which a server took over still belongs to the one before. */
  dateOf(time: number): Date {
    const mark = this.#marks.findLast(({ plantTime }) => plantTime < time || plantTime === 0);
    return new Date(mark ? mark.unixMs + ((time - mark.plantTime) * 1000) / mark.timeScale : 0);
  }
}

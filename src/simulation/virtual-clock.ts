import TinyQueue from "tinyqueue";
import type { Clock, Timer } from "../dispatch/loop.ts";

class Appointment implements Timer {
  readonly at: number;
  readonly sequence: number;
  action: (() => void) | undefined;

  constructor(at: number, sequence: number, action: () => void) {
    this.at = at;
    this.sequence = sequence;
    this.action = action;
  }

  cancel(): void {
    this.action = undefined;
  }
}

/** Time that passes only when it is told to, from one scheduled action to the next. */
export class VirtualClock implements Clock {
  #now: number;
  #scheduled = 0;
  readonly #agenda = new TinyQueue<Appointment>(
    [],
    (first, second) => first.at - second.at || first.sequence - second.sequence,
  );

  constructor(now = 0) {
    this.#now = now;
  }

  get now(): number {
    return this.#now;
  }

  /** Infinity when nothing is scheduled. */
  get nextAt(): number {
    while (this.#agenda.length > 0 && !this.#agenda.peek()?.action) this.#agenda.pop();
    return this.#agenda.peek()?.at ?? Infinity;
  }

  schedule(at: number, action: () => void): Timer {
    const appointment = new Appointment(Math.max(at, this.#now), this.#scheduled++, action);
    this.#agenda.push(appointment);
    return appointment;
  }

  /** Runs the next action if it is due by `limit`. Otherwise it returns false, and the time is then a finite `limit`. */
  runNext(limit = Infinity): boolean {
    const at = this.nextAt;
    if (at > limit || at === Infinity) {
      if (limit < Infinity) this.#now = Math.max(this.#now, limit);
      return false;
    }
    this.#now = at;
    this.#agenda.pop()?.action?.();
    return true;
  }
}

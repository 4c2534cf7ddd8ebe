import type { Term } from "../../storage/leadership.ts";
import type { LeaseTimes } from "./terms.ts";

/** Of the short lease. The rest allows for clocks that run at different speeds. */
const SENDING_SHARE = 0.85;

/** A moment on both of this machine's clocks: the monotonic one stands still during a suspend, and the other can be set back. */
export interface Moment {
  readonly monotonicMs: number;
  readonly unixMs: number;
}

export function present(): Moment {
  return { monotonicMs: performance.now(), unixMs: Date.now() };
}

/** The leader's own reckoning of its lease. It counts from before it asked, so it runs out before the database's does. */
export class OwnLease implements Term {
  readonly number: number;
  readonly sharedId: string;
  readonly lost: Promise<string>;
  readonly #times: LeaseTimes;
  #askedAt: Moment;
  #isOver = false;
  #announceLoss: (reason: string) => void = () => {};

  constructor(number: number, sharedId: string, times: LeaseTimes, askedAt: Moment) {
    this.number = number;
    this.sharedId = sharedId;
    this.#times = times;
    this.#askedAt = askedAt;
    this.lost = new Promise((resolve) => {
      this.#announceLoss = resolve;
    });
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  get ageMs(): number {
    return Math.max(performance.now() - this.#askedAt.monotonicMs, Date.now() - this.#askedAt.unixMs);
  }

  maySend(): boolean {
    return !this.#isOver && this.ageMs < SENDING_SHARE * this.#times.shortLeaseMs;
  }

  hasRunOut(hasSession: boolean): boolean {
    return this.ageMs >= (hasSession ? this.#times.leaseMs : this.#times.shortLeaseMs);
  }

  noteRenewal(askedAt: Moment): void {
    this.#askedAt = askedAt;
  }

  lose(reason: string): void {
    this.#isOver = true;
    this.#announceLoss(reason);
  }

  /** For a server that stops of its own accord. */
  giveUp(): void {
    this.#isOver = true;
  }
}

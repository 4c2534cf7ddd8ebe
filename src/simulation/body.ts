import type { Clock, Timer } from "../dispatch/loop.ts";

interface Activity {
  readonly seconds: number;
  readonly finish: () => void;
  /** Seconds of it that were done before `running` began. */
  done: number;
  running: { readonly since: number; readonly timer: Timer } | undefined;
}

/** A simulated robot's body. It does one thing at a time, and time stands still for it while it is halted. */
export class Body {
  readonly #clock: Clock;
  #activity: Activity | undefined;
  #halted = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get halted(): boolean {
    return this.#halted;
  }

  set halted(halted: boolean) {
    this.#halted = halted;
    if (halted) this.#pause();
    else this.#proceed();
  }

  work(seconds: number, finish: () => void, alreadyDone = 0): void {
    this.#activity = { seconds, finish, done: Math.min(alreadyDone, seconds), running: undefined };
    this.#proceed();
  }

  /** Gives up the present activity, and returns the seconds spent on it. */
  abandon(): number {
    this.#pause();
    const spent = this.#activity?.done ?? 0;
    this.#activity = undefined;
    return spent;
  }

  #pause(): void {
    const activity = this.#activity;
    if (!activity?.running) return;
    activity.running.timer.cancel();
    activity.done += this.#clock.now - activity.running.since;
    activity.running = undefined;
  }

  #proceed(): void {
    const activity = this.#activity;
    if (!activity || activity.running || this.#halted) return;
    const { now } = this.#clock;
    const timer = this.#clock.schedule(now + (activity.seconds - activity.done), () => {
      this.#activity = undefined;
      activity.finish();
    });
    activity.running = { since: now, timer };
  }
}

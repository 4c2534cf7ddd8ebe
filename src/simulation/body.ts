import type { Clock, Timer } from "../dispatch/loop.ts";

/** The way that a body is on. It is asked again at every node, so it may grow meanwhile. */
export interface Course {
  /** The seconds of the next edge; undefined where the body must stop. */
  nextEdge(): number | undefined;
  reachNode(): void;
}

interface Activity {
  readonly seconds: number;
  readonly finish: () => void;
  /** Seconds of it that were done before `running` began. */
  done: number;
  running: { readonly since: number; readonly timer: Timer } | undefined;
}

/**
 * What moves in every simulation and stand-in: it drives from node to node, or works, one thing at a time. Time stands
 * still for it while it is halted.
 */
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

  get isBusy(): boolean {
    return this.#activity !== undefined;
  }

  /** The share of its edge, or of its work, that is done. */
  get share(): number {
    const { seconds = 0, done = 0, running } = this.#activity ?? {};
    return seconds > 0 ? (done + (running ? this.#clock.now - running.since : 0)) / seconds : 0;
  }

  /** Drives on for as far as the course goes, having driven `alreadyDone` seconds of it. */
  follow(course: Course, alreadyDone = 0): void {
    const seconds = course.nextEdge();
    if (seconds === undefined) return;
    const goOn = () => {
      course.reachNode();
      if (!this.isBusy) this.follow(course, Math.max(0, alreadyDone - seconds));
    };
    this.work(seconds, goOn, alreadyDone);
  }

  work(seconds: number, finish: () => void, alreadyDone = 0): void {
    this.#activity = { seconds, finish, done: Math.min(alreadyDone, seconds), running: undefined };
    this.#proceed();
  }

  abandon(): void {
    this.#pause();
    this.#activity = undefined;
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

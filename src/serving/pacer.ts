import type { VirtualClock } from "../simulation/virtual-clock.ts";
import { Turns } from "../support/turns.ts";

/** After this long the pacer lets requests in, even if the plant has fallen behind its time scale. */
const LONGEST_TURN_MS = 20;
const RETRY_MS = 1000;
/** Well within what setTimeout can count. */
const LONGEST_SLEEP_MS = 3_600_000;

export interface PacerParts {
  readonly clock: VirtualClock;
  readonly timeScale: number;
  /** What the clock's last action has begun, and time must wait for. */
  pending?(): Promise<unknown> | undefined;
  /** Finishes the work that an action left undone when it failed, or fails again. */
  retry?(): Promise<unknown>;
  onFailure(error: unknown): void;
}

/**
 * Moves a virtual clock along with the machine's monotonic one. Each action runs at exactly its own plant time, so a
 * slow disk or a busy machine never looks like a slow robot. After a failure, time stands still until a retry works.
 */
export class Pacer {
  #parts: PacerParts;
  readonly #turns = new Turns();
  #origin = { plantTime: 0, ms: 0 };
  #timer: NodeJS.Timeout | undefined;
  #failure: { readonly error: unknown } | undefined;
  #isRunning = false;
  /** Shared by all who ask before its turn has come. */
  #nextCatchUp: Promise<void> | undefined;

  constructor(parts: PacerParts) {
    this.#parts = parts;
  }

  get failure(): { readonly error: unknown } | undefined {
    return this.#failure;
  }

  /** Does something alone at the plant's present time, and runs what follows from it in the same instant. */
  act<Result>(action: () => Result | Promise<Result>): Promise<Result> {
    return this.#turns.take(async () => {
      await this.#runUntil(this.#present);
      try {
        return await action();
      } finally {
        await this.#runUntil(this.#parts.clock.now);
      }
    });
  }

  /** The clock runs from the moment when `first` has been done. */
  start(first?: () => unknown): Promise<void> {
    return this.act(async () => {
      await first?.();
      this.rescale(this.#parts.timeScale);
      this.#isRunning = true;
    });
  }

  catchUp(): Promise<void> {
    this.#nextCatchUp ??= this.#turns.take(() => {
      this.#nextCatchUp = undefined;
      return this.#runUntil(this.#present);
    });
    return this.#nextCatchUp;
  }

  /** Only from within an action. */
  rescale(timeScale: number): void {
    this.#parts = { ...this.#parts, timeScale };
    this.#origin = { plantTime: this.#parts.clock.now, ms: performance.now() };
  }

  stop(): Promise<void> {
    return this.act(() => {
      this.#isRunning = false;
      clearTimeout(this.#timer);
    });
  }

  get #present(): number {
    return this.#origin.plantTime + ((performance.now() - this.#origin.ms) / 1000) * this.#parts.timeScale;
  }

  async #runUntil(limit: number): Promise<void> {
    if (this.#failure || !this.#isRunning) return;
    const { clock, timeScale, pending, onFailure } = this.#parts;
    const turnEnd = performance.now() + LONGEST_TURN_MS;
    try {
      while (clock.runNext(limit)) {
        await pending?.();
        if (clock.nextAt !== clock.now && performance.now() >= turnEnd) break;
      }
    } catch (error) {
      this.#fail(error);
      onFailure(error);
      return;
    }
    const dueMs = this.#origin.ms + ((clock.nextAt - this.#origin.plantTime) / timeScale) * 1000;
    this.#sleep(dueMs - performance.now(), () => this.catchUp());
  }

  #fail(error: unknown): void {
    this.#failure = { error };
    this.#sleep(RETRY_MS, () => this.act(() => this.#retry()));
  }

  async #retry(): Promise<void> {
    if (!this.#isRunning) return;
    try {
      await this.#parts.retry?.();
      this.#failure = undefined;
      this.rescale(this.#parts.timeScale);
    } catch (error) {
      this.#fail(error);
    }
  }

  #sleep(ms: number, wake: () => Promise<void>): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(wake, Math.min(Math.max(0, Math.ceil(ms)), LONGEST_SLEEP_MS));
  }
}

import type { VirtualClock } from "../simulation/virtual-clock.ts";

/** After this long the pacer lets requests in, even if the plant has fallen behind its time scale. */
const LONGEST_TURN_MS = 20;
const RETRY_MS = 1000;
/** Well within what setTimeout can count. */
const LONGEST_SLEEP_MS = 3_600_000;

export interface PacerParts {
  readonly clock: VirtualClock;
  readonly timeScale: number;
  /** Finishes the work that an action left undone when it threw, or throws again. */
  retry(): void;
  onFailure(error: unknown): void;
}

/**
 * Moves a virtual clock along with the machine's monotonic one. Each action runs at exactly its own plant time, so a
 * slow disk or a busy machine never looks like a slow robot. After a failure, time stands still until a retry works.
 */
export class Pacer {
  #parts: PacerParts;
  #origin: { readonly plantTime: number; readonly ms: number };
  #timer: NodeJS.Timeout | undefined;
  #failure: { readonly error: unknown } | undefined;
  #stopped = false;
  /** True while an action runs, and until the start. What an action does in turn belongs to its instant. */
  #busy = true;

  constructor(parts: PacerParts) {
    this.#parts = parts;
    this.#origin = { plantTime: parts.clock.now, ms: performance.now() };
  }

  get failure(): { readonly error: unknown } | undefined {
    return this.#failure;
  }

  /** Does something at the plant's present time, and runs what follows from it in the same instant. */
  act<Result>(action: () => Result): Result {
    if (this.#busy) return action();
    this.catchUp();
    const result = this.#whileBusy(action);
    this.#runUntil(this.#parts.clock.now);
    return result;
  }

  start(): void {
    this.#busy = false;
    this.catchUp();
  }

  catchUp(): void {
    const { plantTime, ms } = this.#origin;
    this.#runUntil(plantTime + ((performance.now() - ms) / 1000) * this.#parts.timeScale);
  }

  rescale(timeScale: number): void {
    this.#parts = { ...this.#parts, timeScale };
    this.#origin = { plantTime: this.#parts.clock.now, ms: performance.now() };
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  #runUntil(limit: number): void {
    if (this.#failure || this.#stopped || this.#busy) return;
    const { clock, timeScale, onFailure } = this.#parts;
    const turnEnd = performance.now() + LONGEST_TURN_MS;
    try {
      this.#whileBusy(() => {
        while (clock.runNext(limit) && (clock.nextAt === clock.now || performance.now() < turnEnd));
      });
    } catch (error) {
      this.#failure = { error };
      onFailure(error);
      this.#sleep(RETRY_MS, () => this.#retry());
      return;
    }
    const dueMs = this.#origin.ms + ((clock.nextAt - this.#origin.plantTime) / timeScale) * 1000;
    this.#sleep(dueMs - performance.now(), () => this.catchUp());
  }

  #retry(): void {
    try {
      this.#whileBusy(this.#parts.retry);
    } catch (error) {
      this.#failure = { error };
      this.#sleep(RETRY_MS, () => this.#retry());
      return;
    }
    this.#failure = undefined;
    this.#origin = { plantTime: this.#parts.clock.now, ms: performance.now() };
    this.catchUp();
  }

  #whileBusy<Result>(action: () => Result): Result {
    this.#busy = true;
    try {
      return action();
    } finally {
      this.#busy = false;
    }
  }

  #sleep(ms: number, wake: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(wake, Math.min(Math.max(0, Math.ceil(ms)), LONGEST_SLEEP_MS));
  }
}

import type { Dispatcher } from "./dispatcher.ts";
import type { Change, Command, DispatchEvent, Refusal } from "./messages.ts";
import type { DispatchState } from "./state.ts";
import { type Transition, transition } from "./transition.ts";

export interface Timer {
  cancel(): void;
}

/** The plant's time in seconds. It never runs backwards. */
export interface Clock {
  readonly now: number;
  /** Actions for the same time run in the sequence in which they were scheduled. */
  schedule(at: number, action: () => void): Timer;
}

/** A simulation commits at once and stays synchronous. A live plant waits for its store. */
type Eventually<Result> = Result | Promise<Result>;

/** What came of some requested events. */
export interface Outcome {
  /** One for each event. */
  readonly refusals: readonly (Refusal | undefined)[];
  /** All that was committed with them. */
  readonly changes: readonly Change[];
}

export interface LoopParts {
  readonly dispatcher: Dispatcher;
  readonly state: DispatchState;
  readonly clock: Clock;
  /** Makes a transition last, and makes its failures known. If it throws or rejects, the transition has not happened. */
  commit(transition: Transition): Eventually<void>;
  /** Hands a command to the fleet, which answers through `post`. */
  send(command: Command): void;
  /** The transition is committed, is the loop's state, and has had its commands sent. */
  onCommitted?(transition: Transition): void;
}

/**
 * Runs the pure core against a clock, a store and a fleet: the same loop in a simulation and in a live plant. One
 * transition is under way at a time, so whoever drives it waits for `pending` before moving the clock or requesting.
 */
export class DispatchLoop {
  readonly #parts: LoopParts;
  #state: DispatchState;
  readonly #inbox: DispatchEvent[] = [];
  #nextRun: { readonly at: number; readonly timer: Timer } | undefined;
  #pending: Promise<unknown> | undefined;

  constructor(parts: LoopParts) {
    this.#parts = parts;
    this.#state = parts.state;
  }

  /** Only ever what has been committed. */
  get state(): DispatchState {
    return this.#state;
  }

  /** The commit that is under way. */
  get pending(): Promise<unknown> | undefined {
    return this.#pending;
  }

  /** The event is handled with the others of this instant, and is kept until that has been committed. */
  post(event: DispatchEvent): void {
    this.#inbox.push(event);
    this.#runAt(this.#parts.clock.now);
  }

  /** Handles events at once, after any that were posted. If this fails, they have had no effect. */
  request(...events: readonly DispatchEvent[]): Eventually<Outcome> {
    return this.#run([], events);
  }

  /** Goes on after a restart or a failure. That comes first, since the reports that were posted are timed wrongly. */
  restart(...also: readonly DispatchEvent[]): Eventually<unknown> {
    return this.#run([{ type: "restarted" }, ...also], []);
  }

  #run(first: readonly DispatchEvent[], requested: readonly DispatchEvent[]) {
    if (this.#pending) throw new Error("A transition began before the last one was committed");
    const { dispatcher, clock, commit } = this.#parts;
    const posted = this.#inbox.length;
    const next = transition(dispatcher, this.#state, clock.now, [...first, ...this.#inbox, ...requested]);
    // Whoever requested an event is there to hear that it failed. A posted one is dropped, or it would fail for ever.
    for (const { event, error } of next.failures) if (event && requested.includes(event)) throw error;
    const conclude = () => {
      this.#adopt(next, posted);
      return { refusals: next.refusals.slice(first.length + posted), changes: next.changes };
    };
    const committing = commit(next);
    if (!(committing instanceof Promise)) return conclude();
    const concluded = committing
      .finally(() => {
        this.#pending = undefined;
      })
      .then(conclude);
    this.#pending = concluded;
    return concluded;
  }

  #adopt(next: Transition, handled: number): void {
    const { clock, send, onCommitted } = this.#parts;
    this.#state = next.state;
    this.#inbox.splice(0, handled);
    this.#runAt(this.#inbox.length > 0 ? clock.now : next.state.wakeAt);
    for (const command of next.commands) send(command);
    onCommitted?.(next);
  }

  #runAt(at: number): void {
    if (this.#nextRun?.at === at) return;
    this.#nextRun?.timer.cancel();
    this.#nextRun = at === Infinity ? undefined : { at, timer: this.#parts.clock.schedule(at, this.#onTimer) };
  }

  readonly #onTimer = (): void => {
    this.#nextRun = undefined;
    void this.#run([], []);
  };
}

import type { Dispatcher } from "./dispatcher.ts";
import type { Command, DispatchEvent, Refusal } from "./messages.ts";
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

export interface LoopParts {
  readonly dispatcher: Dispatcher;
  readonly state: DispatchState;
  readonly clock: Clock;
  /** Makes a transition last, and makes its failures known. If it throws, the transition has not happened. */
  record(transition: Transition): void;
  /** Hands a command to the fleet, which answers through `post`. */
  send(command: Command): void;
}

/** Runs the pure core against a clock, a record and a fleet: the same loop in a simulation and in a live plant. */
export class DispatchLoop {
  readonly #parts: LoopParts;
  #state: DispatchState;
  #inbox: DispatchEvent[] = [];
  #nextRun: { readonly at: number; readonly timer: Timer } | undefined;

  constructor(parts: LoopParts) {
    this.#parts = parts;
    this.#state = parts.state;
  }

  get state(): DispatchState {
    return this.#state;
  }

  /** The event is handled with the others of this instant, and is kept until that has been recorded. */
  post(event: DispatchEvent): void {
    this.#inbox.push(event);
    this.#runAt(this.#parts.clock.now);
  }

  /** Handles events at once, after any that were posted. If this throws, they have had no effect. */
  request(...events: readonly DispatchEvent[]): (Refusal | undefined)[] {
    const posted = this.#inbox.length;
    return this.#run([...this.#inbox, ...events], events).refusals.slice(posted);
  }

  /** Goes on after a restart or a failure. That comes first, since the reports that were posted are timed wrongly. */
  restart(): void {
    this.#run([{ type: "restarted" }, ...this.#inbox]);
  }

  /** Whoever requested an event is there to hear that it failed. A posted one is dropped, or it would fail for ever. */
  #run(events: readonly DispatchEvent[], requested: readonly DispatchEvent[] = []): Transition {
    const { dispatcher, clock, record, send } = this.#parts;
    const next = transition(dispatcher, this.#state, clock.now, events);
    for (const { event, error } of next.failures) if (event && requested.includes(event)) throw error;
    record(next);
    this.#state = next.state;
    this.#inbox = [];
    this.#runAt(next.state.wakeAt);
    for (const command of next.commands) send(command);
    return next;
  }

  #runAt(at: number): void {
    if (this.#nextRun?.at === at) return;
    this.#nextRun?.timer.cancel();
    this.#nextRun = at === Infinity ? undefined : { at, timer: this.#parts.clock.schedule(at, this.#onTimer) };
  }

  readonly #onTimer = (): void => {
    this.#nextRun = undefined;
    this.#run(this.#inbox);
  };
}

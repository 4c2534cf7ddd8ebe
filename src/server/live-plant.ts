import { EventEmitter } from "node:events";
import type { NumberedFault, Store } from "../adapters/sqlite/store.ts";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import { DispatchLoop } from "../dispatch/loop.ts";
import type { DispatchEvent, Refusal } from "../dispatch/messages.ts";
import { recoverState } from "../dispatch/recovery.ts";
import type { DispatchState } from "../dispatch/state.ts";
import type { Transition } from "../dispatch/transition.ts";
import { checkFault, type Fault } from "../simulation/fault.ts";
import { SimulatedPlant } from "../simulation/simulated-plant.ts";
import { VirtualClock } from "../simulation/virtual-clock.ts";
import { Pacer } from "./pacer.ts";
import { Views } from "./views.ts";

interface LiveEvents {
  /** Follows the sync to disk. */
  recorded: [Transition];
  failure: [unknown];
}

/** The dispatcher at work: the core, its store and the simulated plant, in real or scaled time. */
export class LivePlant extends EventEmitter<LiveEvents> {
  readonly dispatcher: Dispatcher;
  readonly store: Store;
  readonly timeScale: number;
  readonly #clock: VirtualClock;
  readonly #loop: DispatchLoop;
  readonly #fleet: SimulatedPlant;
  readonly #pacer: Pacer;
  #writeFailure: { readonly error: unknown } | undefined;

  /** Takes up the stored state, and every trip that was under way. The plant's clock skips the time between. */
  constructor(dispatcher: Dispatcher, store: Store, timeScale: number) {
    super();
    this.setMaxListeners(0);
    this.dispatcher = dispatcher;
    this.store = store;
    this.timeScale = timeScale;
    const state = recoverState(dispatcher, store.load());
    const clock = new VirtualClock(state.now);
    this.#clock = clock;
    this.#loop = new DispatchLoop({
      dispatcher,
      state,
      clock,
      record: (transition) => this.#record(transition),
      send: (command) => this.#fleet.execute(command),
    });
    this.#fleet = new SimulatedPlant({
      model: dispatcher.model,
      clock,
      faults: store.faults(),
      earlierTrips: state.tripsStarted - state.robots.filter(({ trip }) => trip && trip.stage !== "dropped").length,
      report: (report) => this.#loop.post(report),
    });
    this.#pacer = new Pacer({
      clock,
      timeScale,
      retry: () => {
        this.#loop.flush();
        this.#markClock();
      },
      onFailure: (error) => this.emit("failure", error),
    });
    this.#markClock();
    this.#loop.request({ type: "restarted" });
    this.#pacer.catchUp();
  }

  /** As of the plant's present time. */
  get state(): DispatchState {
    return { ...this.#loop.state, now: this.#clock.now };
  }

  get views(): Views {
    return this.#viewsOf(this.state);
  }

  /** What keeps the dispatcher from working, if anything does. */
  checkHealth(): { readonly error: unknown } | undefined {
    try {
      if (this.#writeFailure) this.#markClock();
      this.#writeFailure = undefined;
    } catch (error) {
      this.#writeFailure = { error };
    }
    return this.#pacer.failure ?? this.#writeFailure;
  }

  catchUp(): void {
    this.#pacer.catchUp();
  }

  /** Returns once the event and what was decided on it are on disk. If it throws, nothing has changed. */
  request(event: DispatchEvent): Refusal | undefined {
    return this.#pacer.act(() => this.#loop.request(event));
  }

  freshOrderId(): string {
    let number = this.#loop.state.ordersAccepted + 1;
    while (this.store.history.order(`O${number}`)) number++;
    return `O${number}`;
  }

  /** Those that hold now, or will. */
  get faults(): NumberedFault[] {
    return this.store.faults().filter(({ until = Infinity }) => until > this.#clock.now);
  }

  addFault(fault: Fault): NumberedFault {
    checkFault(this.dispatcher.model, fault);
    return this.#changeFaults(() => this.store.addFault(fault));
  }

  removeFault(id: number): void {
    this.#changeFaults(() => this.store.removeFault(id));
  }

  /** Saves the time, so that running trips go on from where they are. */
  stop(): void {
    this.#pacer.catchUp();
    this.#pacer.stop();
    this.store.save(this.state, []);
  }

  #changeFaults<Result>(change: () => Result): Result {
    return this.#pacer.act(() => {
      // A restart must not put the clock before a fault that has begun.
      this.store.save(this.state, []);
      const result = change();
      this.#fleet.setFaults(this.faults);
      return result;
    });
  }

  #record(transition: Transition): void {
    const { state, changes } = transition;
    if (changes.length === 0) return;
    const views = this.#viewsOf(state);
    try {
      this.store.atomically(() => {
        this.store.save(state, changes);
        for (const change of changes) this.store.events.append(change.type, views.change(change));
      });
    } catch (error) {
      this.#writeFailure = { error };
      throw error;
    }
    this.#writeFailure = undefined;
    this.emit("recorded", transition);
  }

  #markClock(): void {
    this.store.markClock(this.#clock.now, new Date(), this.timeScale);
  }

  #viewsOf(state: DispatchState): Views {
    return new Views(this.dispatcher, state, (time) => this.store.history.dateOf(time));
  }
}

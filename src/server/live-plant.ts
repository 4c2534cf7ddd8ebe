import { EventEmitter } from "node:events";
import type { Store } from "../adapters/sqlite/store.ts";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import { type Clock, DispatchLoop } from "../dispatch/loop.ts";
import type { Change, Command, DispatchEvent, FleetReport, Refusal } from "../dispatch/messages.ts";
import type { DispatcherPort, Fleet, Link, Log, Memory } from "../dispatch/ports.ts";
import { recover } from "../dispatch/recovery.ts";
import type { DispatchState } from "../dispatch/state.ts";
import type { Failure, Transition } from "../dispatch/transition.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Policy } from "../policies/policy.ts";
import { VirtualClock } from "../simulation/virtual-clock.ts";
import { noteInsights } from "./explaining.ts";
import { Pacer } from "./pacer.ts";
import { Views } from "./views/views.ts";

export interface LiveParts {
  readonly dispatcher: Dispatcher;
  readonly store: Store;
  readonly timeScale: number;
  readonly log: Log & { error(error: unknown, message: string): void };
  openFleet(live: LivePlant): Fleet;
  readonly openLinks: readonly ((port: DispatcherPort) => Link)[];
}

/** The dispatcher at work: the core, its store, its fleet and its other links. `recorded` follows each sync to disk. */
export class LivePlant
  extends EventEmitter<{ recorded: [Transition]; decided: [seconds: number] }>
  implements DispatcherPort
{
  readonly dispatcher: Dispatcher;
  readonly model: PlantModel;
  readonly store: Store;
  readonly memory: Memory;
  timeScale: number;
  readonly log: LiveParts["log"];
  readonly clock: Clock;
  readonly fleet: Fleet;
  /** The fleet is the first. */
  readonly links: readonly Link[];
  /** Why the latest attempt to give out orders failed, if it did. */
  decisionFailure: Failure | undefined;
  readonly #loop: DispatchLoop;
  readonly #pacer: Pacer;
  #writeFailure: { readonly error: unknown } | undefined;

  /** Takes up the stored state and connects. Nothing is decided until `start`. */
  constructor({ dispatcher, store, timeScale, log, openFleet, openLinks }: LiveParts) {
    super();
    const { state, changes, notes } = recover(dispatcher, store.load());
    const clock = new VirtualClock(state.now);
    this.setMaxListeners(0);
    this.dispatcher = dispatcher;
    this.model = dispatcher.model;
    this.store = store;
    this.memory = store.memory;
    this.timeScale = timeScale;
    this.log = log;
    this.clock = clock;
    store.atomically(() => {
      this.#record({ state, changes, commands: [], refusals: [], failures: [] });
      store.savePlant(this.model);
    });
    for (const note of notes) log.warn(note);
    this.#loop = new DispatchLoop({
      dispatcher: { ...dispatcher, policy: this.#timed(dispatcher.policy) },
      state,
      clock,
      record: (transition) => this.#record(transition),
      send: (command) => this.#send(command),
    });
    this.#pacer = new Pacer({
      clock,
      timeScale,
      retry: () => this.#resume(),
      onFailure: (error) => log.error(error, "Dispatching stands still until its work can be recorded"),
    });
    this.fleet = openFleet(this);
    this.links = [this.fleet, ...openLinks.map((open) => open(this))];
  }

  /** Resumes every trip that was under way. The plant's clock skips the time for which the server was down. */
  start(): void {
    this.#resume();
    this.#pacer.start();
  }

  /** As of the plant's present time. */
  get state(): DispatchState {
    return { ...this.#loop.state, now: this.clock.now };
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

  setTimeScale(timeScale: number): void {
    this.act(() => {
      this.store.atomically(() => {
        this.store.save(this.state, []);
        this.store.markClock(this.clock.now, new Date(), timeScale);
      });
      this.timeScale = timeScale;
      this.#pacer.rescale(timeScale);
    });
  }

  /** Does something at the plant's present time. */
  act<Result>(action: () => Result): Result {
    return this.#pacer.act(action);
  }

  request(event: DispatchEvent): Refusal | undefined {
    return this.requestAll([event])[0];
  }

  /** As one transition, with one sync to disk. */
  requestAll(events: readonly DispatchEvent[]): (Refusal | undefined)[] {
    if (events.length === 0) return [];
    return this.act(() => {
      // The reports that wait behind a failure are timed wrongly, and only the retry knows to allow for that.
      if (this.#pacer.failure) throw this.#pacer.failure.error;
      return this.#loop.request(...events);
    });
  }

  report(report: FleetReport): void {
    this.act(() => this.#loop.post(report));
  }

  onChanges(listener: (changes: readonly Change[]) => void): void {
    this.on("recorded", ({ changes }) => queueMicrotask(() => listener(changes)));
  }

  freshOrderId(): string {
    return this.unusedOrderIds().next().value;
  }

  *unusedOrderIds(isReserved?: (id: string) => boolean): Generator<string, never> {
    for (let number = this.#loop.state.ordersAccepted + 1; ; number++) {
      const id = `O${number}`;
      if (!isReserved?.(id) && !this.store.history.order(id)) yield id;
    }
  }

  /** Saves the time, so that simulated trips go on from where they are. */
  async stop(): Promise<void> {
    this.#pacer.catchUp();
    this.#pacer.stop();
    await Promise.all(this.links.map((link) => link.stop()));
    this.store.save(this.state, []);
  }

  #send(command: Command): void {
    const { type, robot, trip } = command;
    const isRefused = type === "recall" && trip.withdrawn && this.fleet.refusesRecall?.(robot, trip) !== undefined;
    if (isRefused) this.report({ type: "recall-refused", robot, trip: trip.number });
    else this.fleet.execute(command);
  }

  #timed(policy: Policy): Policy {
    const decide: Policy["decide"] = (situation) => {
      const start = performance.now();
      const decision = policy.decide(situation);
      this.emit("decided", (performance.now() - start) / 1000);
      return decision;
    };
    return { ...policy, decide };
  }

  #resume(): void {
    this.#markClock();
    this.#loop.restart();
  }

  #record(transition: Transition): void {
    const { state, changes, failures } = transition;
    this.#noteFailures(failures);
    if (changes.length === 0) return;
    const views = this.#viewsOf(state);
    try {
      this.store.atomically(() => {
        noteInsights(this.store.insights, this.dispatcher, transition);
        this.store.save(state, changes);
        for (const { type, data } of changes.map((change) => views.event(change))) this.store.events.append(type, data);
      });
    } catch (error) {
      this.#writeFailure = { error };
      throw error;
    }
    this.#writeFailure = undefined;
    this.emit("recorded", transition);
  }

  #noteFailures(failures: readonly Failure[]): void {
    const before = this.decisionFailure;
    this.decisionFailure = failures.find(({ event }) => !event);
    for (const { error, event } of failures) {
      if (event) this.log.error(error, `This could not be acted on, and was left out: ${JSON.stringify(event)}`);
      else if (String(error) !== String(before?.error)) this.log.error(error, "No order gets a robot while this lasts");
    }
  }

  #markClock(): void {
    this.store.markClock(this.clock.now, new Date(), this.timeScale);
  }

  #viewsOf(state: DispatchState): Views {
    return new Views(this.dispatcher, state, (time) => this.store.history.dateOf(time));
  }
}

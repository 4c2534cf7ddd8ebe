import { EventEmitter } from "node:events";
import type { AlarmEvent } from "../alarms/book.ts";
import { failedOrdersIn } from "../alarms/orders.ts";
import type { Webhook } from "../alarms/webhook.ts";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import { type Clock, DispatchLoop, type Outcome } from "../dispatch/loop.ts";
import type { Change, Command, DispatchEvent, FleetReport, Refusal } from "../dispatch/messages.ts";
import type { DispatcherPort, Fleet, Lease, Link, Log, Memory, Request } from "../dispatch/ports.ts";
import { recover } from "../dispatch/recovery.ts";
import type { DispatchState } from "../dispatch/state.ts";
import type { Failure, Transition } from "../dispatch/transition.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Policy } from "../policies/policy.ts";
import { Pacer } from "../serving/pacer.ts";
import { VirtualClock } from "../simulation/virtual-clock.ts";
import { Calendar } from "../storage/calendar.ts";
import { type Commit, type Store, type Stored, StoreFailure } from "../storage/store.ts";
import { item } from "../support/item.ts";
import { DriveLog } from "./drive-log.ts";
import { insightsOf } from "./explaining.ts";
import { LiveAlarms } from "./live-alarms.ts";
import { memoryIn } from "./notes.ts";
import { freshOrderIds } from "./order-ids.ts";
import { ActivityLog } from "./shift/activity-log.ts";
import { Views } from "./views/views.ts";

export interface LiveParts {
  readonly dispatcher: Dispatcher;
  readonly store: Store;
  readonly timeScale: number;
  readonly log: Log & { error(error: unknown, message: string): void };
  openFleet(live: LivePlant, stored: Stored): Fleet;
  readonly openLinks: readonly ((port: DispatcherPort) => Link)[];
  readonly webhook?: Webhook | undefined;
}

/** What may be done while nothing else happens in the plant. */
export interface Turn {
  /** As one transition, with one commit. */
  request(...events: readonly DispatchEvent[]): Promise<Outcome>;
  /** IDs that no order has had, and that are none of the reserved ones. */
  freshOrderIds(count: number, reserved: ReadonlySet<string>): Promise<string[]>;
  freshOrderId(): Promise<string>;
}

/** The dispatcher at work: the core, its store, its fleet and its other links. `recorded` follows each commit. */
export class LivePlant
  extends EventEmitter<{ recorded: [Transition]; decided: [seconds: number]; alarmed: [AlarmEvent]; alarmsStored: [] }>
  implements DispatcherPort
{
  readonly dispatcher: Dispatcher;
  readonly model: PlantModel;
  readonly store: Store;
  readonly memory: Memory;
  readonly calendar: Calendar;
  readonly drives: DriveLog;
  readonly activities: ActivityLog;
  readonly alarms: LiveAlarms;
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
  readonly #reports: FleetReport[] = [];
  #decisionFailedAt: number | undefined;
  #writeFailure: { readonly error: unknown } | undefined;

  /** Takes up the stored state and connects. Nothing is decided until `start`. */
  static async open(parts: LiveParts): Promise<LivePlant> {
    const { dispatcher, store, log } = parts;
    const stored = await store.load();
    const { state, changes, warnings } = recover(dispatcher, stored);
    const views = new Views(dispatcher, state, new Calendar(stored.clockMarks));
    await store.commit({ state, ...recordsOf(changes, views), plant: dispatcher.model });
    for (const warning of warnings) log.warn(warning);
    const live = new LivePlant(parts, stored, state, await ActivityLog.open(dispatcher.model, store.ledger, state.now));
    live.alarms.noteChanges(changes);
    return live;
  }

  private constructor(parts: LiveParts, stored: Stored, state: DispatchState, activities: ActivityLog) {
    super();
    const { dispatcher, store, timeScale, log, openFleet, openLinks } = parts;
    const clock = new VirtualClock(state.now);
    this.setMaxListeners(0);
    this.dispatcher = dispatcher;
    this.model = dispatcher.model;
    this.store = store;
    this.memory = memoryIn(store, stored);
    this.calendar = new Calendar(stored.clockMarks);
    this.drives = new DriveLog(this.model, stored.drives);
    this.activities = activities;
    this.timeScale = timeScale;
    this.log = log;
    this.clock = clock;
    this.#loop = new DispatchLoop({
      dispatcher: { ...dispatcher, policy: this.#timed(dispatcher.policy) },
      state,
      clock,
      commit: (transition) => this.#commit(transition),
      send: (command) => this.#send(command),
      onCommitted: (transition) => {
        activities.observe(transition.state, this.calendar);
        if (transition.changes.length > 0) this.emit("recorded", transition);
      },
    });
    this.#pacer = new Pacer({
      clock,
      timeScale,
      pending: () => this.#loop.pending,
      retry: () => this.#resume(),
      onFailure: (error) => log.error(error, "Dispatching stands still until its work can be recorded"),
    });
    this.alarms = this.#openAlarms(parts, stored);
    this.fleet = openFleet(this, stored);
    this.links = [this.fleet, ...openLinks.map((open) => open(this))];
  }

  /** Resumes every trip that was under way. The plant's clock skips the time for which the server was down. */
  async start(): Promise<void> {
    await this.#pacer.start(() => this.#resume());
    await this.alarms.start();
  }

  /** As of the plant's present time. */
  get state(): DispatchState {
    return { ...this.#loop.state, now: this.clock.now };
  }

  get lease(): Lease | undefined {
    return this.store.term;
  }

  get views(): Views {
    return new Views(this.dispatcher, this.state, this.calendar, (order) => this.alarms.alarmOfOrder(order));
  }

  /** What keeps the dispatcher from working, if anything does. */
  async checkHealth(): Promise<{ readonly error: unknown } | undefined> {
    if (this.#writeFailure) await this.act(() => this.#write({ state: this.state })).catch(() => {});
    return this.#pacer.failure ?? this.#writeFailure;
  }

  catchUp(): Promise<void> {
    return this.#pacer.catchUp();
  }

  setTimeScale(timeScale: number): Promise<void> {
    return this.act(async () => {
      const marked = await this.#markClock(timeScale);
      this.timeScale = timeScale;
      this.#pacer.rescale(timeScale);
      await this.#loop.request(marked);
    });
  }

  /** Does something alone at the plant's present time. It must not wait for another `act` or `request`. */
  act<Result>(action: (turn: Turn) => Result | Promise<Result>): Promise<Result> {
    return this.#pacer.act(() => action(this.#turn));
  }

  request(event: Request): Promise<Refusal | undefined> {
    return this.act(async ({ request, freshOrderId }) => {
      const mayOrder = event.type === "button-pressed" || event.type === "box-heard";
      const { refusals } = await request(mayOrder ? { ...event, orderId: await freshOrderId() } : event);
      return refusals[0];
    });
  }

  report(report: FleetReport): void {
    if (this.#reports.push(report) > 1) return;
    void this.act(() => {
      for (const each of this.#reports.splice(0)) this.#loop.post(each);
    });
  }

  /** For a fleet that runs on the plant's own clock, and so is at the present time already. */
  reportOnTheClock(report: FleetReport): void {
    this.#loop.post(report);
  }

  onChanges(listener: (changes: readonly Change[]) => void): void {
    this.on("recorded", ({ changes }) => queueMicrotask(() => listener(changes)));
  }

  /** Saves the time, so that simulated trips go on from where they are. */
  async stop(): Promise<void> {
    await this.alarms.stop();
    await this.#pacer.stop();
    await Promise.all(this.links.map((link) => link.stop()));
    await this.act(() => this.#write({ state: this.state }));
  }

  readonly #turn: Turn = {
    request: async (...events) => {
      // The reports that wait behind a failure are timed wrongly, and only the retry knows to allow for that.
      if (this.#pacer.failure) throw this.#pacer.failure.error;
      return this.#loop.request(...events);
    },
    freshOrderIds: (count, reserved) =>
      freshOrderIds(this.store.history, this.#loop.state.ordersAccepted, count, reserved),
    freshOrderId: async () => item(await this.#turn.freshOrderIds(1, new Set()), 0),
  };

  #openAlarms({ webhook }: LiveParts, stored: Stored): LiveAlarms {
    const observe = () => {
      const { dispatcher, state, timeScale } = this;
      const failure = this.#pacer.failure ?? this.#writeFailure;
      return {
        ...{ dispatcher, state, timeScale, links: this.links.map((link) => link.status()) },
        decisionFailedAt: this.decisionFailure ? state.now : this.#decisionFailedAt,
        storeFailure: failure && { advice: failure.error instanceof StoreFailure ? failure.error.advice : undefined },
      };
    };
    const alarms = new LiveAlarms(
      {
        ...{ calendar: this.calendar, log: this.log, lease: this.lease, webhook, observe },
        act: (action) => this.act(action),
        probe: () => this.checkHealth(),
        // With the clock, so that a restart never puts it before an alarm's start.
        write: (commit) => this.#write({ ...commit, state: this.state }),
        onEvent: (event) => this.emit("alarmed", event),
        onStored: () => this.emit("alarmsStored"),
      },
      stored.alarms,
    );
    this.on("recorded", ({ changes }) => alarms.noteChanges(changes));
    return alarms;
  }

  #send(command: Command): void {
    const withdrawn = command.type === "recall" && command.trip.withdrawn ? command.trip : undefined;
    if (withdrawn && this.fleet.refusesRecall?.(command.robot, withdrawn) !== undefined) {
      this.#loop.post({ type: "recall-refused", robot: command.robot, trip: withdrawn.number });
    } else this.fleet.execute(command);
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

  async #resume(): Promise<void> {
    await this.#loop.restart(await this.#markClock(this.timeScale));
  }

  #commit(transition: Transition): Promise<void> | undefined {
    const { state, changes, failures, warnings } = transition;
    this.#noteFailures(failures);
    for (const warning of warnings) this.log.warn(warning);
    this.drives.observe(transition);
    if (changes.length === 0) return undefined;
    const views = new Views(this.dispatcher, state, this.calendar);
    return this.#write({ state, ...recordsOf(changes, views), ...insightsOf(this.dispatcher, transition) });
  }

  async #write(commit: Commit): Promise<void> {
    try {
      const drives = this.drives.takeUnstored();
      await this.activities.storeWith((unstored) => this.store.commit({ ...commit, ...unstored, drives }));
      this.#writeFailure = undefined;
    } catch (error) {
      this.#writeFailure = { error };
      throw error;
    }
  }

  #noteFailures(failures: readonly Failure[]): void {
    const before = this.decisionFailure;
    this.decisionFailure = failures.find(({ event }) => !event);
    if (this.decisionFailure) this.#decisionFailedAt = this.clock.now;
    for (const { error, event } of failures) {
      if (event) this.log.error(error, `This could not be acted on, and was left out: ${JSON.stringify(event)}`);
      else if (String(error) !== String(before?.error)) this.log.error(error, "No order gets a robot while this lasts");
    }
  }

  async #markClock(timeScale: number): Promise<DispatchEvent> {
    const clockMark = { plantTime: this.clock.now, unixMs: Date.now(), timeScale };
    await this.#write({ state: this.state, clockMark });
    this.calendar.add(clockMark);
    return { type: "clock-marked", unixMs: clockMark.unixMs, timeScale };
  }
}

/** The changes, with what must be stored in the same commit. */
function recordsOf(changes: readonly Change[], views: Views): Commit {
  return { changes, events: views.events(changes), alarms: { failedOrders: failedOrdersIn(changes) } };
}

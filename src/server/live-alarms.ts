import { randomUUID } from "node:crypto";
import type { Alarm, FailedOrder } from "../alarms/alarm.ts";
import { type AlarmEvent, acknowledge, type Book, bookOf, revise } from "../alarms/book.ts";
import { failedOrdersIn, repeatedIn, replacedOrders, settledOrders } from "../alarms/orders.ts";
import type { Observed } from "../alarms/problem.ts";
import { type Findings, findTroubles, recollectionAtStart } from "../alarms/troubles.ts";
import type { Webhook } from "../alarms/webhook.ts";
import type { Change } from "../dispatch/messages.ts";
import type { Lease, Log } from "../dispatch/ports.ts";
import type { OwedNotice, StoredAlarms } from "../storage/alarms.ts";
import type { Calendar } from "../storage/calendar.ts";
import type { Commit } from "../storage/store.ts";
import { AlarmOutbox } from "./alarm-outbox.ts";
import { idOfAlarm, viewOfAlarm } from "./views/alarms.ts";

/** It looks every few of the plant's seconds, but within these real times, and for at most a share of the time. */
const LOOK = { plantSeconds: 5, soonestMs: 100, latestMs: 1000, mostOfTheTime: 0.02, longestRestMs: 2000 };
/** While nothing can be stored, only this many events are kept for the stream. */
const MOST_UNSTORED_EVENTS = 1000;

export interface AlarmParts {
  readonly calendar: Calendar;
  readonly log: Log & { error(error: unknown, message: string): void };
  readonly webhook: Webhook | undefined;
  readonly lease?: Lease | undefined;
  /** Does something alone at the plant's present time. */
  act<Result>(action: () => Promise<Result>): Promise<Result>;
  /** Tries the store again if it has failed. Not from within `act`. */
  probe(): Promise<unknown>;
  observe(): Omit<Observed, "failedOrders">;
  write(commit: Commit): Promise<void>;
  onEvent(event: AlarmEvent): void;
  /** The event log has grown. */
  onStored(): void;
}

/** What a commit has yet to hold. A notice that is undefined is to be forgotten. */
class Unstored {
  readonly alarms = new Map<number, Alarm>();
  readonly notices = new Map<number, OwedNotice | undefined>();
  readonly repeatedOrders: FailedOrder[] = [];
  readonly settledOrders = new Set<string>();
  events: NonNullable<Commit["events"]> = [];

  get isEmpty(): boolean {
    return this.alarms.size + this.notices.size + this.repeatedOrders.length + this.settledOrders.size === 0;
  }

  /** Takes in what came after its own. */
  add(later: Unstored): this {
    for (const [number, alarm] of later.alarms) this.alarms.set(number, alarm);
    for (const [number, notice] of later.notices) this.notices.set(number, notice);
    this.repeatedOrders.push(...later.repeatedOrders);
    for (const id of later.settledOrders) this.settledOrders.add(id);
    this.events = [...this.events, ...later.events].slice(-MOST_UNSTORED_EVENTS);
    return this;
  }

  toCommit(): Commit {
    const notices = [...this.notices];
    const alarms = {
      alarms: [...this.alarms.values()],
      failedOrders: this.repeatedOrders.filter(({ id }) => !this.settledOrders.has(id)),
      settledOrders: [...this.settledOrders],
      notices: notices.flatMap(([, notice]) => notice ?? []),
      settledNotices: notices.flatMap(([number, notice]) => (notice ? [] : number)),
    };
    return { alarms, events: this.events };
  }
}

/** Runs the rule of the alarms against the clock and the store. An alarm is shown even if it cannot be stored. */
export class LiveAlarms {
  readonly outbox: AlarmOutbox;
  readonly #parts: AlarmParts;
  readonly #failedOrders: Map<string, FailedOrder>;
  #book: Book;
  #findings: Findings;
  #unstored = new Unstored();
  #isRunning = false;
  #timer: NodeJS.Timeout | undefined;
  #looking: Promise<void> | undefined;
  #isOutdated = true;
  #restUntilMs = 0;
  #lastError = "";
  #lastStoredNotice: number;

  constructor(parts: AlarmParts, { holding, raised, failedOrders, notices }: StoredAlarms) {
    this.#parts = parts;
    this.#book = bookOf(holding, raised);
    this.#failedOrders = new Map(failedOrders.map((order) => [order.id, order]));
    this.#findings = { troubles: [], causeOfOrder: new Map(), recollection: recollectionAtStart(holding) };
    const onChange = (number: number, notice: OwedNotice | undefined) => this.#unstored.notices.set(number, notice);
    // The next leader knows only the alarms that were stored, and so could never announce the end of another.
    const maySend = ({ number }: OwedNotice) =>
      !parts.lease || (parts.lease.maySend() && number <= this.#lastStoredNotice);
    this.#lastStoredNotice = notices.at(-1)?.number ?? 0;
    this.outbox = new AlarmOutbox({ ...parts, onChange, maySend }, notices);
  }

  /** The most harmful first. */
  get holding(): readonly Alarm[] {
    return this.#book.alarms;
  }

  /** The alarm that holds an order up or is about it, as of the last look. */
  alarmOfOrder(order: string): string | undefined {
    const cause = this.#findings.causeOfOrder.get(order);
    const alarm = cause === undefined ? undefined : this.holding.find((each) => each.cause === cause);
    return alarm && idOfAlarm(alarm);
  }

  /** For changes that have been stored, with their failed orders. */
  noteChanges(changes: readonly Change[]): void {
    for (const order of failedOrdersIn(changes)) this.#failedOrders.set(order.id, order);
    for (const order of repeatedIn(changes, this.#failedOrders.values())) {
      this.#failedOrders.set(order.id, order);
      this.#unstored.repeatedOrders.push(order);
    }
    this.#isOutdated = true;
  }

  start(): Promise<void> {
    this.#isRunning = true;
    return this.#look();
  }

  async stop(): Promise<void> {
    this.#isRunning = false;
    clearTimeout(this.#timer);
    await Promise.all([this.#looking, this.outbox.stop()]);
    await this.#parts.act(() => this.#flush()).catch(() => {});
  }

  /** So that whoever has just changed something sees what has come of it. */
  async refresh(): Promise<void> {
    await this.#looking;
    if (this.#isRunning && this.#isOutdated && performance.now() >= this.#restUntilMs) await this.#look();
  }

  /** Undefined if no such alarm holds. If it rejects, nothing has changed. Only the store's own alarm needs no store. */
  acknowledge(id: string): Promise<Alarm | undefined> {
    return this.#parts.act(async () => {
      const alarm = this.holding.find((each) => idOfAlarm(each) === id);
      if (!alarm) return undefined;
      const { now } = this.#parts.observe().state;
      const { book, events } = acknowledge(this.#book, alarm, now);
      const news = this.#recordsOf(events, this.#settledBy(events, now));
      if (alarm.kind === "cannot-store") this.#unstored.add(news);
      else await this.#flush(news);
      this.#adopt(book, events, news);
      this.outbox.send();
      return events.at(-1)?.alarm ?? alarm;
    });
  }

  #look(): Promise<void> {
    clearTimeout(this.#timer);
    this.#looking ??= this.#parts
      .probe()
      .then(() => this.#parts.act(() => this.#review()))
      .catch((error) => this.#complain(error))
      .finally(() => {
        this.#looking = undefined;
        if (this.#isRunning) this.#timer = setTimeout(() => this.#look(), this.#pauseMs).unref();
      });
    return this.#looking;
  }

  get #pauseMs(): number {
    const wanted = (1000 * LOOK.plantSeconds) / this.#parts.observe().timeScale;
    return Math.max(LOOK.soonestMs, Math.min(LOOK.latestMs, wanted), this.#restUntilMs - performance.now());
  }

  async #review(): Promise<void> {
    const start = performance.now();
    const observed = this.#parts.observe();
    const { now } = observed.state;
    const judge = (without: ReadonlySet<string>) => {
      const failedOrders = [...this.#failedOrders.values()].filter(({ id }) => !without.has(id));
      const findings = findTroubles({ ...observed, failedOrders }, this.holding, this.#findings.recollection);
      return { findings, ...revise(this.#book, findings.troubles, now) };
    };
    const first = judge(new Set());
    const settled = this.#settledBy(first.events, now);
    for (const id of replacedOrders(this.#failedOrders.values(), first.findings.causeOfOrder)) settled.add(id);
    // Failed orders that end with their robot's alarm must not get one of their own meanwhile.
    const { findings, book, events } = settled.size > 0 ? judge(settled) : first;
    const news = this.#recordsOf(events, settled);
    this.#findings = findings;
    this.#isOutdated = false;
    this.#adopt(book, events, news);
    this.#unstored.add(news);
    const restMs = (performance.now() - start) / LOOK.mostOfTheTime - LOOK.soonestMs;
    this.#restUntilMs = start + Math.min(LOOK.longestRestMs, restMs);
    // The failure has its own alarm at the next look.
    await this.#flush().catch(() => {});
    this.outbox.send();
  }

  #settledBy(events: readonly AlarmEvent[], now: number): Set<string> {
    return new Set(settledOrders(this.#failedOrders.values(), events, this.#findings.causeOfOrder, now));
  }

  #recordsOf(events: readonly AlarmEvent[], settled: ReadonlySet<string>): Unstored {
    const records = new Unstored();
    for (const id of settled) records.settledOrders.add(id);
    for (const { type, alarm } of events) {
      const view = viewOfAlarm(this.#parts.calendar, alarm);
      records.alarms.set(alarm.number, alarm);
      records.events = [...records.events, { type: "alarm", data: { ...view, change: type } }];
      const body = { id: randomUUID(), change: type, text: withoutMentions(lineOf(type, alarm)), alarm: view };
      const notice = type === "changed" ? undefined : this.outbox.noticeOf(body);
      if (notice) records.notices.set(notice.number, notice);
    }
    return records;
  }

  #adopt(book: Book, events: readonly AlarmEvent[], { settledOrders, notices }: Unstored): void {
    this.#book = book;
    for (const id of settledOrders) this.#failedOrders.delete(id);
    for (const notice of notices.values()) if (notice) this.outbox.add(notice);
    for (const { type, alarm } of events) {
      if (type !== "changed") this.#parts.log[isBadNews(type) ? "warn" : "info"](lineOf(type, alarm));
      this.#parts.onEvent({ type, alarm });
    }
  }

  /** If it fails, what was unstored still is, and `more` is dropped. */
  async #flush(more = new Unstored()): Promise<void> {
    const earlier = this.#unstored;
    const all = new Unstored().add(earlier).add(more);
    if (all.isEmpty) return;
    this.#unstored = new Unstored();
    try {
      await this.#parts.write(all.toCommit());
    } catch (error) {
      this.#unstored = earlier.add(this.#unstored);
      throw error;
    }
    for (const number of all.notices.keys()) this.#lastStoredNotice = Math.max(this.#lastStoredNotice, number);
    this.#parts.onStored();
  }

  #complain(error: unknown): void {
    if (String(error) !== this.#lastError) this.#parts.log.error(error, "The alarms could not be brought up to date");
    this.#lastError = String(error);
  }
}

function isBadNews(type: AlarmEvent["type"]): boolean {
  return type === "raised" || type === "worsened";
}

/** For the log, and for a chat that shows only a message's `text`. */
function lineOf(type: AlarmEvent["type"], alarm: Alarm): string {
  const { severity, text, holdsUp, advice } = alarm;
  const words = isBadNews(type) ? [text, holdsUp, advice].filter(Boolean).join(" ") : text;
  return `Alarm ${idOfAlarm(alarm)} ${type}${isBadNews(type) ? ` (${severity})` : ""}: ${words}`;
}

/** A chat would take an order named `<!channel>` or `@all` for a call to everyone. */
function withoutMentions(line: string): string {
  return line.replaceAll("<", "‹").replaceAll(">", "›").replaceAll("@", "＠");
}

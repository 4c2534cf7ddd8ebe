import { setTimeout } from "node:timers/promises";
import type { Webhook } from "../alarms/webhook.ts";
import type { Log } from "../dispatch/ports.ts";
import type { OwedNotice } from "../storage/alarms.ts";

/** The real seconds before each further try of one message. After the last, it is given up. */
const RETRY_SECONDS = [1, 2, 5, 15, 30, 60, 60, 60];
/** Beyond this many, the oldest messages are given up. */
const MOST_OWED = 1000;

export interface OutboxParts {
  readonly webhook: Webhook | undefined;
  readonly log: Log;
  /** A notice is to be stored, or without one, forgotten. */
  onChange(number: number, notice: OwedNotice | undefined): void;
  /** If not, it waits for a later `send`. */
  maySend?(notice: OwedNotice): boolean;
  readonly retrySeconds?: readonly number[];
}

/** Sends notices to the webhook one at a time and in sequence, beside the plant's work and never in its way. */
export class AlarmOutbox {
  /** How many were given up in this run. */
  dropped = 0;
  readonly #parts: OutboxParts;
  readonly #owed: OwedNotice[];
  readonly #stopping = new AbortController();
  #lastNumber: number;
  #sending: Promise<void> | undefined;

  constructor(parts: OutboxParts, owed: readonly OwedNotice[]) {
    this.#parts = parts;
    this.#owed = parts.webhook ? [...owed] : [];
    this.#lastNumber = owed.at(-1)?.number ?? 0;
    // They would be stale by the time that a webhook is set again.
    if (!parts.webhook) for (const { number } of owed) parts.onChange(number, undefined);
  }

  get size(): number {
    return this.#owed.length;
  }

  /** Undefined without a webhook. It is not owed until it is added. */
  noticeOf(body: object): OwedNotice | undefined {
    return this.#parts.webhook && { number: ++this.#lastNumber, body, attempts: 0 };
  }

  add(notice: OwedNotice): void {
    // The first may be on its way.
    if (this.#owed.push(notice) > MOST_OWED) this.#giveUp(1, "too many are waiting");
  }

  send(): void {
    if (this.#owed.length === 0) return;
    this.#sending ??= this.#sendAll().finally(() => {
      this.#sending = undefined;
    });
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#sending;
  }

  async #sendAll(): Promise<void> {
    const [{ webhook, log, onChange, retrySeconds = RETRY_SECONDS }, { signal }] = [this.#parts, this.#stopping];
    for (let notice = this.#owed[0]; webhook && notice && !signal.aborted; notice = this.#owed[0]) {
      if (this.#parts.maySend?.(notice) === false) return;
      const rebuff = await webhook(notice.body, signal);
      const wait = retrySeconds[notice.attempts];
      if (!rebuff) this.#forget(0);
      else if (signal.aborted) return;
      else if (rebuff.isFinal || wait === undefined) this.#giveUp(0, rebuff.reason);
      else {
        if (notice.attempts === 0) log.warn(`The alarm webhook will be tried again: ${rebuff.reason}`);
        this.#owed[0] = { ...notice, attempts: notice.attempts + 1 };
        onChange(notice.number, this.#owed[0]);
        await setTimeout(wait * 1000, undefined, { signal }).catch(() => {});
      }
    }
  }

  #giveUp(index: number, reason: string): void {
    this.dropped++;
    this.#parts.log.warn(`A message for the alarm webhook is given up: ${reason}`);
    this.#forget(index);
  }

  #forget(index: number): void {
    for (const { number } of this.#owed.splice(index, 1)) this.#parts.onChange(number, undefined);
  }
}

import { setImmediate } from "node:timers/promises";
import { BEFORE_THE_START } from "../../storage/calendar.ts";
import type { Ledger } from "../../storage/ledger.ts";
import type { LivePlant } from "../live-plant.ts";
import { OrderTally, type StoredTally } from "./order-tally.ts";

/** No request reads many more orders than this at either end of its period. */
export const ORDERS_A_READING = 5000;

/** Counts the orders up to any time. It stores a reading every so many orders, also of a history that has none yet. */
export class OrderMeter {
  readonly #live: LivePlant;
  readonly #ledger: Ledger;
  #catchingUp: Promise<void> | undefined;
  /** The time of the latest reading. */
  #readAt: number | undefined;
  #lookedAtOrder = 0;
  #isStopped = false;

  constructor(live: LivePlant) {
    this.#live = live;
    this.#ledger = live.store.ledger;
    live.on("recorded", this.#keepUp);
    this.#keepUp();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#live.off("recorded", this.#keepUp);
    await this.#catchingUp?.catch(() => {});
  }

  async tallyAt(time: number): Promise<OrderTally> {
    // A disk that is full must not keep anyone from reading, though that is slower without the readings.
    await this.#catchUp().catch(() => {});
    return this.#countUpTo(time);
  }

  readonly #keepUp = (): void => {
    const { state, log } = this.#live;
    if (state.ordersAccepted < this.#lookedAtOrder + ORDERS_A_READING) return;
    this.#lookedAtOrder = state.ordersAccepted;
    this.#catchUp().catch((error) => log.warn(`The totals for shift summaries could not be stored: ${error}`));
  };

  #catchUp(): Promise<void> {
    this.#catchingUp ??= this.#storeReadings().finally(() => {
      this.#catchingUp = undefined;
    });
    return this.#catchingUp;
  }

  async #storeReadings(): Promise<void> {
    const [live, ledger] = [this.#live, this.#ledger];
    this.#readAt ??= (await ledger.readingBefore("orders", live.clock.now))?.at ?? BEFORE_THE_START;
    for (; !this.#isStopped; await setImmediate()) {
      const at = await ledger.timeOfOrdersAfter(this.#readAt, ORDERS_A_READING);
      // Until something later is on disk, more may happen in that very instant, also after a crash.
      if (at === undefined || (await ledger.timeOfOrdersAfter(at, 1)) === undefined) return;
      const { stored } = await this.#countUpTo(at);
      await live.act(() => live.store.commit({ readings: [{ meter: "orders", at, totals: stored }] }));
      this.#readAt = at;
    }
  }

  async #countUpTo(until: number): Promise<OrderTally> {
    const reading = await this.#ledger.readingBefore("orders", until);
    const tally = new OrderTally(reading?.totals as StoredTally | undefined);
    const span = { after: reading?.at ?? BEFORE_THE_START, until };
    // In this sequence, an order that comes and goes meanwhile is never counted as closed without being placed.
    for (const order of await this.#ledger.ordersClosed(span)) tally.addClosed(order);
    for (const { station, count } of await this.#ledger.ordersPlaced(span)) tally.addPlaced(station, count);
    return tally;
  }
}

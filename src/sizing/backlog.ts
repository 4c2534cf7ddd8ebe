import type { Transition } from "../dispatch/transition.ts";
import type { Order } from "../model/order.ts";
import { startOf } from "./demand.ts";

/** Follows the orders of a run: when each is delivered, and how many have been open for longer than `patience`. */
export class Backlog {
  /** By order. */
  readonly deliveredAt = new Map<string, number>();
  /** How many were overdue when the last order came. */
  atLastOrder: number | undefined;
  readonly #orders: readonly Order[];
  readonly #patience: number;
  readonly #overdue = new Set<string>();
  #next = 0;

  constructor(orders: readonly Order[], patience: number) {
    this.#orders = orders.toSorted((first, second) => startOf(first) - startOf(second));
    this.#patience = patience;
  }

  get overdue(): number {
    return this.#overdue.size;
  }

  get lastStart(): number {
    const last = this.#orders.at(-1);
    return last ? startOf(last) : 0;
  }

  observe({ changes, state: { now } }: Transition): void {
    for (let order = this.#orders[this.#next]; order; order = this.#orders[++this.#next]) {
      if (startOf(order) + this.#patience >= now) break;
      if (!this.deliveredAt.has(order.id)) this.#overdue.add(order.id);
    }
    for (const change of changes) {
      if (change.type !== "order" || change.order.status !== "delivered") continue;
      this.deliveredAt.set(change.order.id, change.order.closedAt ?? now);
      this.#overdue.delete(change.order.id);
    }
    if (now >= this.lastStart) this.atLastOrder ??= this.overdue;
  }
}

import { BTreeEx } from "sorted-btree/extended/index.js";
import type { AcceptedOrder } from "../model/order.ts";

type Entry = readonly [key: string | number, order: string];

function byKeyThenOrder([firstKey, first]: Entry, [secondKey, second]: Entry): number {
  if (firstKey !== secondKey) return firstKey < secondKey ? -1 : 1;
  return first === second ? 0 : first < second ? -1 : 1;
}

interface Parts {
  readonly orders: BTreeEx<string, AcceptedOrder>;
  /** By the order that each waits for. */
  readonly followers: BTreeEx<Entry, undefined>;
  /** By time. An entry may outlast its order. */
  readonly reminders: BTreeEx<Entry, undefined>;
}

/** The orders that no policy is shown yet, and the times at which a waiting order must be looked at again. Immutable. */
export class DeferredOrders {
  readonly #parts: Parts;

  constructor(
    parts: Parts = {
      orders: new BTreeEx(),
      followers: new BTreeEx(undefined, byKeyThenOrder),
      reminders: new BTreeEx(undefined, byKeyThenOrder),
    },
  ) {
    this.#parts = parts;
  }

  get size(): number {
    return this.#parts.orders.size;
  }

  /** Infinity for none. */
  get nextReminderAt(): number {
    return Number(this.#parts.reminders.minKey()?.[0] ?? Infinity);
  }

  get(id: string): AcceptedOrder | undefined {
    return this.#parts.orders.get(id);
  }

  all(): AcceptedOrder[] {
    return this.#parts.orders.valuesArray();
  }

  /** Those that wait only for their time, soonest first. */
  nextBookings(count: number): AcceptedOrder[] {
    const bookings = new Set<AcceptedOrder>();
    for (const [, id] of this.#parts.reminders.keys()) {
      if (bookings.size >= count) break;
      const order = this.get(id);
      if (order && !this.awaitsPredecessor(order)) bookings.add(order);
    }
    return [...bookings];
  }

  awaitsPredecessor({ id, after }: AcceptedOrder): boolean {
    return after !== undefined && this.#parts.followers.has([after, id]);
  }

  followersOf(predecessor: string, most = Infinity): AcceptedOrder[] {
    const followers: AcceptedOrder[] = [];
    for (const [key, id] of this.#parts.followers.keys([predecessor, ""])) {
      const order = key === predecessor ? this.get(id) : undefined;
      if (!order || followers.length >= most) break;
      followers.push(order);
    }
    return followers.sort((first, second) => first.number - second.number);
  }

  with(order: AcceptedOrder, awaitsPredecessor: boolean): DeferredOrders {
    return this.#edited(({ orders, followers }) => {
      orders.set(order.id, order);
      if (awaitsPredecessor && order.after !== undefined) followers.set([order.after, order.id], undefined);
    });
  }

  without(id: string): DeferredOrders {
    const order = this.get(id);
    if (!order) return this;
    return this.#edited(({ orders, followers }) => {
      orders.delete(id);
      if (order.after !== undefined) followers.delete([order.after, id]);
    });
  }

  withReminder(at: number, order: string): DeferredOrders {
    return this.#edited(({ reminders }) => reminders.set([at, order], undefined));
  }

  /** The ID in the earliest reminder, and all that is left without it. */
  takeReminder(): [order: string | undefined, rest: DeferredOrders] {
    const first = this.#parts.reminders.minKey();
    return [first?.[1], first ? this.#edited(({ reminders }) => reminders.delete(first)) : this];
  }

  #edited(edit: (parts: Parts) => unknown): DeferredOrders {
    const { orders, followers, reminders } = this.#parts;
    const parts = { orders: orders.clone(), followers: followers.clone(), reminders: reminders.clone() };
    edit(parts);
    return new DeferredOrders(parts);
  }
}

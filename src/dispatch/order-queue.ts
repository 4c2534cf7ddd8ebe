import { BTreeEx } from "sorted-btree/extended/index.js";
import { type AcceptedOrder, isBooking, type Order } from "../model/order.ts";
import type { WaitingOrders } from "../policies/policy.ts";

interface Place {
  readonly turn: number;
  readonly order: AcceptedOrder;
}

type Line = BTreeEx<Place, undefined>;

function byTurn(first: Place, second: Place): number {
  return first.turn - second.turn || first.order.number - second.order.number;
}

/** An order whose due or booked time is near goes as if it had been placed this many times `ageing` before that time. */
const LEVELS_WHEN_PRESSING = 12;
/** The key of the line that holds every order. No ID is empty. */
const ALL = "";

/**
 * The one queue that all operators share. It is immutable, and a change costs the logarithm of its length.
 *
 * Each level of priority counts as `ageing` seconds of waiting. So an order is passed only by those placed less than
 * `ageing` seconds after it for each level by which they outrank it, however many urgent orders keep coming.
 */
export class OrderQueue implements WaitingOrders {
  readonly #ageing: number;
  readonly #places: BTreeEx<string, Place>;
  /** By loading station, so that a backlog at one never hides the next order of another. */
  readonly #lines: ReadonlyMap<string, Line>;

  constructor(ageing: number, places = new BTreeEx<string, Place>(), lines: ReadonlyMap<string, Line> = new Map()) {
    this.#ageing = ageing;
    this.#places = places;
    this.#lines = lines;
  }

  get size(): number {
    return this.#places.size;
  }

  get(id: string): AcceptedOrder | undefined {
    return this.#places.get(id)?.order;
  }

  turnOf(order: Order & Pick<AcceptedOrder, "isPressing">): number {
    const { at, priority, notBefore = at, due = at, isPressing } = order;
    const deadline = Math.max(at, isBooking(order) ? notBefore : due);
    return (isPressing ? Math.min(at, deadline - LEVELS_WHEN_PRESSING * this.#ageing) : at) - priority * this.#ageing;
  }

  first(count: number, from = ALL): AcceptedOrder[] {
    const orders: AcceptedOrder[] = [];
    for (const { order } of this.#lines.get(from)?.keys() ?? []) {
      if (orders.length >= count) break;
      orders.push(order);
    }
    return orders;
  }

  /** Whether at least `count` orders have their turn before this one. It looks at no more than that many. */
  isBehind(id: string, count: number): boolean {
    const place = this.#places.get(id);
    if (!place || this.size <= count) return false;
    let ahead = 0;
    const line = this.#lines.get(ALL);
    line?.forRange(line.minKey() ?? place, place, false, () => (++ahead >= count ? { break: 0 } : undefined));
    return ahead >= count;
  }

  with(order: AcceptedOrder): OrderQueue {
    const place = { turn: this.turnOf(order), order };
    const places = this.#places.clone();
    places.set(order.id, place);
    return this.#edited(places, order.from, (line) => line.set(place, undefined));
  }

  without(id: string): OrderQueue {
    const place = this.#places.get(id);
    return place ? this.#edited(this.#places.without(id), place.order.from, (line) => line.delete(place)) : this;
  }

  /** The trees' clones share their nodes until they are written to. */
  #edited(places: BTreeEx<string, Place>, from: string, edit: (line: Line) => unknown): OrderQueue {
    const lines = new Map(this.#lines);
    for (const key of [ALL, from]) {
      const line = lines.get(key)?.clone() ?? new BTreeEx<Place, undefined>(undefined, byTurn);
      edit(line);
      if (line.size > 0) lines.set(key, line);
      else lines.delete(key);
    }
    return new OrderQueue(this.#ageing, places, lines);
  }
}

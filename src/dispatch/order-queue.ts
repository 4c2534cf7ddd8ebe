import { BTreeEx } from "sorted-btree/extended/index.js";
import type { AcceptedOrder, Order } from "../model/order.ts";
import type { WaitingOrders } from "../policies/policy.ts";

interface Place {
  readonly turn: number;
  readonly order: AcceptedOrder;
}

type Line = BTreeEx<Place, undefined>;

function byTurn(first: Place, second: Place): number {
  return first.turn - second.turn || first.order.number - second.order.number;
}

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

  turnOf({ at, priority }: Order): number {
    return at - priority * this.#ageing;
  }

  first(count: number, from?: string): AcceptedOrder[] {
    const places: Place[] = [];
    for (const [loadingStation, line] of this.#lines) {
      if (from !== undefined && from !== loadingStation) continue;
      let wanted = count;
      for (const place of line.keys()) {
        if (wanted-- <= 0) break;
        places.push(place);
      }
    }
    return places
      .sort(byTurn)
      .slice(0, count)
      .map(({ order }) => order);
  }

  /** Whether at least `count` orders have their turn before this one. It looks at no more than that many. */
  isBehind(id: string, count: number): boolean {
    const place = this.#places.get(id);
    if (!place || this.size <= count) return false;
    let ahead = 0;
    for (const line of this.#lines.values()) {
      line.forRange(line.minKey() ?? place, place, false, () => (++ahead >= count ? { break: 0 } : undefined));
    }
    return ahead >= count;
  }

  with(order: AcceptedOrder): OrderQueue {
    const place = { turn: this.turnOf(order), order };
    return this.#edited(order.from, (places, line) => {
      places.set(order.id, place);
      line.set(place, undefined);
    });
  }

  without(id: string): OrderQueue {
    const place = this.#places.get(id);
    if (!place) return this;
    return this.#edited(place.order.from, (places, line) => {
      places.delete(id);
      line.delete(place);
    });
  }

  /** The trees' clones share their nodes until they are written to. */
  #edited(from: string, edit: (places: BTreeEx<string, Place>, line: Line) => void): OrderQueue {
    const places = this.#places.clone();
    const line = this.#lines.get(from)?.clone() ?? new BTreeEx<Place, undefined>(undefined, byTurn);
    edit(places, line);
    return new OrderQueue(this.#ageing, places, new Map(this.#lines).set(from, line));
  }
}

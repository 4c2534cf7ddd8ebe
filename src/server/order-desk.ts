import { completeOrder, type Order, type OrderRequest } from "../model/order.ts";
import { Problem } from "../serving/problem.ts";
import { quote } from "../support/wording.ts";
import type { LivePlant, Turn } from "./live-plant.ts";
import type { OrderView } from "./views/views.ts";

export interface Placed {
  /** False when the same order had been placed before. */
  readonly isNew: boolean;
  readonly order: OrderView;
}

interface Caller {
  readonly request: OrderRequest;
  resolve(placed: Placed): void;
  reject(error: unknown): void;
}

/** Takes orders. Those that come in together share one sync to disk, which is what limits their rate. */
export class OrderDesk {
  readonly #live: LivePlant;
  #callers: Caller[] = [];

  constructor(live: LivePlant) {
    this.#live = live;
  }

  /** Resolves once the order is on disk. */
  place(request: OrderRequest): Promise<Placed> {
    return new Promise((resolve, reject) => {
      if (this.#callers.push({ request, resolve, reject }) === 1) setImmediate(() => this.#serveAll());
    });
  }

  #serveAll(): void {
    let callers: readonly Caller[] = [];
    const serving = this.#live.act((turn) => {
      callers = this.#callers.splice(0);
      return this.#serve(callers, turn);
    });
    serving.catch((error) => {
      for (const { reject } of callers) reject(error);
    });
  }

  async #serve(callers: readonly Caller[], turn: Turn): Promise<void> {
    const { model, store } = this.#live;
    const fresh = new Map<string, Order>();
    const taken = new Set(callers.map(({ request }) => request.id));
    const admitted = [];
    for (const caller of callers) {
      try {
        const id = caller.request.id ?? (await turn.freshOrderId(taken));
        taken.add(id);
        const known = fresh.get(id) ?? (await store.history.orderAsPlaced(id));
        if (known) this.#checkIsSame(known, caller.request);
        else fresh.set(id, completeOrder(model, { ...caller.request, id, at: 0 }));
        admitted.push({ ...caller, id, isNew: !known });
      } catch (error) {
        caller.reject(error);
      }
    }
    const events = [...fresh.values()].map((order) => ({ type: "order-placed", order }) as const);
    const refusals = events.length > 0 ? await turn.request(...events) : [];
    const { views } = this.#live;
    for (const { id, isNew, resolve, reject } of admitted) {
      const record = await store.history.order(id);
      if (record) resolve({ isNew, order: views.order(record) });
      else reject(new Problem(429, String(refusals[[...fresh.keys()].indexOf(id)])));
    }
  }

  #checkIsSame(
    known: Order,
    { station, from = this.#live.model.loadingStations.idAt(0), priority = 0 }: OrderRequest,
  ): void {
    if (known.station === station && known.from === from && known.priority === priority) return;
    const content = `from ${known.from} to ${known.station}, priority ${known.priority}`;
    throw new Problem(409, `Order ${quote(known.id)} exists with other content: ${content}.`);
  }
}

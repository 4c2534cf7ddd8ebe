import { z } from "zod";
import { checkSuitsPolicy } from "../dispatch/dispatcher.ts";
import type { OrderPlaced } from "../dispatch/messages.ts";
import { secondsSchema } from "../model/fields.ts";
import { completeOrder, type Order, orderRequestSchema } from "../model/order.ts";
import { Problem } from "../serving/problem.ts";
import type { PlacedOrder } from "../storage/history.ts";
import { InputError } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import type { LivePlant, Turn } from "./live-plant.ts";
import type { OrderView } from "./views/views.ts";

const momentSchema = z
  .union([secondsSchema, z.iso.datetime({ offset: true, local: true })], {
    error: "must be seconds on the plant's clock, or a date and time such as 2026-03-01T14:00:00+01:00",
  })
  .describe("Seconds on the plant's clock, or an ISO date and time. Without an offset, that is the server's local time")
  .optional();

export const orderBodySchema = orderRequestSchema.extend({ notBefore: momentSchema, due: momentSchema });
type OrderRequest = z.output<typeof orderBodySchema>;

const CONTENT = ["station", "from", "priority", "load", "onlyRobot", "notBefore", "due", "after"] as const;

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

  /** All is read before the commit, since a failure after it would deny an order that is stored. */
  async #serve(callers: readonly Caller[], turn: Turn): Promise<void> {
    const given = new Set(callers.flatMap(({ request }) => request.id ?? []));
    const freshIds = await turn.freshOrderIds(callers.filter(({ request }) => request.id === undefined).length, given);
    const predecessors = callers.flatMap(({ request }) => request.after ?? []);
    const stored = await this.#live.store.history.ordersAsPlaced([...given, ...predecessors]);
    const fresh = new Map<string, OrderPlaced>();
    const admitted = [];
    for (const caller of callers) {
      try {
        const id = caller.request.id ?? String(freshIds.shift());
        const past = stored.get(id);
        const known = fresh.get(id)?.order ?? (past && { ...past.order, priority: past.placedPriority });
        if (known) this.#checkIsSame(known, caller.request);
        else fresh.set(id, this.#eventFor(id, caller.request, stored, fresh));
        admitted.push({ ...caller, id, isNew: !known });
      } catch (error) {
        caller.reject(error);
      }
    }
    const { refusals = [], changes = [] } = fresh.size > 0 ? await turn.request(...fresh.values()) : {};
    const recorded = new Map(changes.flatMap((each) => (each.type === "order" ? [[each.order.id, each.order]] : [])));
    const { views } = this.#live;
    for (const { id, isNew, resolve, reject } of admitted) {
      const record = recorded.get(id) ?? stored.get(id)?.order;
      if (record) resolve({ isNew, order: views.order(record) });
      else reject(new Problem(429, String(refusals[[...fresh.keys()].indexOf(id)])));
    }
  }

  #eventFor(
    id: string,
    request: OrderRequest,
    stored: ReadonlyMap<string, PlacedOrder>,
    fresh: ReadonlyMap<string, OrderPlaced>,
  ): OrderPlaced {
    const { model, dispatcher, calendar } = this.#live;
    const timeOf = (moment: Moment) => (typeof moment === "string" ? calendar.timeOf(Date.parse(moment)) : moment);
    const dates = { notBefore: dateIn(request.notBefore), due: dateIn(request.due) };
    const times = { notBefore: timeOf(request.notBefore), due: timeOf(request.due) };
    const order = completeOrder(model, {
      ...request,
      ...times,
      id,
      at: 0,
      ...((dates.notBefore ?? dates.due) !== undefined && { dates }),
    });
    checkSuitsPolicy(dispatcher, order);
    const { after } = order;
    const predecessor = after === undefined ? undefined : stored.get(after)?.order;
    if (after !== undefined && !predecessor && !fresh.has(after))
      throw new InputError(`there is no order ${quote(after)}`, ["after"]);
    return { type: "order-placed", order, predecessor };
  }

  #checkIsSame(known: Omit<Order, "at">, request: OrderRequest): void {
    const { from = this.#live.model.loadingStations.idAt(0), priority = 0 } = request;
    const asked = {
      ...request,
      from,
      priority,
      notBefore: dateIn(request.notBefore) ?? request.notBefore,
      due: dateIn(request.due) ?? request.due,
    };
    const placed = {
      ...known,
      notBefore: known.dates?.notBefore ?? known.notBefore,
      due: known.dates?.due ?? known.due,
    };
    const differing = CONTENT.filter((key) => asked[key] !== placed[key]);
    if (differing.length === 0) return;
    const content = `from ${known.from} to ${known.station}, priority ${known.priority}`;
    throw new Problem(
      409,
      `Order ${quote(known.id)} exists with other content: ${content}. This one differs in ${differing.join(", ")}.`,
    );
  }
}

type Moment = OrderRequest["due"];

function dateIn(moment: Moment): number | undefined {
  return typeof moment === "string" ? Date.parse(moment) : undefined;
}

import type { OrderRecord } from "../../dispatch/messages.ts";
import type { Charge } from "../../model/battery-status.ts";
import type { AbortedTrip, MeasuredTrip } from "../../model/trip.ts";
import type { OrderFilter, Page, PageRequest } from "../../storage/history.ts";
import type { Database } from "./driver.ts";

/** No index helps a search, so one request looks at this many orders and leaves the rest to the next. */
const ORDERS_SEARCHED = 20_000;
const MATCHES = `instr(lower(concat_ws(char(10), id, loading_station, station, robot)), lower(:search)) > 0`;

/** SQL has null where our records have undefined. */
type Row<Entry> = {
  [Key in keyof Entry]-?: undefined extends Entry[Key] ? NonNullable<Entry[Key]> | null : Entry[Key];
};
type StoredOrder = Omit<OrderRecord, "wasWithdrawn" | "isPressing" | "dates"> & {
  wasWithdrawn: number;
  notBeforeDate?: number | undefined;
  dueDate?: number | undefined;
};
type OrderRow = Row<StoredOrder>;
type StoredTrip = Omit<MeasuredTrip, "disturbed"> & { number: number; disturbed: number };
type TripRow = Row<StoredTrip>;
type ChargeRow = Charge & { number: number };

const ORDERS = `
  SELECT number, id, at, loading_station AS "from", station, priority, failed_loads AS failedLoads, status, robot,
    closed_at AS closedAt, reason, was_withdrawn AS wasWithdrawn, load, only_robot AS onlyRobot, not_before AS notBefore,
    due, after_order AS "after", not_before_unix_ms AS notBeforeDate, due_unix_ms AS dueDate
  FROM orders`;
const TRIPS = `
  SELECT number, order_id AS "order", robot, loading_station AS "from", station, at, load_start AS loadStart, loaded,
    arrived, delivered, returned, disturbed, sent, nominal_out AS nominalOut, nominal_back AS nominalBack,
    approach, nominal_approach AS nominalApproach, due, unload_start AS unloadStart
  FROM trips`;
const ABORTED_TRIPS = 'SELECT order_id AS "order", robot, sent, returned FROM aborted_trips';
const CHARGES = `
  SELECT number, robot, charger, began AS start, ended AS "end", charge_before AS "from", charge_after AS "to"
  FROM charges`;

export class HistoryTables {
  readonly #database: Database;
  readonly #orderById;

  constructor(database: Database) {
    this.#database = database;
    this.#orderById = database.prepare<[string], OrderRow>(`${ORDERS} WHERE id = ?`);
  }

  order(id: string): OrderRecord | undefined {
    const row = this.#orderById.get(id);
    return row && orderOf(row);
  }

  orderAsPlaced(id: string): OrderRecord | undefined {
    const order = this.order(id);
    if (!order) return undefined;
    const placed = this.#database.prepare<[string], number | null>("SELECT placed_priority FROM orders WHERE id = ?");
    return { ...order, priority: placed.pluck().get(id) ?? order.priority };
  }

  findOrders(request: PageRequest, { status, search }: OrderFilter = {}): Page<OrderRecord> {
    const conditions = status === undefined ? [] : ["status = :status"];
    if (search !== undefined) conditions.push("number BETWEEN :first AND :last", MATCHES);
    const { onward, ...stretch } = search === undefined ? { onward: undefined } : this.#stretchToSearch(request);
    const values = { status, search, ...stretch };
    const { entries, next } = this.#page<OrderRow>(ORDERS, request, conditions, values);
    return { entries: entries.map(orderOf), next: next ?? onward };
  }

  trips(request: PageRequest): Page<MeasuredTrip> {
    const { entries, next } = this.#page<TripRow>(TRIPS, request);
    return { entries: entries.map(tripOf), next };
  }

  tripsReturnedAfter(time: number, most: number): MeasuredTrip[] {
    return this.#latest<TripRow>(TRIPS, most, ({ returned }) => returned > time).map(tripOf);
  }

  abortedTripsReturnedAfter(time: number, most: number): AbortedTrip[] {
    return this.#latest<AbortedTrip>(ABORTED_TRIPS, most, ({ returned }) => returned > time);
  }

  charges(request: PageRequest): Page<Charge> {
    const { entries, next } = this.#page<ChargeRow>(CHARGES, request);
    return { entries: entries.map(chargeOf), next };
  }

  chargesEndedAfter(time: number, most: number): Charge[] {
    return this.#latest<ChargeRow>(CHARGES, most, ({ end }) => end > time).map(chargeOf);
  }

  /** Trips and charges are stored as they end, so this stops at the first that is too old. */
  #latest<Entry>(select: string, most: number, isRecent: (entry: Entry) => boolean): Entry[] {
    const rows: Entry[] = [];
    for (const row of this.#database.prepare<[number], Entry>(`${select} ORDER BY number DESC LIMIT ?`).iterate(most)) {
      if (!isRecent(row)) break;
      rows.push(row);
    }
    return rows;
  }

  /** `onward` is the cursor that leads past it, if any order lies there. */
  #stretchToSearch({ sort, cursor }: PageRequest): { first: number; last: number; onward: number | undefined } {
    const newest = this.#database.prepare<[], number | null>("SELECT max(number) FROM orders").pluck().get() ?? 0;
    if (sort === "newest") {
      const last = Math.min(newest, (cursor ?? Infinity) - 1);
      const first = last - ORDERS_SEARCHED + 1;
      return { first, last, onward: first > 1 ? first : undefined };
    }
    const last = (cursor ?? 0) + ORDERS_SEARCHED;
    return { first: (cursor ?? 0) + 1, last, onward: last < newest ? last : undefined };
  }

  #page<Entry extends { number: number }>(
    select: string,
    request: PageRequest,
    conditions: readonly string[] = [],
    values: object = {},
  ): Page<Entry> {
    const { limit, sort, cursor = sort === "newest" ? Number.MAX_SAFE_INTEGER : 0 } = request;
    const range = sort === "newest" ? "number < :cursor ORDER BY number DESC" : "number > :cursor ORDER BY number";
    const rows = this.#database
      .prepare<[object], Entry>(`${select} WHERE ${[...conditions, range].join(" AND ")} LIMIT :limit + 1`)
      .all({ ...values, cursor, limit });
    const entries = rows.slice(0, limit);
    return { entries, next: rows.length > limit ? entries.at(-1)?.number : undefined };
  }
}

function withoutNulls<Entry>(row: Row<Entry>): Entry {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as Entry;
}

function orderOf(row: OrderRow): OrderRecord {
  const { wasWithdrawn, notBeforeDate: notBefore, dueDate: due, ...order } = withoutNulls<StoredOrder>(row);
  return {
    ...order,
    wasWithdrawn: wasWithdrawn === 1,
    ...((notBefore ?? due) !== undefined && { dates: { notBefore, due } }),
  };
}

function tripOf(row: TripRow): MeasuredTrip {
  const { number: _, disturbed, ...trip } = withoutNulls<StoredTrip>(row);
  return { ...trip, disturbed: disturbed === 1 };
}

function chargeOf({ number: _, ...charge }: ChargeRow): Charge {
  return charge;
}

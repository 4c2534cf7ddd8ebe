import type { Database } from "better-sqlite3";
import type { OrderRecord, OrderStatus } from "../../dispatch/messages.ts";
import type { MeasuredTrip } from "../../model/trip.ts";

export interface PageRequest {
  readonly limit: number;
  /** The `next` of the page before. */
  readonly cursor?: number | undefined;
  readonly sort?: "oldest" | "newest" | undefined;
}

export interface Page<Entry> {
  readonly entries: Entry[];
  readonly next: number | undefined;
}

/** SQL has null where our records have undefined. */
type Row<Entry> = {
  [Key in keyof Entry]-?: undefined extends Entry[Key] ? NonNullable<Entry[Key]> | null : Entry[Key];
};
type TripRow = Row<Omit<MeasuredTrip, "disturbed">> & { number: number; disturbed: number };

const ORDERS = `
  SELECT number, id, at, loading_station AS "from", station, priority, failed_loads AS failedLoads, status, robot,
    closed_at AS closedAt, reason
  FROM orders`;
const TRIPS = `
  SELECT number, order_id AS "order", robot, loading_station AS "from", station, at, load_start AS loadStart, loaded,
    arrived, delivered, returned, disturbed
  FROM trips`;

/** Every order and trip that the plant has had. */
export class History {
  readonly #database: Database;
  readonly #orderById;
  readonly #markBefore;

  constructor(database: Database) {
    this.#database = database;
    this.#orderById = database.prepare<[string], Row<OrderRecord>>(`${ORDERS} WHERE id = ?`);
    this.#markBefore = database
      .prepare<[{ time: number }], number>(
        `SELECT unix_ms + (:time - plant_time) * 1000 / time_scale FROM clock_marks
         WHERE plant_time < :time OR plant_time = 0 ORDER BY plant_time DESC LIMIT 1`,
      )
      .pluck();
  }

  order(id: string): OrderRecord | undefined {
    const row = this.#orderById.get(id);
    return row && orderOf(row);
  }

  orders(request: PageRequest, status?: OrderStatus): Page<OrderRecord> {
    const { entries, next } = this.#page<Row<OrderRecord>>(ORDERS, request, status);
    return { entries: entries.map(orderOf), next };
  }

  trips(request: PageRequest): Page<MeasuredTrip> {
    const { entries, next } = this.#page<TripRow>(TRIPS, request);
    return { entries: entries.map(tripOf), next };
  }

  /** The date at a time of the plant. The time at which a server took over still belongs to the one before. */
  dateOf(time: number): Date {
    return new Date(this.#markBefore.get({ time }) ?? 0);
  }

  #page<Entry extends { number: number }>(select: string, request: PageRequest, status?: OrderStatus): Page<Entry> {
    const { limit, sort, cursor = sort === "newest" ? Number.MAX_SAFE_INTEGER : 0 } = request;
    const filter = status === undefined ? "" : "status = :status AND";
    const range = sort === "newest" ? "number < :cursor ORDER BY number DESC" : "number > :cursor ORDER BY number";
    const rows = this.#database
      .prepare<[object], Entry>(`${select} WHERE ${filter} ${range} LIMIT :limit + 1`)
      .all({ status, cursor, limit });
    const entries = rows.slice(0, limit);
    return { entries, next: rows.length > limit ? entries.at(-1)?.number : undefined };
  }
}

function orderOf({ robot, closedAt, reason, ...order }: Row<OrderRecord>): OrderRecord {
  return { ...order, robot: robot ?? undefined, closedAt: closedAt ?? undefined, reason: reason ?? undefined };
}

function tripOf({ number: _, loaded, arrived, disturbed, ...trip }: TripRow): MeasuredTrip {
  return { ...trip, loaded: loaded ?? undefined, arrived: arrived ?? undefined, disturbed: disturbed === 1 };
}

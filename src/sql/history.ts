import { type InferResult, type SelectQueryBuilder, sql } from "kysely";
import type { OrderRecord } from "../dispatch/messages.ts";
import type { Charge } from "../model/battery-status.ts";
import type { MeasuredTrip } from "../model/trip.ts";
import type { History, Page, PageRequest, PlacedOrder } from "../storage/history.ts";
import { alarmsDuring } from "./alarms.ts";
import { forRow, forRows } from "./rows.ts";
import type { Tables } from "./tables.ts";
import { type AsWork, db, firstOf, rowsOf, type Work } from "./work.ts";

/** No index helps a search, so one request looks at this many orders and leaves the rest to the next. */
const ORDERS_SEARCHED = 20_000;
const FIRST_LOOK_BACK = 64;

const ORDERS = db
  .selectFrom("orders")
  .select([
    "number",
    "id",
    "at",
    "loading_station as from",
    "station",
    "priority",
    "failed_loads as failedLoads",
    "status",
    "robot",
    "closed_at as closedAt",
    "reason",
    "was_withdrawn as wasWithdrawn",
    "load",
    "only_robot as onlyRobot",
    "not_before as notBefore",
    "due",
    "after_order as after",
    "not_before_unix_ms as notBeforeDate",
    "due_unix_ms as dueDate",
  ]);
const TRIPS = db
  .selectFrom("trips")
  .select([
    "number",
    "order_id as order",
    "robot",
    "loading_station as from",
    "station",
    "at",
    "load_start as loadStart",
    "loaded",
    "arrived",
    "delivered",
    "returned",
    "disturbed",
    "sent",
    "nominal_out as nominalOut",
    "nominal_back as nominalBack",
    "approach",
    "nominal_approach as nominalApproach",
    "due",
    "unload_start as unloadStart",
  ]);
const ABORTED_TRIPS = db
  .selectFrom("aborted_trips")
  .select(["number", "order_id as order", "robot", "sent", "returned"]);
const CHARGES = db
  .selectFrom("charges")
  .select(["number", "robot", "charger", "began as start", "ended as end", "charge_before as from"])
  .select("charge_after as to");
const NEWEST_ORDER = db.selectFrom("orders").select("number").orderBy("number", "desc").limit(1);

const orderWithId = forRow(({ id }: { id: string }) => ORDERS.where("id", "=", id));
const ordersWithIds = forRows((rows: { id: string }[]) =>
  ORDERS.select("placed_priority").where(
    "id",
    "in",
    rows.map(({ id }) => id),
  ),
);

export const history: AsWork<History> = {
  *order(id) {
    const [row] = yield* orderWithId({ id });
    return row && orderOf(row);
  },

  *ordersAsPlaced(ids) {
    const found = new Map<string, PlacedOrder>();
    for (const { placed_priority, ...row } of yield* ordersWithIds(ids.map((id) => ({ id }))))
      found.set(row.id, { order: orderOf(row), placedPriority: placed_priority ?? row.priority });
    return found;
  },

  *findOrders(request, { status, search } = {}) {
    let query = status === undefined ? ORDERS : ORDERS.where("status", "=", status);
    const stretch = search === undefined ? undefined : yield* stretchToSearch(request);
    if (stretch) query = query.where("number", ">=", stretch.first).where("number", "<=", stretch.last);
    if (search !== undefined) query = query.where(mentions(search));
    const { entries, next } = yield* pageOf(query, request);
    return { entries: entries.map(orderOf), next: next ?? stretch?.onward };
  },

  *trips(request) {
    const { entries, next } = yield* pageOf(TRIPS, request);
    return { entries: entries.map(tripOf), next };
  },

  *tripsReturnedAfter(time, most) {
    return (yield* recentOf(TRIPS, most, ({ returned }) => returned > time)).map(tripOf);
  },

  *abortedTripsReturnedAfter(time, most) {
    const rows = yield* recentOf(ABORTED_TRIPS, most, ({ returned }) => returned > time);
    return rows.map(({ number: _, ...trip }) => trip);
  },

  *charges(request) {
    const { entries, next } = yield* pageOf(CHARGES, request);
    return { entries: entries.map(chargeOf), next };
  },

  *chargesEndedAfter(time, most) {
    return (yield* recentOf(CHARGES, most, ({ end }) => end > time)).map(chargeOf);
  },

  alarmsDuring,
};

function mentions(search: string) {
  const pattern = `%${search.replace(/[A-Z]/g, (letter) => letter.toLowerCase()).replace(/[!%_]/g, "!$&")}%`;
  const columns = ["id", "loading_station", "station", "robot"].map((column) => sql.ref(column));
  const matches = columns.map((column) => sql`lower(${column}) like ${pattern} escape '!'`);
  // SQLite would take the pattern to end at a NUL, which no name holds.
  return search.includes("\0") ? sql<boolean>`1 = 0` : sql<boolean>`(${sql.join(matches, sql` or `)})`;
}

/** `onward` is the cursor that leads past it, if any order lies there. */
function* stretchToSearch({ sort, cursor }: PageRequest) {
  const newest = (yield* firstOf(NEWEST_ORDER))?.number ?? 0;
  if (sort === "newest") {
    const last = Math.min(newest, (cursor ?? Infinity) - 1);
    const first = last - ORDERS_SEARCHED + 1;
    return { first, last, onward: first > 1 ? first : undefined };
  }
  const last = (cursor ?? 0) + ORDERS_SEARCHED;
  return { first: (cursor ?? 0) + 1, last, onward: last < newest ? last : undefined };
}

type Numbered<Table extends keyof Tables, Row extends { number: number }> = SelectQueryBuilder<Tables, Table, Row>;

function* pageOf<Table extends keyof Tables, Row extends { number: number }>(
  query: Numbered<Table, Row>,
  { limit, sort, cursor }: PageRequest,
): Work<Page<Row>> {
  const [number, isNewestFirst] = [sql.ref("number"), sort === "newest"];
  const onward = cursor === undefined ? query : query.where(number, isNewestFirst ? "<" : ">", cursor);
  const rows = (yield* rowsOf(onward.orderBy(number, isNewestFirst ? "desc" : "asc").limit(limit + 1))) as Row[];
  const entries = rows.slice(0, limit);
  return { entries, next: rows.length > limit ? entries.at(-1)?.number : undefined };
}

/** Trips and charges are stored as they end, so this stops at the first that is too old. */
function* recentOf<Table extends keyof Tables, Row extends { number: number }>(
  query: Numbered<Table, Row>,
  most: number,
  isRecent: (row: Row) => boolean,
): Work<Row[]> {
  let rows: Row[] = [];
  for (;;) {
    const limit = Math.min(most - rows.length, FIRST_LOOK_BACK + rows.length);
    const { entries, next } = yield* pageOf(query, { limit, sort: "newest", cursor: rows.at(-1)?.number });
    const tooOld = entries.findIndex((row) => !isRecent(row));
    rows = rows.concat(tooOld < 0 ? entries : entries.slice(0, tooOld));
    if (tooOld >= 0 || next === undefined || rows.length >= most) return rows;
  }
}

/** SQL has null where our records have undefined. */
function withoutNulls<Row extends object>(row: Row) {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as {
    [Key in keyof Row]: null extends Row[Key] ? NonNullable<Row[Key]> | undefined : Row[Key];
  };
}

function orderOf(row: InferResult<typeof ORDERS>[number]): OrderRecord {
  const { wasWithdrawn, notBeforeDate: notBefore, dueDate: due, ...order } = withoutNulls(row);
  return {
    ...order,
    wasWithdrawn: wasWithdrawn === 1,
    ...((notBefore ?? due) !== undefined && { dates: { notBefore, due } }),
  };
}

function tripOf(row: InferResult<typeof TRIPS>[number]): MeasuredTrip {
  const { number: _, disturbed, ...trip } = withoutNulls(row);
  return { ...trip, disturbed: disturbed === 1 };
}

function chargeOf({ number: _, ...charge }: InferResult<typeof CHARGES>[number]): Charge {
  return charge;
}

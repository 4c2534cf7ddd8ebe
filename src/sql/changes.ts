import { type Insertable, sql } from "kysely";
import type { Change, OrderRecord } from "../dispatch/messages.ts";
import { savedRobot } from "../dispatch/recovery.ts";
import type { MeasuredTrip } from "../model/trip.ts";
import { savingDocuments } from "./documents.ts";
import { forRows, inserting, latestOf, replacing } from "./rows.ts";
import type { Tables } from "./tables.ts";
import { db, run, type Work } from "./work.ts";

type ChangeOf<Type> = Extract<Change, { type: Type }>;

const addTrips = inserting("trips");
const addAbortedTrips = inserting("aborted_trips");
const addCharges = inserting("charges");
const saveRobots = savingDocuments("robots");
const saveCallBoxes = savingDocuments("call_boxes");
const saveItineraries = savingDocuments("itineraries");
const saveClosures = savingDocuments("closures");
const saveSlowLanes = savingDocuments("slow_lanes");
const saveFactors = replacing("factors", ["kind", "id"], ["json"]);
const replaceDelays = replacing("delays", ["robot", "station"], ["seconds"]);

/** A new kind of change does not compile until it has its line here. */
const SAVE: { [Type in Exclude<Change["type"], "delay-forgotten">]: (all: readonly Change[]) => Work<unknown> } = {
  order: (all) => saveOrders(ofType(all, "order").map(({ order }) => order)),
  trip: (all) => addTrips(ofType(all, "trip").map(({ trip }) => tripRow(trip))),
  "aborted-trip": (all) => addAbortedTrips(ofType(all, "aborted-trip").map(abortedTripRow)),
  charge: (all) => addCharges(ofType(all, "charge").map(chargeRow)),
  robot: (all) => saveRobots(ofType(all, "robot").map(({ robot }) => [robot.id, savedRobot(robot)])),
  "call-box": (all) => saveCallBoxes(ofType(all, "call-box").map(({ box }) => [box.id, box])),
  itinerary: (all) => saveItineraries(ofType(all, "itinerary").map(({ robot, itinerary }) => [robot, itinerary])),
  closure: (all) =>
    saveClosures(ofType(all, "closure").map(({ closure, isClosed }) => [closure.id, isClosed ? closure : undefined])),
  lane: (all) => saveSlowLanes(ofType(all, "lane").map(slowLaneEntry)),
  factor: (all) => saveFactors(ofType(all, "factor").map(factorRow)),
  delay: (all) => saveDelays(ofType(all, "delay", "delay-forgotten")),
};

/** Writes the core's changes table by table. Where a record has changed twice, the later counts. */
export function* saveChanges(changes: readonly Change[]): Work {
  const types = new Set(changes.map(({ type }) => (type === "delay-forgotten" ? "delay" : type)));
  for (const type of types) yield* SAVE[type](changes);
}

function ofType<Type extends Change["type"]>(changes: readonly Change[], ...types: Type[]): ChangeOf<Type>[] {
  return changes.filter((change): change is ChangeOf<Type> => types.some((type) => type === change.type));
}

const ORDER_UPDATE = {
  ...Object.fromEntries(
    ["priority", "failed_loads", "was_withdrawn", "status", "robot", "not_before", "due", "closed_at", "reason"].map(
      (column) => [column, sql.ref(`excluded.${column}`)],
    ),
  ),
  placed_priority: sql<number>`coalesce(orders.placed_priority, nullif(orders.priority, excluded.priority))`,
};

const replaceOrders = forRows((rows: Insertable<Tables["orders"]>[]) =>
  db
    .insertInto("orders")
    .values(rows)
    .onConflict((conflict) => conflict.column("number").doUpdateSet(ORDER_UPDATE)),
);

function saveOrders(orders: readonly OrderRecord[]): Work<unknown> {
  const firstPriorities = new Map(orders.toReversed().map(({ number, priority }) => [number, priority]));
  const rows = latestOf(orders, ({ number }) => number).map((order) => {
    const placed = firstPriorities.get(order.number);
    return { ...orderRow(order), placed_priority: placed === order.priority ? null : placed };
  });
  return replaceOrders(rows);
}

function* saveDelays(changes: readonly ChangeOf<"delay" | "delay-forgotten">[]): Work {
  for (const { robot, station } of ofType(changes, "delay-forgotten")) {
    for (const table of ["lessons", "delays"] as const)
      yield* run(db.deleteFrom(table).where("robot", "=", robot).where("station", "=", station));
  }
  const latest = latestOf(changes, ({ robot, station }) => `${robot}\n${station}`);
  yield* replaceDelays(ofType(latest, "delay").map(({ robot, station, seconds }) => ({ robot, station, seconds })));
}

function orderRow(order: OrderRecord): Insertable<Tables["orders"]> {
  return {
    number: order.number,
    id: order.id,
    at: order.at,
    loading_station: order.from,
    station: order.station,
    priority: order.priority,
    failed_loads: order.failedLoads,
    status: order.status,
    robot: order.robot,
    closed_at: order.closedAt,
    reason: order.reason,
    was_withdrawn: order.wasWithdrawn ? 1 : 0,
    load: order.load,
    only_robot: order.onlyRobot,
    not_before: order.notBefore,
    due: order.due,
    after_order: order.after,
    not_before_unix_ms: order.dates?.notBefore,
    due_unix_ms: order.dates?.due,
  };
}

function tripRow(trip: MeasuredTrip): Insertable<Tables["trips"]> {
  return {
    order_id: trip.order,
    robot: trip.robot,
    loading_station: trip.from,
    station: trip.station,
    at: trip.at,
    load_start: trip.loadStart,
    loaded: trip.loaded,
    arrived: trip.arrived,
    delivered: trip.delivered,
    returned: trip.returned,
    disturbed: trip.disturbed ? 1 : 0,
    sent: trip.sent,
    nominal_out: trip.nominalOut,
    nominal_back: trip.nominalBack,
    approach: trip.approach,
    nominal_approach: trip.nominalApproach,
    due: trip.due,
    unload_start: trip.unloadStart,
  };
}

function chargeRow({ charge: { robot, charger, start, end, from, to } }: ChangeOf<"charge">) {
  return { robot, charger, began: start, ended: end, charge_before: from, charge_after: to };
}

function abortedTripRow({ trip: { order, robot, sent, returned } }: ChangeOf<"aborted-trip">) {
  return { order_id: order, robot, sent, returned };
}

function factorRow({ of, id, factor }: ChangeOf<"factor">) {
  return { kind: of, id, json: JSON.stringify(factor) };
}

function slowLaneEntry({ between, record }: ChangeOf<"lane">) {
  return [between.toSorted().join("\n"), record && { between, ...record }] as const;
}

import type { PlantOutline } from "../dispatch/plant-outline.ts";
import { ORDERS_REMEMBERED } from "../estimation/demand.ts";
import type { Stored } from "../storage/store.ts";
import { loadAlarms } from "./alarms.ts";
import { history } from "./history.ts";
import { loadNotes, PLANT_KEY } from "./notes.ts";
import { db, firstOf, type Query, rowsOf, type Work } from "./work.ts";

const PROGRESS = db
  .selectFrom("progress")
  .select(["now", "orders_accepted as ordersAccepted", "trips_started as tripsStarted", "travel_noise as noise"]);
const FACTORS = db.selectFrom("factors").selectAll().orderBy("kind").orderBy("id");
const DELAYS = db.selectFrom("delays").selectAll().orderBy("robot").orderBy("station");
const CLOCK_MARKS = db
  .selectFrom("clock_marks")
  .select(["plant_time as plantTime", "unix_ms as unixMs", "time_scale as timeScale"])
  .orderBy("plant_time");
const ROBOTS = db.selectFrom("robots").selectAll().orderBy("id");
const CALL_BOXES = db.selectFrom("call_boxes").selectAll().orderBy("id");
const ITINERARIES = db.selectFrom("itineraries").selectAll().orderBy("id");
const CLOSURES = db.selectFrom("closures").selectAll().orderBy("id");
const SLOW_LANES = db.selectFrom("slow_lanes").selectAll().orderBy("id");
const DRIVES = db.selectFrom("timed_drives").selectAll().orderBy("id");
const FAULTS = db.selectFrom("simulated_faults").selectAll().orderBy("id");

export function* load(): Work<Stored> {
  const progress = yield* firstOf(PROGRESS);
  if (!progress) throw new Error("The database has lost its clock");
  const queued = yield* history.findOrders({ limit: progress.ordersAccepted }, { status: "queued" });
  const latest = yield* history.findOrders({ limit: ORDERS_REMEMBERED, sort: "newest" }, {});
  const notes = yield* loadNotes();
  return {
    ...progress,
    noise: progress.noise ?? undefined,
    factors: (yield* rowsOf(FACTORS)).map(({ kind, id, json }) => ({ of: kind, id, factor: JSON.parse(json) })),
    latestOrders: latest.entries.reverse(),
    queued: queued.entries.map(({ status: _status, robot: _robot, closedAt: _at, reason: _why, ...order }) => order),
    robots: yield* recordsOf(ROBOTS),
    callBoxes: yield* recordsOf(CALL_BOXES),
    traffic: {
      itineraries: yield* recordsOf(ITINERARIES),
      closures: yield* recordsOf(CLOSURES),
      lanes: yield* recordsOf(SLOW_LANES),
    },
    plant: notes.get(PLANT_KEY) as PlantOutline | undefined,
    notes,
    clockMarks: yield* rowsOf(CLOCK_MARKS),
    drives: yield* recordsOf(DRIVES),
    faults: yield* recordsOf(FAULTS),
    alarms: yield* loadAlarms(),
    delays: yield* rowsOf(DELAYS),
  };
}

function* recordsOf<Record>(query: Query<{ id: unknown; json: string }>): Work<Record[]> {
  return (yield* rowsOf(query)).map(({ id, json }) => ({ id, ...JSON.parse(json) }));
}

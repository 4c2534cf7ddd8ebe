import { ACTIVITY_CHANGES_KEPT, type Ledger, type Meter, READINGS_KEPT, type Reading } from "../storage/ledger.ts";
import type { Commit } from "../storage/store.ts";
import { inserting, keepingLatest, replacing } from "./rows.ts";
import { type AsWork, db, firstOf, type Query, rowsOf, run, type Work } from "./work.ts";

const FORGET_CHANGES = keepingLatest("activity_changes", "id", ACTIVITY_CHANGES_KEPT);
const ORDERS = db.selectFrom("orders");

const addChanges = inserting("activity_changes");
const saveReadings = replacing("readings", ["meter", "at"], ["json"]);
const readingsOf = (meter: Meter) => db.selectFrom("readings").where("meter", "=", meter).limit(1);

export const ledger: AsWork<Ledger> = {
  readingBefore: (meter, time) =>
    readingIn(readingsOf(meter).selectAll().where("at", "<=", time).orderBy("at", "desc")),
  readingAfter: (meter, time) => readingIn(readingsOf(meter).selectAll().where("at", ">", time).orderBy("at")),

  *timeOfOrdersAfter(time, count) {
    const times: number[] = [];
    for (const column of ["at", "closed_at"] as const) {
      const later = ORDERS.select(`${column} as time`).where(column, ">", time).orderBy(column);
      const row = yield* firstOf(later.limit(1).offset(count - 1));
      if (typeof row?.time === "number") times.push(row.time);
    }
    return times.length > 0 ? Math.min(...times) : undefined;
  },

  ordersPlaced: ({ after, until }) =>
    rowsOf(
      ORDERS.select(({ fn }) => ["station", fn.countAll<number>().as("count")])
        .where("at", ">", after)
        .where("at", "<=", until)
        .groupBy("station")
        .orderBy("station"),
    ),

  *ordersClosed({ after, until }) {
    const rows = yield* rowsOf(
      ORDERS.select(["at", "loading_station as from", "station", "status", "robot", "due", "closed_at as closedAt"])
        .where("closed_at", ">", after)
        .where("closed_at", "<=", until)
        .orderBy("closed_at")
        .$narrowType<{ closedAt: number }>(),
    );
    return rows.map((row) => ({ ...row, robot: row.robot ?? undefined, due: row.due ?? undefined }));
  },

  *activityChanges({ after, until }, most) {
    const rows = yield* rowsOf(
      db
        .selectFrom("activity_changes")
        .select(["at", "robot", "activity", "place"])
        .where("at", ">", after)
        .where("at", "<=", until)
        .orderBy("at", "desc")
        .orderBy("id", "desc")
        .limit(most),
    );
    return rows.reverse().map((row) => ({ ...row, place: row.place ?? undefined }));
  },

  *firstActivityChange() {
    return (yield* firstOf(db.selectFrom("activity_changes").select("at").orderBy("at").limit(1)))?.at;
  },
};

function* readingIn(query: Query<{ meter: Meter; at: number; json: string }>): Work<Reading | undefined> {
  const row = yield* firstOf(query);
  return row && { meter: row.meter, at: row.at, totals: JSON.parse(row.json) };
}

export function* addToLedger({ activityChanges = [], readings = [] }: Commit): Work {
  yield* addChanges(activityChanges.map(({ at, robot, activity, place }) => ({ at, robot, activity, place })));
  if (activityChanges.length > 0) yield* run(FORGET_CHANGES);
  yield* saveReadings(readings.map(({ meter, at, totals }) => ({ meter, at, json: JSON.stringify(totals) })));
  for (const meter of new Set(readings.map(({ meter }) => meter))) {
    const newestTooOld = readingsOf(meter).select("at").orderBy("at", "desc").offset(READINGS_KEPT);
    yield* run(db.deleteFrom("readings").where("meter", "=", meter).where("at", "<=", newestTooOld));
  }
}

import { sql } from "kysely";
import type { EventLog } from "../storage/history.ts";
import type { Commit } from "../storage/store.ts";
import { inserting, keepingLatest } from "./rows.ts";
import { type AsWork, db, firstOf, rowsOf, run, type Work } from "./work.ts";

/** A reader that is further behind than this starts afresh from the present state. */
const EVENTS_KEPT = 100_000;

const addEvents = inserting("events");
const FORGET_EVENTS = keepingLatest("events", "id", EVENTS_KEPT);
const RANGE = db.selectNoFrom([
  sql<number | null>`(select min(id) from events)`.as("first"),
  sql<number | null>`(select max(id) from events)`.as("last"),
]);

export const eventLog: AsWork<EventLog> = {
  *after(id, limit) {
    if (!Number.isSafeInteger(id)) return undefined;
    const events = yield* rowsOf(db.selectFrom("events").selectAll().where("id", ">", id).orderBy("id").limit(limit));
    if (events[0]?.id === id + 1) return events;
    // A commit that failed may leave a gap in the numbers, so only the range tells whether any were forgotten.
    const range = yield* firstOf(RANGE);
    return id >= (range?.first ?? 1) - 1 && id <= (range?.last ?? 0) ? events : undefined;
  },

  *lastId() {
    return (yield* firstOf(RANGE))?.last ?? 0;
  },
};

export function* appendEvents({ events = [] }: Commit): Work {
  yield* addEvents(events.map(({ type, data }) => ({ type, json: JSON.stringify(data) })));
  if (events.length > 0) yield* run(FORGET_EVENTS);
}

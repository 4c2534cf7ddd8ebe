import { outlineOf } from "../dispatch/plant-outline.ts";
import { MOST_TRIPS_DIAGNOSED } from "../estimation/diagnosis/diagnose.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { nominalLegsOf } from "../model/trip.ts";
import type { Commit } from "../storage/store.ts";
import { saveAlarms } from "./alarms.ts";
import { saveChanges } from "./changes.ts";
import { appendEvents } from "./event-log.ts";
import { history } from "./history.ts";
import { addInsights } from "./insights.ts";
import { addToLedger } from "./ledger.ts";
import { PLANT_KEY, saveNotes } from "./notes.ts";
import { forRow, replacing } from "./rows.ts";
import type { Tables } from "./tables.ts";
import { db, firstOf, run, type Work } from "./work.ts";

const saveProgress = forRow((progress: Tables["progress"]) => db.updateTable("progress").set(progress));
const saveClockMarks = replacing("clock_marks", ["plant_time"], ["unix_ms", "time_scale"]);

export function* commit(writes: Commit): Work {
  const { state, changes = [], notes = {}, clockMark, plant } = writes;
  if (state) {
    const counters = { orders_accepted: state.ordersAccepted, trips_started: state.tripsStarted };
    yield* saveProgress({ now: state.now, ...counters, travel_noise: state.estimates.speeds.noise ?? null });
  }
  yield* addInsights(writes);
  yield* addToLedger(writes);
  yield* saveChanges(changes);
  yield* appendEvents(writes);
  yield* saveNotes(notes);
  yield* saveAlarms(writes);
  if (clockMark) {
    const { plantTime, unixMs, timeScale } = clockMark;
    yield* saveClockMarks([{ plant_time: plantTime, unix_ms: unixMs, time_scale: timeScale }]);
  }
  if (plant) yield* savePlant(plant);
}

/** Trips of format 1 have no nominal times. They get those of the first plant that is served on them. */
function* savePlant(model: PlantModel): Work {
  if (!(yield* firstOf(db.selectFrom("memory").select("key").where("key", "=", PLANT_KEY)))) {
    for (const trip of (yield* history.trips({ limit: MOST_TRIPS_DIAGNOSED, sort: "newest" })).entries) {
      const legs = trip.nominalOut === undefined ? nominalLegsOf(model, trip) : undefined;
      const times = legs && { nominal_out: legs.nominalOut, nominal_back: legs.nominalBack ?? null };
      if (times) yield* run(db.updateTable("trips").set(times).where("order_id", "=", trip.order));
    }
  }
  yield* saveNotes({ [PLANT_KEY]: outlineOf(model) });
}

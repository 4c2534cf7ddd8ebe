import type { Change, NamedFactor } from "../../dispatch/messages.ts";
import { outlineOf } from "../../dispatch/plant-outline.ts";
import { type SavedRobot, type SavedState, savedRobot } from "../../dispatch/recovery.ts";
import type { CallBoxStatus } from "../../dispatch/state.ts";
import { ORDERS_REMEMBERED } from "../../estimation/demand.ts";
import { MOST_TRIPS_DIAGNOSED } from "../../estimation/diagnosis/diagnose.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { MOST_DRIVES_KEPT, type TimedDrive } from "../../model/timed-drive.ts";
import { nominalLegsOf } from "../../model/trip.ts";
import type { Fault } from "../../simulation/fault.ts";
import type { Commit, NumberedFault, Stored } from "../../storage/store.ts";
import { AlarmTables } from "./alarms.ts";
import type { OpenDatabase } from "./database.ts";
import { EventTable } from "./event-log.ts";
import { HistoryTables } from "./history.ts";
import { InsightTables } from "./insights.ts";
import { LedgerTables } from "./ledger.ts";
import { PLANT_KEY } from "./ownership.ts";

type Progress = Pick<SavedState, "now" | "ordersAccepted" | "tripsStarted"> & { noise: number | null };

const STATEMENTS = {
  progress: "UPDATE progress SET now = ?, orders_accepted = ?, trips_started = ?, travel_noise = ?",
  order: `
    INSERT INTO orders VALUES (:number, :id, :at, :from, :station, :priority, :failedLoads, :status, :robot, :closedAt, :reason, NULL,
      :wasWithdrawn, :load, :onlyRobot, :notBefore, :due, :after, :notBeforeDate, :dueDate)
    ON CONFLICT (number) DO UPDATE
    SET priority = :priority, failed_loads = :failedLoads, was_withdrawn = :wasWithdrawn, status = :status, robot = :robot,
      not_before = :notBefore, due = :due,
      closed_at = :closedAt, reason = :reason, placed_priority = coalesce(placed_priority, nullif(priority, :priority))`,
  trip: `
    INSERT INTO trips
    VALUES (NULL, :order, :robot, :from, :station, :at, :loadStart, :loaded, :arrived, :delivered, :returned, :disturbed,
      :sent, :nominalOut, :nominalBack, :approach, :nominalApproach, :due, :unloadStart)`,
  timedDrive: "INSERT INTO timed_drives (json) VALUES (?)",
  forgetDrives: `DELETE FROM timed_drives WHERE id < last_insert_rowid() - ${MOST_DRIVES_KEPT}`,
  abortedTrip: "INSERT INTO aborted_trips VALUES (NULL, :order, :robot, :sent, :returned)",
  charge: "INSERT INTO charges VALUES (NULL, :robot, :charger, :start, :end, :from, :to)",
  robot: "REPLACE INTO robots VALUES (?, ?)",
  callBox: "REPLACE INTO call_boxes VALUES (?, ?)",
  delay: "REPLACE INTO delays VALUES (?, ?, ?)",
  forgetDelay: "DELETE FROM delays WHERE robot = ? AND station = ?",
  forgetLessons: "DELETE FROM lessons WHERE robot = ? AND station = ?",
  timeTrip: `
    UPDATE trips SET nominal_out = :nominalOut, nominal_back = :nominalBack
    WHERE order_id = :order AND nominal_out IS NULL`,
  factor: "REPLACE INTO factors VALUES (?, ?, ?)",
  itinerary: "REPLACE INTO itineraries VALUES (?, ?)",
  forgetItinerary: "DELETE FROM itineraries WHERE id = ?",
  closure: "REPLACE INTO closures VALUES (?, ?)",
  forgetClosure: "DELETE FROM closures WHERE id = ?",
  slowLane: "REPLACE INTO slow_lanes VALUES (?, ?)",
  forgetSlowLane: "DELETE FROM slow_lanes WHERE id = ?",
  clockMark: "REPLACE INTO clock_marks VALUES (:plantTime, :unixMs, :timeScale)",
  note: "REPLACE INTO memory VALUES (?, ?)",
  forgetNote: "DELETE FROM memory WHERE key = ?",
  addFault: "INSERT INTO simulated_faults (json) VALUES (?)",
  removeFault: "DELETE FROM simulated_faults WHERE id = ?",
};

/** What a method has written is synced by the time it, or `atomically`, returns. */
export class Tables {
  readonly history: HistoryTables;
  readonly events: EventTable;
  readonly insights: InsightTables;
  readonly alarms: AlarmTables;
  readonly ledger: LedgerTables;
  readonly #open: OpenDatabase;
  readonly #statements;
  readonly #transaction;

  constructor(open: OpenDatabase) {
    this.#open = open;
    const { database } = this.#open;
    this.history = new HistoryTables(database);
    this.events = new EventTable(database);
    this.insights = new InsightTables(database);
    this.alarms = new AlarmTables(database);
    this.ledger = new LedgerTables(database);
    this.#statements = new Map(Object.entries(STATEMENTS).map(([name, sql]) => [name, database.prepare(sql)]));
    this.#transaction = database.transaction((writes: () => void) => writes());
  }

  close(): void {
    this.#open.close();
  }

  atomically(writes: () => void): void {
    this.#transaction(writes);
  }

  commit({
    state,
    changes = [],
    events = [],
    choices,
    lessons = [],
    drives = [],
    activityChanges = [],
    readings = [],
    notes = {},
    clockMark,
    alarms,
    plant,
  }: Commit): void {
    this.atomically(() => {
      if (state)
        this.#run("progress", state.now, state.ordersAccepted, state.tripsStarted, state.estimates.speeds.noise);
      for (const [number, choice] of choices ?? []) this.insights.addChoice(number, choice);
      for (const lesson of lessons) this.insights.addLesson(lesson);
      for (const drive of drives) this.#run("timedDrive", JSON.stringify(drive));
      if (drives.length > 0) this.#run("forgetDrives");
      this.ledger.addActivityChanges(activityChanges);
      for (const reading of readings) this.ledger.addReading(reading);
      for (const change of changes) this.#write(change);
      for (const { type, data } of events) this.events.append(type, data);
      for (const [key, value] of Object.entries(notes)) this.#note(key, value);
      if (clockMark) this.#run("clockMark", clockMark);
      if (alarms) this.alarms.write(alarms);
      if (plant) this.#savePlant(plant);
    });
  }

  load(): Stored {
    const [progress] = this.#all<Progress>(
      "SELECT now, orders_accepted AS ordersAccepted, trips_started AS tripsStarted, travel_noise AS noise FROM progress",
    );
    if (!progress) throw new Error("The database has lost its clock");
    const queued = this.history.findOrders({ limit: progress.ordersAccepted }, { status: "queued" }).entries;
    const notes = new Map(
      this.#all<{ key: string; json: string }>("SELECT * FROM memory").map(({ key, json }) => [key, JSON.parse(json)]),
    );
    return {
      ...progress,
      noise: progress.noise ?? undefined,
      factors: this.#all<{ kind: NamedFactor["of"]; id: string; json: string }>("SELECT * FROM factors").map(
        ({ kind, id, json }) => ({ of: kind, id, factor: JSON.parse(json) }),
      ),
      latestOrders: this.history.findOrders({ limit: ORDERS_REMEMBERED, sort: "newest" }).entries.reverse(),
      queued: queued.map(({ status: _status, robot: _robot, closedAt: _closedAt, reason: _reason, ...order }) => order),
      robots: this.#documents<SavedRobot>("robots"),
      callBoxes: this.#documents<CallBoxStatus>("call_boxes"),
      traffic: {
        itineraries: this.#documents("itineraries"),
        closures: this.#documents("closures"),
        lanes: this.#documents("slow_lanes"),
      },
      plant: notes.get(PLANT_KEY),
      notes,
      clockMarks: this.#all(
        "SELECT plant_time AS plantTime, unix_ms AS unixMs, time_scale AS timeScale FROM clock_marks ORDER BY plant_time",
      ),
      drives: this.#documents<TimedDrive>("timed_drives"),
      faults: this.#documents<NumberedFault>("simulated_faults"),
      alarms: this.alarms.load(),
      delays: this.#all("SELECT robot, station, seconds FROM delays"),
    };
  }

  addFault(fault: Fault): NumberedFault {
    return { id: Number(this.#run("addFault", JSON.stringify(fault))?.lastInsertRowid), ...fault };
  }

  removeFault(id: number): void {
    this.#run("removeFault", id);
  }

  #note(key: string, value: unknown): void {
    if (value === undefined) this.#run("forgetNote", key);
    else this.#run("note", key, JSON.stringify(value));
  }

  /** Trips of format 1 have no nominal times. They get those of the first plant that is served on them. */
  #savePlant(model: PlantModel): void {
    if (this.#all(`SELECT 1 FROM memory WHERE key = '${PLANT_KEY}'`).length === 0) {
      for (const trip of this.history.trips({ limit: MOST_TRIPS_DIAGNOSED, sort: "newest" }).entries) {
        const legs = nominalLegsOf(model, trip);
        if (legs) this.#run("timeTrip", { order: trip.order, ...legs });
      }
    }
    this.#note(PLANT_KEY, outlineOf(model));
  }

  #write(change: Change) {
    switch (change.type) {
      case "order": {
        const { wasWithdrawn, load, onlyRobot, notBefore, due, after, dates } = change.order;
        const terms = { load, onlyRobot, notBefore, due, after, notBeforeDate: dates?.notBefore, dueDate: dates?.due };
        return this.#run("order", { ...change.order, ...terms, wasWithdrawn: wasWithdrawn ? 1 : 0 });
      }
      case "trip": {
        const { sent, nominalOut, nominalBack, approach, nominalApproach, due, unloadStart, disturbed } = change.trip;
        const optional = { sent, nominalOut, nominalBack, approach, nominalApproach, due, unloadStart };
        return this.#run("trip", { ...change.trip, ...optional, disturbed: disturbed ? 1 : 0 });
      }
      case "aborted-trip":
        return this.#run("abortedTrip", change.trip);
      case "charge":
        return this.#run("charge", change.charge);
      case "robot":
        return this.#run("robot", change.robot.id, JSON.stringify(savedRobot(change.robot)));
      case "call-box":
        return this.#run("callBox", change.box.id, JSON.stringify(change.box));
      case "factor":
        return this.#run("factor", change.of, change.id, JSON.stringify(change.factor));
      case "itinerary":
        if (!change.itinerary) return this.#run("forgetItinerary", change.robot);
        return this.#run("itinerary", change.robot, JSON.stringify(change.itinerary));
      case "closure":
        if (!change.isClosed) return this.#run("forgetClosure", change.closure.id);
        return this.#run("closure", change.closure.id, JSON.stringify(change.closure));
      case "lane": {
        const { between, record } = change;
        const id = between.toSorted().join("\n");
        return record
          ? this.#run("slowLane", id, JSON.stringify({ between, ...record }))
          : this.#run("forgetSlowLane", id);
      }
      case "delay-forgotten":
        this.#run("forgetLessons", change.robot, change.station);
        return this.#run("forgetDelay", change.robot, change.station);
      case "delay":
        return this.#run("delay", change.robot, change.station, change.seconds);
    }
  }

  #run(statement: keyof typeof STATEMENTS, ...values: unknown[]) {
    return this.#statements.get(statement)?.run(...values);
  }

  #all<Row>(sql: string): Row[] {
    return this.#open.database.prepare<[], Row>(sql).all();
  }

  #documents<Document>(table: string): Document[] {
    const rows = this.#all<{ id: unknown; json: string }>(`SELECT id, json FROM ${table} ORDER BY id`);
    return rows.map(({ id, json }) => ({ id, ...JSON.parse(json) }));
  }
}

import type { Database } from "./driver.ts";
import { turnTripsIntoMissions } from "./format-2-robots.ts";

/** "TRPF": tells our database from any other program's. */
export const APPLICATION_ID = 0x54525046;

/** Entry n brings a database from format n to n + 1. An entry that has been released is never edited. */
export const MIGRATIONS: readonly { readonly sql: string; readonly convert?: (database: Database) => void }[] = [
  {
    sql: `
  CREATE TABLE progress (
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
    now REAL NOT NULL,
    orders_accepted INTEGER NOT NULL,
    trips_started INTEGER NOT NULL,
    travel_noise REAL
  ) STRICT;
  INSERT INTO progress VALUES (1, 0, 0, 0, NULL);

  -- One row for each start of the server. They turn the plant's seconds into dates.
  CREATE TABLE clock_marks (
    plant_time REAL PRIMARY KEY,
    unix_ms REAL NOT NULL,
    time_scale REAL NOT NULL
  ) STRICT;

  CREATE TABLE orders (
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    at REAL NOT NULL,
    loading_station TEXT NOT NULL,
    station TEXT NOT NULL,
    priority INTEGER NOT NULL,
    failed_loads INTEGER NOT NULL,
    status TEXT NOT NULL,
    robot TEXT,
    closed_at REAL,
    reason TEXT,
    -- Set once the priority has been changed, so that a repeat of the first request is still known for one.
    placed_priority INTEGER
  ) STRICT;
  CREATE INDEX orders_by_status ON orders (status, number);

  CREATE TABLE trips (
    number INTEGER PRIMARY KEY,
    order_id TEXT NOT NULL UNIQUE,
    robot TEXT NOT NULL,
    loading_station TEXT NOT NULL,
    station TEXT NOT NULL,
    at REAL NOT NULL,
    load_start REAL NOT NULL,
    loaded REAL,
    arrived REAL,
    delivered REAL NOT NULL,
    returned REAL NOT NULL,
    disturbed INTEGER NOT NULL
  ) STRICT;

  -- The JSON in these tables is part of the format: a change to its type needs a migration.
  CREATE TABLE robots (id TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;
  CREATE TABLE call_boxes (id TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;
  CREATE TABLE simulated_faults (id INTEGER PRIMARY KEY AUTOINCREMENT, json TEXT NOT NULL) STRICT;
  CREATE TABLE memory (key TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;
  CREATE TABLE factors (kind TEXT, id TEXT, json TEXT NOT NULL, PRIMARY KEY (kind, id)) STRICT;
  CREATE TABLE events (id INTEGER PRIMARY KEY, type TEXT NOT NULL, json TEXT NOT NULL) STRICT;
  CREATE TABLE choices (order_number INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT;

  CREATE TABLE lessons (
    number INTEGER PRIMARY KEY,
    at REAL NOT NULL,
    robot TEXT NOT NULL,
    station TEXT NOT NULL,
    delay_before REAL NOT NULL,
    delay REAL NOT NULL,
    robot_factor REAL NOT NULL,
    route_factor REAL NOT NULL
  ) STRICT;

  CREATE TABLE delays (
    robot TEXT NOT NULL,
    station TEXT NOT NULL,
    seconds REAL NOT NULL,
    PRIMARY KEY (robot, station)
  ) STRICT;
  `,
  },
  {
    convert: turnTripsIntoMissions,
    sql: `
  ALTER TABLE orders ADD COLUMN was_withdrawn INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE orders ADD COLUMN load TEXT;
  ALTER TABLE orders ADD COLUMN only_robot TEXT;
  ALTER TABLE orders ADD COLUMN not_before REAL;
  ALTER TABLE orders ADD COLUMN due REAL;
  ALTER TABLE orders ADD COLUMN after_order TEXT;
  -- Where those two times were given as dates.
  ALTER TABLE orders ADD COLUMN not_before_unix_ms REAL;
  ALTER TABLE orders ADD COLUMN due_unix_ms REAL;

  ALTER TABLE trips ADD COLUMN sent REAL;
  ALTER TABLE trips ADD COLUMN nominal_out REAL;
  ALTER TABLE trips ADD COLUMN nominal_back REAL;
  ALTER TABLE trips ADD COLUMN approach REAL;
  ALTER TABLE trips ADD COLUMN nominal_approach REAL;
  ALTER TABLE trips ADD COLUMN due REAL;
  ALTER TABLE trips ADD COLUMN unload_start REAL;

  -- Only the latest are kept, for the diagnosis.
  CREATE TABLE timed_drives (id INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT;

  CREATE TABLE aborted_trips (
    number INTEGER PRIMARY KEY,
    order_id TEXT NOT NULL,
    robot TEXT NOT NULL,
    sent REAL NOT NULL,
    returned REAL NOT NULL
  ) STRICT;

  CREATE TABLE charges (
    number INTEGER PRIMARY KEY,
    robot TEXT NOT NULL,
    charger TEXT NOT NULL,
    began REAL NOT NULL,
    ended REAL NOT NULL,
    charge_before REAL NOT NULL,
    charge_after REAL NOT NULL
  ) STRICT;

  -- For the shift summary: running totals from time to time, and the latest changes of what each robot does.
  CREATE INDEX orders_by_placing ON orders (at);
  CREATE INDEX orders_by_closing ON orders (closed_at) WHERE closed_at IS NOT NULL;
  CREATE TABLE readings (meter TEXT NOT NULL, at REAL NOT NULL, json TEXT NOT NULL, PRIMARY KEY (meter, at)) STRICT;
  CREATE TABLE activity_changes (
    id INTEGER PRIMARY KEY,
    at REAL NOT NULL,
    robot TEXT NOT NULL,
    activity TEXT NOT NULL,
    place TEXT
  ) STRICT;
  CREATE INDEX activity_changes_by_time ON activity_changes (at, id);

  -- Traffic control. An itinerary's ID is its robot's, and a lane's is made of those of its nodes.
  CREATE TABLE itineraries (id TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;
  CREATE TABLE closures (id TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;
  CREATE TABLE slow_lanes (id TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;

  -- Alarms, the failed orders that nobody has acknowledged, and the messages that the webhook has yet to take.
  CREATE TABLE alarms (number INTEGER PRIMARY KEY, since REAL NOT NULL, ended REAL, json TEXT NOT NULL) STRICT;
  CREATE TABLE failed_orders (id TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;
  CREATE TABLE owed_notices (number INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT;
  `,
  },
];

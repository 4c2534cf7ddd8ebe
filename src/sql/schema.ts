/** The few words of a table's definition in which SQLite and PostgreSQL differ. */
export interface Spelling {
  /** Of 64 bits. */
  readonly integer: string;
  /** Of 64 bits. */
  readonly real: string;
  /** Sorted by its bytes. */
  readonly text: string;
  /** A primary key that counts up by itself. */
  readonly serialKey: string;
  /** The same, but the number of a deleted row is never given out again. */
  readonly unreusedKey: string;
  /** Makes a table refuse values of another type. */
  readonly strict: string;
}

/** The format that this release writes, which is the number of migrations. */
export const FORMAT = 2;

/** Entry n brings a database from format n to n + 1. An entry that has been released is never edited. */
export const migrationsIn = ({ integer, real, text, serialKey, unreusedKey, strict }: Spelling): readonly string[] => [
  `
  CREATE TABLE progress (
    only_row ${integer} PRIMARY KEY CHECK (only_row = 1),
    now ${real} NOT NULL,
    orders_accepted ${integer} NOT NULL,
    trips_started ${integer} NOT NULL,
    travel_noise ${real}
  ) ${strict};
  INSERT INTO progress VALUES (1, 0, 0, 0, NULL);

  -- One row for each start of the server. They turn the plant's seconds into dates.
  CREATE TABLE clock_marks (
    plant_time ${real} PRIMARY KEY,
    unix_ms ${real} NOT NULL,
    time_scale ${real} NOT NULL
  ) ${strict};

  CREATE TABLE orders (
    number ${integer} PRIMARY KEY,
    id ${text} NOT NULL UNIQUE,
    at ${real} NOT NULL,
    loading_station ${text} NOT NULL,
    station ${text} NOT NULL,
    priority ${integer} NOT NULL,
    failed_loads ${integer} NOT NULL,
    status ${text} NOT NULL,
    robot ${text},
    closed_at ${real},
    reason ${text},
    -- Set once the priority has been changed, so that a repeat of the first request is still known for one.
    placed_priority ${integer}
  ) ${strict};
  CREATE INDEX orders_by_status ON orders (status, number);

  CREATE TABLE trips (
    number ${serialKey},
    order_id ${text} NOT NULL UNIQUE,
    robot ${text} NOT NULL,
    loading_station ${text} NOT NULL,
    station ${text} NOT NULL,
    at ${real} NOT NULL,
    load_start ${real} NOT NULL,
    loaded ${real},
    arrived ${real},
    delivered ${real} NOT NULL,
    returned ${real} NOT NULL,
    disturbed ${integer} NOT NULL
  ) ${strict};

  -- The JSON in these tables is part of the format: a change to its type needs a migration.
  CREATE TABLE robots (id ${text} PRIMARY KEY, json ${text} NOT NULL) ${strict};
  CREATE TABLE call_boxes (id ${text} PRIMARY KEY, json ${text} NOT NULL) ${strict};
  CREATE TABLE simulated_faults (id ${unreusedKey}, json ${text} NOT NULL) ${strict};
  CREATE TABLE memory (key ${text} PRIMARY KEY, json ${text} NOT NULL) ${strict};
  CREATE TABLE factors (kind ${text}, id ${text}, json ${text} NOT NULL, PRIMARY KEY (kind, id)) ${strict};
  CREATE TABLE events (id ${serialKey}, type ${text} NOT NULL, json ${text} NOT NULL) ${strict};
  CREATE TABLE choices (order_number ${integer} PRIMARY KEY, json ${text} NOT NULL) ${strict};

  CREATE TABLE lessons (
    number ${serialKey},
    at ${real} NOT NULL,
    robot ${text} NOT NULL,
    station ${text} NOT NULL,
    delay_before ${real} NOT NULL,
    delay ${real} NOT NULL,
    robot_factor ${real} NOT NULL,
    route_factor ${real} NOT NULL
  ) ${strict};

  CREATE TABLE delays (
    robot ${text} NOT NULL,
    station ${text} NOT NULL,
    seconds ${real} NOT NULL,
    PRIMARY KEY (robot, station)
  ) ${strict};
  `,
  `
  ALTER TABLE orders ADD COLUMN was_withdrawn ${integer} NOT NULL DEFAULT 0;
  ALTER TABLE orders ADD COLUMN load ${text};
  ALTER TABLE orders ADD COLUMN only_robot ${text};
  ALTER TABLE orders ADD COLUMN not_before ${real};
  ALTER TABLE orders ADD COLUMN due ${real};
  ALTER TABLE orders ADD COLUMN after_order ${text};
  -- Where those two times were given as dates.
  ALTER TABLE orders ADD COLUMN not_before_unix_ms ${real};
  ALTER TABLE orders ADD COLUMN due_unix_ms ${real};

  ALTER TABLE trips ADD COLUMN sent ${real};
  ALTER TABLE trips ADD COLUMN nominal_out ${real};
  ALTER TABLE trips ADD COLUMN nominal_back ${real};
  ALTER TABLE trips ADD COLUMN approach ${real};
  ALTER TABLE trips ADD COLUMN nominal_approach ${real};
  ALTER TABLE trips ADD COLUMN due ${real};
  ALTER TABLE trips ADD COLUMN unload_start ${real};

  -- Only the latest are kept, for the diagnosis.
  CREATE TABLE timed_drives (id ${serialKey}, json ${text} NOT NULL) ${strict};

  CREATE TABLE aborted_trips (
    number ${serialKey},
    order_id ${text} NOT NULL,
    robot ${text} NOT NULL,
    sent ${real} NOT NULL,
    returned ${real} NOT NULL
  ) ${strict};

  CREATE TABLE charges (
    number ${serialKey},
    robot ${text} NOT NULL,
    charger ${text} NOT NULL,
    began ${real} NOT NULL,
    ended ${real} NOT NULL,
    charge_before ${real} NOT NULL,
    charge_after ${real} NOT NULL
  ) ${strict};

  -- For the shift summary: running totals from time to time, and the latest changes of what each robot does.
  CREATE INDEX orders_by_placing ON orders (at);
  CREATE INDEX orders_by_closing ON orders (closed_at) WHERE closed_at IS NOT NULL;
  CREATE TABLE readings (meter ${text} NOT NULL, at ${real} NOT NULL, json ${text} NOT NULL, PRIMARY KEY (meter, at)) ${strict};
  CREATE TABLE activity_changes (
    id ${serialKey},
    at ${real} NOT NULL,
    robot ${text} NOT NULL,
    activity ${text} NOT NULL,
    place ${text}
  ) ${strict};
  CREATE INDEX activity_changes_by_time ON activity_changes (at, id);

  -- Traffic control. An itinerary's ID is its robot's, and a lane's is made of those of its nodes.
  CREATE TABLE itineraries (id ${text} PRIMARY KEY, json ${text} NOT NULL) ${strict};
  CREATE TABLE closures (id ${text} PRIMARY KEY, json ${text} NOT NULL) ${strict};
  CREATE TABLE slow_lanes (id ${text} PRIMARY KEY, json ${text} NOT NULL) ${strict};

  -- Alarms, the failed orders that nobody has acknowledged, and the messages that the webhook has yet to take.
  CREATE TABLE alarms (number ${integer} PRIMARY KEY, since ${real} NOT NULL, ended ${real}, json ${text} NOT NULL) ${strict};
  CREATE TABLE failed_orders (id ${text} PRIMARY KEY, json ${text} NOT NULL) ${strict};
  CREATE TABLE owed_notices (number ${integer} PRIMARY KEY, json ${text} NOT NULL) ${strict};
  `,
];

/** Why this release cannot open data of this format, if it cannot. */
export function whyTooNew(format: number): string | undefined {
  if (format <= FORMAT) return undefined;
  return `the data is in format ${format}, from a newer Tropifleet; this one reads up to format ${FORMAT}`;
}

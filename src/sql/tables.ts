import type { Generated } from "kysely";
import type { NamedFactor, OrderStatus } from "../dispatch/messages.ts";
import type { Meter } from "../storage/ledger.ts";

interface Document<Key = string> {
  id: Key;
  json: string;
}

/** The tables of `schema.ts` in the latest format, as the queries see them. */
export interface Tables {
  progress: { now: number; orders_accepted: number; trips_started: number; travel_noise: number | null };
  clock_marks: { plant_time: number; unix_ms: number; time_scale: number };
  orders: {
    number: number;
    id: string;
    at: number;
    loading_station: string;
    station: string;
    priority: number;
    failed_loads: number;
    status: OrderStatus;
    robot: string | null;
    closed_at: number | null;
    reason: string | null;
    placed_priority: number | null;
    was_withdrawn: number;
    load: string | null;
    only_robot: string | null;
    not_before: number | null;
    due: number | null;
    after_order: string | null;
    not_before_unix_ms: number | null;
    due_unix_ms: number | null;
  };
  trips: {
    number: Generated<number>;
    order_id: string;
    robot: string;
    loading_station: string;
    station: string;
    at: number;
    load_start: number;
    loaded: number | null;
    arrived: number | null;
    delivered: number;
    returned: number;
    disturbed: number;
    sent: number | null;
    nominal_out: number | null;
    nominal_back: number | null;
    approach: number | null;
    nominal_approach: number | null;
    due: number | null;
    unload_start: number | null;
  };
  aborted_trips: { number: Generated<number>; order_id: string; robot: string; sent: number; returned: number };
  charges: {
    number: Generated<number>;
    robot: string;
    charger: string;
    began: number;
    ended: number;
    charge_before: number;
    charge_after: number;
  };
  robots: Document;
  call_boxes: Document;
  itineraries: Document;
  closures: Document;
  slow_lanes: Document;
  failed_orders: Document;
  simulated_faults: Document<Generated<number>>;
  timed_drives: Document<Generated<number>>;
  memory: { key: string; json: string };
  factors: Document & { kind: NamedFactor["of"] };
  delays: { robot: string; station: string; seconds: number };
  events: Document<Generated<number>> & { type: string };
  choices: { order_number: number; json: string };
  lessons: {
    number: Generated<number>;
    at: number;
    robot: string;
    station: string;
    delay_before: number;
    delay: number;
    robot_factor: number;
    route_factor: number;
  };
  readings: { meter: Meter; at: number; json: string };
  activity_changes: { id: Generated<number>; at: number; robot: string; activity: string; place: string | null };
  alarms: { number: number; since: number; ended: number | null; json: string };
  owed_notices: { number: number; json: string };
}

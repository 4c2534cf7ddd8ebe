import type { Alarm } from "../alarms/alarm.ts";
import type { OrderRecord, OrderStatus } from "../dispatch/messages.ts";
import type { Charge } from "../model/battery-status.ts";
import type { AbortedTrip, MeasuredTrip } from "../model/trip.ts";

export interface PageRequest {
  readonly limit: number;
  /** The `next` of the page before. */
  readonly cursor?: number | undefined;
  readonly sort?: "oldest" | "newest" | undefined;
}

export interface Page<Entry> {
  readonly entries: Entry[];
  readonly next: number | undefined;
}

export interface OrderFilter {
  readonly status?: OrderStatus | undefined;
  /** Part of the order's ID, places or robot. The case of Latin letters without accents does not count. */
  readonly search?: string | undefined;
}

export interface PlacedOrder {
  readonly order: OrderRecord;
  readonly placedPriority: number;
}

/** Every order, trip and charge that the plant has had. */
export interface History {
  order(id: string): Promise<OrderRecord | undefined>;
  /** Those of these orders that exist, by ID, each with the priority that it was placed with. */
  ordersAsPlaced(ids: readonly string[]): Promise<ReadonlyMap<string, PlacedOrder>>;
  /** A search may return a short page that has a `next`. */
  findOrders(request: PageRequest, filter: OrderFilter): Promise<Page<OrderRecord>>;
  trips(request: PageRequest): Promise<Page<MeasuredTrip>>;
  /** Newest first. */
  tripsReturnedAfter(time: number, most: number): Promise<MeasuredTrip[]>;
  /** Newest first. */
  abortedTripsReturnedAfter(time: number, most: number): Promise<AbortedTrip[]>;
  /** In the sequence of their ends. */
  charges(request: PageRequest): Promise<Page<Charge>>;
  /** Newest first. */
  chargesEndedAfter(time: number, most: number): Promise<Charge[]>;
  /** Those that held at any time from the first to the second, oldest first. See ALARMS_KEPT. */
  alarmsDuring(from: number, until: number): Promise<Alarm[]>;
}

export interface LoggedEvent {
  readonly id: number;
  readonly type: string;
  readonly json: string;
}

/** The latest events, so that a stream of them can be resumed, across a restart too. */
export interface EventLog {
  /** Undefined if some of the events after this one are no longer kept. */
  after(id: number, limit: number): Promise<LoggedEvent[] | undefined>;
  lastId(): Promise<number>;
}

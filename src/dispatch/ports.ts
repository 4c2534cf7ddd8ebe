import type { PlantModel } from "../model/plant-model.ts";
import type { RunningTrip } from "../model/trip.ts";
import type { Change, Command, DispatchEvent, FleetReport, Refusal } from "./messages.ts";
import type { DispatchState } from "./state.ts";

export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

/** What an adapter keeps across restarts, as JSON. */
export interface Memory {
  get(key: string): unknown;
  /** Resolves once it is stored. Undefined forgets the key. */
  set(key: string, value: unknown): Promise<void>;
}

type WithoutOrderId<Event> = Event extends { readonly orderId: string } ? Omit<Event, "orderId"> : Event;

/** An event as the outside asks for it. The ID for the order that a press may place is added in its turn. */
export type Request = WithoutOrderId<DispatchEvent>;

/** A server's right to command the plant, where others stand by to take its place. */
export interface Lease {
  /** The same for all servers of one plant, in letters and digits. */
  readonly sharedId: string;
  /** False from before another server can have taken over. Ask right before each message leaves. */
  maySend(): boolean;
}

/** The live dispatcher, as an adapter sees it. */
export interface DispatcherPort {
  readonly model: PlantModel;
  readonly state: DispatchState;
  /** The plant's seconds for each real one. */
  readonly timeScale: number;
  readonly log: Log;
  readonly memory: Memory;
  /** Absent where this is the plant's only server. */
  readonly lease?: Lease | undefined;
  /** Never throws: the report is timed now, and kept until it has been recorded. */
  report(report: FleetReport): void;
  /** Resolves once the event is stored. If it rejects, nothing has changed. */
  request(event: Request): Promise<Refusal | undefined>;
  /** The listener is called soon after changes are on disk. */
  onChanges(listener: (changes: readonly Change[]) => void): void;
}

export interface LinkStatus {
  readonly name: string;
  readonly up: boolean;
  /** In words, and with no secret in them. */
  readonly detail: string;
}

/** A connection to an outside system. It keeps trying by itself until it is stopped. */
export interface Link {
  status(): LinkStatus;
  stop(): Promise<void>;
}

/** Robots that carry out commands and answer through `DispatcherPort.report`. */
export interface Fleet extends Link {
  /** What is wrong with how the plant file sets this fleet up. */
  readonly warnings?: readonly string[];
  /** Must not throw. A command is stored before it comes here, and comes again after a restart. */
  execute(command: Command): void;
  /** Why this trip can no longer be called back, where the fleet knows that beforehand. */
  refusesRecall?(robot: string, trip: RunningTrip): Refusal | undefined;
  /** What the robot says of itself: where it is, in metres, its charge in percent, and its warnings. */
  telemetryOf?(robot: string): Telemetry | undefined;
}

export interface Telemetry {
  readonly position?: { readonly x: number; readonly y: number } | undefined;
  readonly battery?: number | undefined;
  /** In its own words. Unlike a fault, they keep it from nothing. */
  readonly warnings?: string[] | undefined;
}

/** Made before the first decision, so a hindrance that it reports at once keeps orders from robots not yet heard of. */
export type OpenFleet = (port: DispatcherPort) => Fleet;

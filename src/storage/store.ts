import type { Change } from "../dispatch/messages.ts";
import type { PlantOutline } from "../dispatch/plant-outline.ts";
import type { SavedState } from "../dispatch/recovery.ts";
import type { DispatchState } from "../dispatch/state.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { TimedDrive } from "../model/timed-drive.ts";
import type { Fault } from "../simulation/fault.ts";
import type { AlarmWrites, StoredAlarms } from "./alarms.ts";
import type { ClockMark } from "./calendar.ts";
import type { EventLog, History } from "./history.ts";
import type { Choice, Insights, Lesson } from "./insights.ts";
import type { Standby, Term } from "./leadership.ts";
import type { ActivityChange, Ledger, Reading } from "./ledger.ts";

export type NumberedFault = Fault & { readonly id: number };

/** All that a server starts from. */
export interface Stored extends SavedState {
  /** What the server and its adapters have noted, as JSON. */
  readonly notes: ReadonlyMap<string, unknown>;
  readonly clockMarks: readonly ClockMark[];
  /** The latest, oldest first. */
  readonly drives: readonly TimedDrive[];
  /** Those of the simulated plant. */
  readonly faults: readonly NumberedFault[];
  readonly alarms: StoredAlarms;
}

/** What is stored together or not at all. */
export interface Commit {
  /** For its clock and its counters. */
  readonly state?: DispatchState | undefined;
  readonly changes?: readonly Change[] | undefined;
  readonly events?: readonly { readonly type: string; readonly data: object }[] | undefined;
  /** By the order's number. */
  readonly choices?: ReadonlyMap<number, Choice> | undefined;
  readonly lessons?: readonly Omit<Lesson, "delayBefore">[] | undefined;
  readonly drives?: readonly TimedDrive[] | undefined;
  readonly activityChanges?: readonly ActivityChange[] | undefined;
  readonly readings?: readonly Reading[] | undefined;
  /** Undefined forgets a key. */
  readonly notes?: Readonly<Record<string, unknown>> | undefined;
  readonly clockMark?: ClockMark | undefined;
  readonly alarms?: AlarmWrites | undefined;
  /** The plant that the data belongs to from now on. */
  readonly plant?: PlantModel | undefined;
}

/** Where a plant's records are kept. A write is durable once it resolves. Any method may reject with a StoreFailure. */
export interface Store {
  readonly history: History;
  readonly events: EventLog;
  readonly insights: Insights;
  readonly ledger: Ledger;
  /** Where other servers share the database. */
  readonly term?: Term;
  /** Reads only what is still open, however long the history is. */
  load(): Promise<Stored>;
  commit(commit: Commit): Promise<void>;
  addFault(fault: Fault): Promise<NumberedFault>;
  removeFault(id: number): Promise<void>;
  /** Forgets every estimate, and has no trip so far count as a measure of speed. Only before a dispatcher starts. */
  unlearn(): Promise<void>;
  close(): Promise<void>;
}

/** Whose data a store holds. */
export interface Ownership {
  /** What `serve` has noted there. */
  note(key: string): unknown;
  /** Absent while it holds no order. */
  readonly plant: PlantOutline | undefined;
}

/**
 * Opens a store for this server alone, or says why the server must stand by and ask again. `check` throws to refuse the
 * data, which then stays exactly as it is.
 */
export type OpenStore = (check: (ownership: Ownership) => void) => Promise<Store | Standby>;

export function isStandby(opened: Store | Standby): opened is Standby {
  return !("commit" in opened);
}

/** The store could not do what it was asked. */
export class StoreFailure extends Error {
  /** Words for the user, where it is theirs to mend. */
  readonly advice: string | undefined;
  /** After `writing`, nothing has changed. After `committing` that is not known, and the store takes no more writes. */
  readonly during: "reading" | "writing" | "committing";

  constructor(cause: Error, advice: string | undefined, during: StoreFailure["during"]) {
    super(cause.message, { cause });
    this.advice = advice;
    this.during = during;
  }
}

import type { TripFailure, TripReport } from "../../dispatch/messages.ts";
import type { RunningTrip, TripStage } from "../../model/trip.ts";
import { actionStateOf, failureInWords, isFullyReleased, type Leg, type Purpose } from "./leg.ts";
import { isAutomatic, isLoaded, type VehicleState } from "./vehicle-state.ts";

const MOST_SETBACKS = 3;

type Ending = { readonly type: "recall-done" } | TripFailure;

/** One trip, as its vehicle has shown it. All that the dispatcher is told follows from this, so it can be told again. */
export interface Job {
  readonly trip: number;
  readonly from: string;
  readonly station: string;
  readonly stage: Exclude<TripStage, "dropped">;
  readonly recalled: boolean;
  /** The latest recall was no cancellation, but meant to free the order for another robot. */
  readonly withdrawn?: boolean | undefined;
  /** The latest recall came too late, or would gain nothing. */
  readonly refused: boolean;
  /** The load will not be delivered. */
  readonly ending?: Ending | undefined;
  readonly isBack: boolean;
  readonly disturbed: boolean;
  /** The plant's seconds spent waiting for stations since the pick, or since the drop. */
  readonly waited: number;
  /** How often the vehicle has lost or refused a leg. */
  readonly setbacks: number;
}

export function newJob({ number, order, stage, recalled, withdrawn }: RunningTrip): Job {
  const job = { trip: number, from: order.from, station: order.station, recalled, withdrawn };
  const fresh = { ...job, refused: false, isBack: false, disturbed: false, waited: 0, setbacks: 0 };
  return stage === "dropped" ? { ...fresh, stage: "sent", ending: { type: "recall-done" } } : { ...fresh, stage };
}

export function purposeOf({ stage, ending, recalled }: Job): Purpose {
  if (ending || stage === "unloaded") return "park";
  if (stage === "sent" || stage === "loading") return "fetch";
  return recalled ? "take-back" : "deliver";
}

/** The stations that it has yet to visit. */
export function stopsOf(job: Job): string[] {
  return { fetch: [job.from, job.station], deliver: [job.station], "take-back": [job.from], park: [] }[purposeOf(job)];
}

/** A way home is always driven to its end. */
export function hasUseFor(job: Job, { purpose }: Leg): boolean {
  return purpose === "park" || (purpose === purposeOf(job) && !(purpose === "fetch" && job.recalled));
}

/** Whether the vehicle is certain to be empty, even if it cannot be heard. */
export function cannotHaveBegun(job: Job, leg: Leg | undefined): boolean {
  return purposeOf(job) === "fetch" && !(leg?.purpose === "fetch" && isFullyReleased(leg));
}

function failed(job: Job, reason: string, mayHoldLoad: boolean): Job {
  return { ...job, ending: { type: "trip-failed", reason, mayHoldLoad } };
}

/** For a vehicle that is empty and never got to try the pick, which says nothing against the order. */
export function handedBack(job: Job, reason: string): Job {
  return { ...job, ending: { type: "trip-failed", reason, mayHoldLoad: false, retry: "uncounted" } };
}

/** Answers a recall once it can be answered. `isExcused`: the vehicle is late by no fault of its own. */
export function settleRecall(job: Job, leg: Leg | undefined, isExcused: boolean): Job {
  if (!job.recalled || job.ending) return job;
  const isRefused = job.withdrawn ? isExcused || job.stage !== "sent" : ["arrived", "unloaded"].includes(job.stage);
  if (isRefused) return { ...job, recalled: false, refused: true };
  return cannotHaveBegun(job, leg) ? { ...job, ending: { type: "recall-done" } } : job;
}

/** Ends a cancelled trip whose vehicle is gone, and so will neither finish it nor take the load back. */
export function closedWithoutVehicle(job: Job, leg: Leg | undefined, state: VehicleState | undefined): Job {
  if (!job.recalled || job.withdrawn || purposeOf(job) === "park" || cannotHaveBegun(job, leg)) return job;
  const loaded = state && isLoaded(state);
  if (loaded === false && purposeOf(job) === "fetch") return { ...job, ending: { type: "recall-done" } };
  const circumstance = state ? "was out of order" : "could not be heard";
  return failed(job, `cancelled while the vehicle ${circumstance}; see where the load is`, loaded !== false);
}

/** Whether what becomes of this leg's pick or drop is still to be learned. */
function hangsOn(job: Job, { purpose }: Leg): boolean {
  const wanted = purposeOf(job);
  return purpose !== "park" && wanted !== "park" && (purpose === "fetch") === (wanted === "fetch");
}

/** For a vehicle that holds this leg's order and has reached its end. */
export function atStation(job: Job, leg: Leg, state: VehicleState): Job {
  if (!hangsOn(job, leg)) return job;
  const status = actionStateOf(leg, state)?.actionStatus;
  if (status === "FINISHED") {
    if (leg.purpose === "take-back") return { ...job, ending: { type: "recall-done" } };
    return { ...job, stage: leg.purpose === "fetch" ? "loaded" : "unloaded", waited: 0 };
  }
  // An action also fails when its order is cancelled or wiped.
  if (status === "FAILED" && !leg.stopping && isAutomatic(state)) {
    const isPick = leg.purpose === "fetch";
    const what = `the ${isPick ? "pick" : "drop"} at ${leg.station} failed`;
    const why = failureInWords(leg, state);
    return failed(job, why ? `${what}: ${why}` : what, !isPick || isLoaded(state) === true);
  }
  const stage = leg.purpose === "fetch" ? "loading" : leg.purpose === "deliver" ? "arrived" : job.stage;
  return stage === job.stage ? job : { ...job, stage };
}

/** For a leg that is over. If its action is not known to have ended, the load is where the vehicle's sensors say. */
export function afterLeg(before: Job, leg: Leg, state: VehicleState, isAtStation: boolean): Job {
  if (!hangsOn(before, leg)) return before;
  const setbacks = before.setbacks + (leg.stopping && leg.trouble === undefined ? 0 : 1);
  const job = { ...before, setbacks, disturbed: true };
  const hasFailed = actionStateOf(leg, state)?.actionStatus === "FAILED";
  const wasAtStation = isAtStation || job.stage === "loading" || job.stage === "arrived";
  const mayHaveActed = leg.taken && isFullyReleased(leg) && wasAtStation && !hasFailed;
  const loaded = isLoaded(state);
  const lost = "the vehicle lost its order";
  if (leg.purpose === "fetch") {
    if (loaded && isFullyReleased(leg)) return { ...job, stage: "loaded", waited: 0 };
    if (loaded === undefined && mayHaveActed) {
      return failed(job, `${lost} at ${leg.station}; see whether it took the load`, true);
    }
    if (leg.unanswered) return handedBack(job, `the vehicle ${leg.trouble}`);
    if (leg.trouble !== undefined) return failed(job, `the vehicle ${leg.trouble}`, false);
  } else if (!loaded && mayHaveActed) {
    return failed(job, `${lost} at ${leg.station}; see whether the load is there`, loaded === undefined);
  } else if (loaded === false && leg.taken && !leg.stopping) {
    return failed(job, `${lost} on the way to ${leg.station}, and no longer has the load`, false);
  }
  if (setbacks < MOST_SETBACKS) return job;
  const reason = leg.trouble === undefined ? `${lost} ${setbacks} times` : `the vehicle ${leg.trouble}`;
  return failed(job, reason, leg.purpose !== "fetch");
}

/** In the sequence in which the dispatcher must hear them. */
export function reportsOf(robot: string, job: Job): TripReport[] {
  const { trip, stage, refused, ending, isBack, disturbed, waited } = job;
  const reports: TripReport[] = [];
  const type = "milestone-reached";
  if (disturbed) reports.push({ type: "trip-disturbed", robot, trip });
  if (refused) reports.push({ type: "recall-refused", robot, trip });
  if (stage !== "sent") reports.push({ type, robot, trip, milestone: stage, ...(stage === "arrived" && { waited }) });
  if (ending) reports.push({ ...ending, robot, trip });
  if (isBack) reports.push({ type, robot, trip, milestone: "back", waited });
  return reports;
}

import { predictTrip } from "../estimation/paper-beliefs.ts";
import type { AcceptedOrder } from "../model/order.ts";
import {
  type AbortedTrip,
  isCancelling,
  type MeasuredTrip,
  MILESTONES,
  type Milestone,
  nominalLegsOf,
  type RunningTrip,
  type TripStage,
} from "../model/trip.ts";
import type { Draft } from "./draft.ts";
import { learnFromArrival, learnFromReturn } from "./learning.ts";
import type { TripFailure, TripReport } from "./messages.ts";
import { abandonOrder, enqueue, setRecalled, unlockBoxOf } from "./orders.ts";
import { restAfterFailedLoad } from "./resting.ts";
import { holdForInspection } from "./robots.ts";
import { orderInHand } from "./state.ts";

const MOST_LOADING_ATTEMPTS = 3;
/** A finished trip has no field for queueing on the way back, so more than this spoils its times. */
const NEGLIGIBLE_SHARE_OF_LEG = 0.05;

export function startTrip(draft: Draft, robot: string, order: AcceptedOrder): void {
  const trip: RunningTrip = {
    number: ++draft.state.tripsStarted,
    order,
    stage: "sent",
    since: draft.now,
    seenAt: { sent: draft.now },
    recalled: false,
    disturbed: false,
    predicted: undefined,
  };
  draft.updateRobot(robot, { trip, booked: undefined });
  draft.commands.push({ type: "start-trip", robot, trip });
}

/** Nobody measured while the dispatcher was down, so these trips teach nothing about speed. */
export function resumeTrips(draft: Draft): void {
  const resumed = draft.state.robots.flatMap(({ id, trip }) =>
    trip ? [{ robot: id, trip: { ...trip, disturbed: true } }] : [],
  );
  for (const { robot, trip } of resumed.sort((first, second) => first.trip.since - second.trip.since)) {
    draft.updateRobot(robot, { trip });
    draft.commands.push({ type: "resume-trip", robot, trip });
    if (trip.recalled) draft.commands.push({ type: "recall", robot, trip });
  }
}

export function applyTripReport(draft: Draft, report: TripReport): void {
  const robot = draft.robot(report.robot);
  const { trip } = robot;
  if (trip?.number !== report.trip) return;
  if (report.type === "milestone-reached") reachMilestone(draft, robot.id, trip, report.milestone, report.waited);
  else if (report.type === "trip-disturbed") draft.updateRobot(robot.id, { trip: { ...trip, disturbed: true } });
  else if (!orderInHand(robot)) return;
  else if (report.type === "trip-failed") failTrip(draft, robot.id, trip, report);
  else if (report.type === "recall-refused") setRecalled(draft, robot.id, { ...trip, recalled: false });
  // Also after a refusal, which may have crossed a later recall: else `back` would count as a delivery.
  else if (trip.recalled || trip.withdrawn !== undefined) completeRecall(draft, robot.id, trip);
}

function reachMilestone(draft: Draft, robot: string, trip: RunningTrip, milestone: Milestone, waited = 0): void {
  if (milestone === "back") {
    const hasQueued = waited > NEGLIGIBLE_SHARE_OF_LEG * (draft.now - trip.since);
    comeBack(draft, robot, hasQueued ? { ...trip, disturbed: true } : trip);
    return;
  }
  if (hasReached(trip, milestone)) return;
  const predicted = trip.predicted ?? predict(draft, robot, trip);
  const disturbed = trip.disturbed || (trip.stage === "sent" && milestone !== "loading");
  // Queueing counts as time at the station, wherever on the way it was spent.
  const seenAt = { ...trip.seenAt, [milestone]: Math.max(trip.since, draft.now - waited) };
  draft.updateRobot(robot, { trip: { ...entering(trip, milestone, draft.now), seenAt, predicted, disturbed } });
  if (milestone === "arrived") learnFromArrival(draft, robot, { ...trip, seenAt });
  if (milestone === "unloaded") deliver(draft, robot, trip);
  else if (milestone !== "loading" && !hasReached(trip, "loaded")) draft.recordOrder(trip.order, "carrying", { robot });
}

function hasReached({ stage }: RunningTrip, milestone: Milestone): boolean {
  if (stage === "sent") return false;
  return stage === "dropped" || MILESTONES.indexOf(stage) >= MILESTONES.indexOf(milestone);
}

function entering(trip: RunningTrip, stage: TripStage, now: number): RunningTrip {
  return { ...trip, stage, since: now, seenAt: { ...trip.seenAt, [stage]: now } };
}

function predict({ model, state, now }: Draft, robot: string, { order }: RunningTrip): RunningTrip["predicted"] {
  const known = { robots: state.robots, delays: state.estimates.delays };
  return predictTrip(model, known, { robot: model.robots.indexOf(robot), order, loadStart: now });
}

function deliver(draft: Draft, robot: string, { order }: RunningTrip): void {
  draft.recordOrder(order, "delivered", { robot, closedAt: draft.now });
}

function comeBack(draft: Draft, robot: string, trip: RunningTrip): void {
  const hasTurnedBack = trip.recalled && !hasReached(trip, "arrived");
  // Only the fleet's own word frees a withdrawn order, since a wrong guess would lose it or have it carried twice.
  const reason = `${robot} was recalled, and came back without saying whether it had carried the load`;
  if (hasTurnedBack && trip.withdrawn) abandonOrder(draft, trip.order, "failed", { robot, reason });
  else if (hasTurnedBack) completeRecall(draft, robot, trip);
  if (hasTurnedBack || trip.stage === "dropped") {
    draft.changes.push({ type: "aborted-trip", trip: abortedTrip(robot, trip, draft.now) });
  } else completeTrip(draft, robot, trip);
  draft.updateRobot(robot, { trip: undefined, dockedAt: draft.now, tripsMade: draft.robot(robot).tripsMade + 1 });
}

export function abortedTrip(robot: string, { order, seenAt, since }: RunningTrip, returned: number): AbortedTrip {
  return { order: order.id, robot, sent: seenAt.sent ?? since, returned };
}

function completeTrip(draft: Draft, robot: string, trip: RunningTrip): void {
  if (trip.stage !== "unloaded") deliver(draft, robot, trip);
  const finished = finishedTrip(robot, trip, draft.now);
  draft.changes.push({ type: "trip", trip: { ...finished, ...nominalLegsOf(draft.model, finished) } });
  learnFromReturn(draft, robot, trip);
  unlockBoxOf(draft, trip.order);
}

export function finishedTrip(
  robot: string,
  { order, seenAt, since, disturbed }: RunningTrip,
  returned: number,
): MeasuredTrip {
  return {
    order: order.id,
    robot,
    from: order.from,
    station: order.station,
    at: order.at,
    sent: seenAt.sent,
    loadStart: seenAt.loading ?? seenAt.sent ?? since,
    loaded: seenAt.loaded,
    arrived: seenAt.arrived,
    delivered: seenAt.unloaded ?? returned,
    returned,
    disturbed,
  };
}

function completeRecall(draft: Draft, robot: string, trip: RunningTrip): void {
  draft.updateRobot(robot, { trip: entering(trip, "dropped", draft.now) });
  if (trip.withdrawn) enqueue(draft, { ...trip.order, wasWithdrawn: true });
  else abandonOrder(draft, trip.order, "cancelled", { robot });
}

function failTrip(draft: Draft, robot: string, trip: RunningTrip, { reason, mayHoldLoad, retry }: TripFailure): void {
  const order = { ...trip.order, failedLoads: trip.order.failedLoads + (retry === "uncounted" ? 0 : 1) };
  draft.updateRobot(robot, { trip: entering(trip, "dropped", draft.now) });
  if (hasReached(trip, "loaded") || mayHoldLoad || retry === "never") {
    // The load may still be on board, so someone has to look before the robot takes another.
    if (mayHoldLoad !== false) holdForInspection(draft, robot);
    abandonOrder(draft, trip.order, "failed", { robot, reason });
  } else if (isCancelling(trip)) {
    abandonOrder(draft, order, "cancelled", { robot });
  } else if (order.failedLoads < MOST_LOADING_ATTEMPTS) {
    enqueue(draft, order);
    if (retry !== "uncounted") restAfterFailedLoad(draft, robot, order.id, reason);
  } else {
    abandonOrder(draft, order, "failed", { robot, reason: `Loading failed ${order.failedLoads} times: ${reason}` });
  }
}

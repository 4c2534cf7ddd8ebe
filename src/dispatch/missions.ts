import { predictTrip } from "../estimation/paper-beliefs.ts";
import { hasDelivered, hasOrderInHand, type Mission, stageOf, stepOf } from "../model/mission.ts";
import type { AcceptedOrder } from "../model/order.ts";
import { speedOf } from "../model/plant-model.ts";
import { metresToLoad, presentSpot, startsFromHome } from "../model/robot.ts";
import { isCancelling, nominalLegsOf } from "../model/trip.ts";
import { abandonOrder, deliverOrder, unlockBoxOf } from "./closing.ts";
import { copyOfMission } from "./copies.ts";
import type { Draft } from "./draft.ts";
import { learnFromApproach, learnFromArrival, learnFromTrip } from "./learning.ts";
import type { Mishap } from "./messages.ts";
import { enqueue } from "./queueing.ts";
import { restAfterFailedLoad } from "./resting.ts";
import { holdForInspection } from "./robots.ts";
import { abortedTrip, finishedTrip } from "./trip-records.ts";

// The life of a mission. It only ever moves by `advance`, or has its steps replaced by `redirect`.

const MOST_LOADING_ATTEMPTS = 3;
/** A finished trip has no field for queueing on the way back, so more than this spoils its times. */
const NEGLIGIBLE_SHARE_OF_LEG = 0.05;

export function startMission(draft: Draft, id: string, order: AcceptedOrder): void {
  const { model, now } = draft;
  const [robot, from] = [model.robots.indexOf(id), model.loadingStations.indexOf(order.from)];
  const metresToGo = () => metresToLoad(model, robot, presentSpot(model, draft.robot(id), now), from);
  const mission: Mission = {
    number: ++draft.state.tripsStarted,
    order,
    steps: model.returnsHome ? ["pick", "drop", "park"] : ["pick", "drop"],
    cursor: 0,
    phase: "driving",
    load: "empty",
    since: now,
    seenAt: { sent: now },
    recalled: false,
    disturbed: false,
    predicted: undefined,
    // Without traffic control, the way to the pick is timed from when the robot is given its drive.
    approach: startsFromHome(model, draft.robot(id))
      ? undefined
      : { nominal: metresToGo() / speedOf(model, id), ...(model.traffic && { since: now }) },
    waited: 0,
    setbacks: 0,
  };
  // Robots are then sent off in the sequence in which their missions began.
  draft.touched.delete(id);
  draft.updateRobot(id, { mission, booked: undefined, isParking: undefined });
}

/** Moves a mission on to a step and a phase, with all that follows from those that it passes. Never back. */
export function advance(draft: Draft, id: string, cursor: number, phase: Mission["phase"]): void {
  const before = draft.robot(id).mission;
  if (!before) return;
  const next = moved(draft, id, before, { cursor, phase });
  if (cursor < next.steps.length)
    draft.updateRobot(id, { mission: next }, next.seenAt === before.seenAt ? "stored" : "news");
  if (next.approach !== before.approach) learnFromApproach(draft, id, next);
  if (stageOf(next) === "arrived" && stageOf(before) !== "arrived") learnFromArrival(draft, id, next);
  if (hasDelivered(next) && !hasDelivered(before)) deliverOrder(draft, next.order, id);
  else if (next.load === "loaded" && before.load !== "loaded") recordOrderInHand(draft, id);
  if (cursor >= next.steps.length) endMission(draft, id, next);
}

export function finishStep(draft: Draft, id: string): void {
  const { mission } = draft.robot(id);
  if (mission && stepOf(mission) === "return") giveUpOrder(draft, id);
  else if (mission) advance(draft, id, mission.cursor + 1, "driving");
}

/** The mission at its new position, with what that implies: the load, the times, and the paper's prediction. */
function moved(
  { model, dispatcher, state, now }: Draft,
  id: string,
  before: Mission,
  { cursor, phase }: Pick<Mission, "cursor" | "phase">,
): Mission {
  const next = copyOfMission(before);
  next.cursor = cursor;
  next.phase = phase;
  const stage = stageOf(next);
  if (before.steps[0] === "pick" && cursor > before.cursor) next.load = hasDelivered(next) ? "empty" : "loaded";
  // Queueing counts as time at the station, wherever on the way it was spent.
  const arrival = Math.max(before.since, now - before.waited);
  const { approach } = before;
  if (approach?.since !== undefined && approach.measured === undefined && stepOf(next) === "pick") {
    next.approach = { ...approach, measured: arrival - approach.since };
  }
  // A fleet that takes whole trips does not say when its queueing ends.
  if (stage === "arrived" && phase === "working" && dispatcher.fleet.kind !== "whole-trips") next.unloadStart = now;
  if (cursor >= next.steps.length) {
    next.disturbed ||= before.waited > NEGLIGIBLE_SHARE_OF_LEG * (now - before.since);
    return next;
  }
  if (stage === stageOf(before)) return next;
  const known = { robots: state.robots, delays: state.estimates.delays };
  next.since = now;
  next.seenAt = { ...before.seenAt, [stage]: stage === "arrived" ? arrival : now };
  next.waited = 0;
  next.predicted ??= predictTrip(model, known, { robot: model.robots.indexOf(id), order: next.order, loadStart: now });
  next.disturbed ||= stageOf(before) === "sent" && stage !== "loading";
  next.loadingTicket ??= ++state.serial;
  return next;
}

function endMission(draft: Draft, id: string, mission: Mission): void {
  const { model, changes, now } = draft;
  if (hasDelivered(mission)) {
    const trip = finishedTrip(id, mission, now);
    changes.push({ type: "trip", trip: Object.assign(trip, nominalLegsOf(model, trip)) });
    learnFromTrip(draft, id, mission);
    unlockBoxOf(draft, mission.order);
  } else changes.push({ type: "aborted-trip", trip: abortedTrip(id, mission, now) });
  if (model.traffic) draft.updateTraffic({ isUnsettled: true });
  const tripsMade = draft.robot(id).tripsMade + 1;
  draft.updateRobot(id, {
    mission: undefined,
    dockedAt: now,
    tripsMade,
    isParking: !model.returnsHome || mission.steps.at(-1) !== "park" || undefined,
  });
}

/** Replaces the steps that are left. */
export function redirect(draft: Draft, id: string, steps: Mission["steps"], update: Partial<Mission> = {}): void {
  const { mission } = draft.robot(id);
  if (!mission) return;
  const times = steps[0] === "park" && { since: draft.now, seenAt: { ...mission.seenAt, dropped: draft.now } };
  draft.updateMission(id, { steps, cursor: 0, phase: "driving", waited: 0, ...times, ...update });
}

/** For a robot that was recalled and is empty: it took no load, or has put it back. */
export function giveUpOrder(draft: Draft, id: string): void {
  const { mission } = draft.robot(id);
  if (!mission || !hasOrderInHand(mission)) return;
  redirect(draft, id, ["park"], { load: "empty" });
  if (!mission.withdrawn) {
    abandonOrder(draft, mission.order, "cancelled", { robot: id });
    return;
  }
  enqueue(draft, { ...mission.order, wasWithdrawn: true });
  // A blocked vehicle gives an order up at once, looks idle, and would get the same one again.
  if (draft.dispatcher.fleet.kind === "vehicles")
    restAfterFailedLoad(draft, id, mission.order.id, "it did not come in time");
}

export function failMission(draft: Draft, robot: string, { reason, mayHoldLoad, retry }: Mishap): void {
  const { mission } = draft.robot(robot);
  if (!mission || !hasOrderInHand(mission)) return;
  const order = { ...mission.order, failedLoads: mission.order.failedLoads + (retry === "uncounted" ? 0 : 1) };
  const isFinal = mission.load === "loaded" || mayHoldLoad === true || retry === "never";
  const load = isFinal && mayHoldLoad !== false ? "unknown" : "empty";
  redirect(draft, robot, ["park"], { load });
  if (load === "unknown") holdForInspection(draft, robot);
  if (isFinal) abandonOrder(draft, mission.order, "failed", { robot, reason });
  else if (isCancelling(mission)) abandonOrder(draft, order, "cancelled", { robot });
  else if (order.failedLoads >= MOST_LOADING_ATTEMPTS) {
    abandonOrder(draft, order, "failed", { robot, reason: `Loading failed ${order.failedLoads} times: ${reason}` });
  } else {
    enqueue(draft, order);
    if (retry !== "uncounted") restAfterFailedLoad(draft, robot, order.id, reason);
  }
}

/** Its times say nothing of speed any more. On the way to the pick, that goes for that way alone. */
export function disturb(draft: Draft, id: string): void {
  const { mission } = draft.robot(id);
  if (!mission || mission.disturbed) return;
  const { approach } = mission;
  if (stageOf(mission) !== "sent") draft.updateMission(id, { disturbed: true }, "stored");
  else if (approach?.since !== undefined)
    draft.updateMission(id, { approach: { nominal: approach.nominal } }, "stored");
}

/** Also where its status stays, so that its watchers hear of a change. */
export function recordOrderInHand(draft: Draft, robot: string): void {
  const { mission } = draft.robot(robot);
  if (mission) draft.recordOrder(mission.order, mission.load === "empty" ? "assigned" : "carrying", { robot });
}

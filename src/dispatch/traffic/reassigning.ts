import { type AcceptedOrder, isBooking } from "../../model/order.ts";
import { isIdle, isUsable } from "../../model/robot.ts";
import type { Decision, Situation } from "../../policies/policy.ts";
import type { Draft } from "../draft.ts";
import { finishStep, redirect } from "../missions.ts";
import { enqueue } from "../queueing.ts";
import type { Robot } from "../state.ts";
import { mayAct } from "./goals.ts";

/** After that an order keeps its robot, so that newer ones cannot take it away for ever. */
const MOST_CHANGES = 3;
const PAIRS_WITHOUT_PAUSE = 2500;
const PAIRS_A_SECOND = 10_000;

export function reassigns({ model, dispatcher }: Draft): boolean {
  return model.traffic !== undefined && !model.returnsHome && dispatcher.policy.reassigns === true;
}

function orderToChange(robot: Robot): AcceptedOrder | undefined {
  const { trip, booked } = robot;
  if (trip?.stage !== "sent" || trip.recalled || booked || mayAct(robot) || !isUsable(robot)) return undefined;
  return isBooking(trip.order) || (trip.order.robotsChanged ?? 0) >= MOST_CHANGES ? undefined : trip.order;
}

/** Most events change nothing about who should take what. A new order does, and so does a robot that comes free. */
function hasNewChoice({ changes }: Draft): boolean {
  return changes.some(
    (change) =>
      change.type === "trip" ||
      change.type === "aborted-trip" ||
      (change.type === "order" && change.order.status === "queued"),
  );
}

/** In a large fleet the pairs are many, so after trying them all it only gives out the waiting orders for a moment. */
function mayChangeNow(draft: Draft): boolean {
  const { state, now } = draft;
  const isWorthIt = hasNewChoice(draft) || (state.queue.size > 0 && state.robots.some(isIdle));
  if (now < state.traffic.reassignAt || !isWorthIt) return false;
  const pairs = state.robots.filter(orderToChange).length * state.robots.length;
  if (pairs > PAIRS_WITHOUT_PAUSE) draft.updateTraffic({ reassignAt: now + pairs / PAIRS_A_SECOND });
  return true;
}

/**
 * Asks the policy as if no robot had been sent yet whose pick is not released. Each order that it then leaves to wait,
 * or gives to another robot, is taken back. Returns the decision, with only the assignments that are new.
 */
export function decideAnew(draft: Draft, real: Situation, ask: (situation: Situation) => Decision): Decision {
  const { model, state } = draft;
  const { reassignAt } = state.traffic;
  if (draft.now < reassignAt && !hasNewChoice(draft))
    return { assignments: [], holds: state.holds, wakeAt: reassignAt };
  const fetchers = new Map<string, number>();
  let { queue } = state;
  const mayChange = mayChangeNow(draft);
  const robots = state.robots.map((robot, index) => {
    const order = mayChange ? orderToChange(robot) : undefined;
    if (!order) return robot;
    fetchers.set(order.id, index);
    queue = queue.with(order);
    return { ...robot, trip: undefined };
  });
  if (queue.size === 0) return { assignments: [] };
  const decision = ask({ ...real, robots, queue, fetchers });
  const isKept = ({ order, robot }: Decision["assignments"][number]) =>
    model.robots.ids[fetchers.get(order) ?? -1] === robot;
  const kept = new Set(decision.assignments.filter(isKept).map(({ order }) => order));
  for (const [order, robot] of fetchers) if (!kept.has(order)) takeBack(draft, model.robots.idAt(robot));
  return { ...decision, assignments: decision.assignments.filter((each) => !isKept(each)) };
}

function takeBack(draft: Draft, id: string): void {
  const { mission, tripsMade } = draft.robot(id);
  if (!mission) return;
  redirect(draft, id, ["park"]);
  finishStep(draft, id);
  // It drives on with other work, so this was no trip of its own.
  draft.updateRobot(id, { tripsMade });
  enqueue(draft, { ...mission.order, robotsChanged: (mission.order.robotsChanged ?? 0) + 1 });
}

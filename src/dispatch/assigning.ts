import { claimant, claimEnd } from "../model/loading-claim.ts";
import { isUsable, livesAt, whyUnusable } from "../model/robot.ts";
import { type Decision, type Pairing, type Situation, WAIT } from "../policies/policy.ts";
import { quote } from "../support/wording.ts";
import type { Draft } from "./draft.ts";
import { withdrawOrder } from "./orders.ts";
import { endRests, restEndTimes } from "./resting.ts";
import { startTrip } from "./trips.ts";
import { reviewStragglers } from "./withdrawal.ts";

/** Starts what can start and asks the policy for more, until it has nothing to add. */
export function assignOrders(draft: Draft): void {
  let decision: Decision;
  do {
    endRests(draft);
    startBookedTrips(draft);
    decision = draft.state.queue.size > 0 ? draft.dispatcher.policy.decide(situationOf(draft)) : WAIT;
    for (const assignment of decision.assignments) book(draft, assignment);
  } while (decision.assignments.length > 0);
  draft.state.holds = decision.holds ?? [];
  draft.state.wakeAt = nextWake(draft, [decision.wakeAt, reviewSentTrips(draft), ...restEndTimes(draft.state.robots)]);
}

function situationOf({ dispatcher: { foreseen, linkDelay = 0 }, model, state, now }: Draft): Situation {
  const { robots, queue, estimates, ordersAccepted } = state;
  const upcoming = foreseen && ((count: number) => foreseen.slice(ordersAccepted, ordersAccepted + count));
  return { now, model, robots, queue, estimates, linkDelay, upcoming };
}

/** Returns when to look again. */
function reviewSentTrips(draft: Draft): number | undefined {
  const { policy } = draft.dispatcher;
  if (!draft.state.robots.some(({ trip }) => trip?.stage === "sent")) return undefined;
  const situation = situationOf(draft);
  const { withdraw, wakeAt } = policy.review?.(situation) ?? reviewStragglers(situation);
  for (const order of withdraw) withdrawOrder(draft, order);
  return wakeAt;
}

function book(draft: Draft, assignment: Pairing): void {
  const order = draft.state.queue.get(assignment.order);
  const robot = draft.model.robots.has(assignment.robot) ? draft.robot(assignment.robot) : undefined;
  const mistake = (what: string) =>
    new Error(
      `The policy ${draft.dispatcher.policy.name} gave ${quote(assignment.order)} to ${quote(assignment.robot)}, but ${what}`,
    );
  if (!order) throw mistake("that order is not in the queue");
  if (!robot) throw mistake("the plant has no such robot");
  if (!isUsable(robot)) throw mistake(`that robot can take no order (${whyUnusable(robot)})`);
  if (robot.booked) throw mistake("that robot is promised to another order");
  draft.state.queue = draft.state.queue.without(order.id);
  draft.updateRobot(robot.id, { booked: order });
  draft.recordOrder(order, "assigned", { robot: robot.id });
}

function startBookedTrips(draft: Draft): void {
  const { model, state, now } = draft;
  const ready = [];
  for (const { id, booked, trip } of state.robots) if (booked && !trip) ready.push({ robot: id, order: booked });
  ready.sort((first, second) => state.queue.turnOf(first.order) - state.queue.turnOf(second.order));
  for (const { robot, order } of ready) {
    const mustWait = livesAt(model, robot, order.from) && claimant(model, state.robots, order.from, now);
    if (!mustWait) startTrip(draft, robot, order);
  }
}

function nextWake({ model, state, now }: Draft, wishes: readonly (number | undefined)[]): number {
  let earliest = Math.min(...wishes.map((time = Infinity) => (time > now ? time : Infinity)));
  if (state.queue.size === 0 && !state.robots.some(({ booked }) => booked)) return earliest;
  for (const robot of state.robots) {
    const end = claimEnd(model, robot);
    if (end > now) earliest = Math.min(earliest, end);
  }
  return earliest;
}

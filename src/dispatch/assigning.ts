import { canCarry } from "../model/capability.ts";
import { claimant, claimEnd } from "../model/loading-claim.ts";
import { type AcceptedOrder, mayPick } from "../model/order.ts";
import { hasChargeFor, isUsable, loadsOnTheSpot, whyUnusable } from "../model/robot.ts";
import { type Decision, type Pairing, type Situation, WAIT } from "../policies/policy.ts";
import { item } from "../support/item.ts";
import { quote } from "../support/wording.ts";
import { withAllowances } from "./charging/allowances.ts";
import { endVisit } from "./charging/visits.ts";
import type { Draft } from "./draft.ts";
import { startMission } from "./missions.ts";
import { endRests, restEndTimes } from "./resting.ts";
import type { Robot } from "./state.ts";
import { situationsWithinReach } from "./traffic/reachable.ts";
import { decideAnew, reassigns } from "./traffic/reassigning.ts";
import { sendTrip } from "./whole-trips.ts";

/** Starts what can start and asks the policy for more, until it has nothing to add. */
export function assignOrders(draft: Draft): void {
  const ask = (situation: Situation) =>
    askPolicy(draft, {
      ...situation,
      robots: withAllowances(draft.dispatcher.settings.charging, draft, situation.robots),
    });
  let decision: Decision | undefined;
  do {
    endRests(draft);
    startBookedMissions(draft);
    if (decision?.isComplete) break;
    if (!decision && reassigns(draft)) decision = decideAnew(draft, situationOf(draft), ask);
    else decision = draft.state.queue.size > 0 ? ask(situationOf(draft)) : WAIT;
    for (const assignment of decision.assignments) book(draft, assignment);
  } while (decision.assignments.length > 0);
  draft.hasNews = false;
  draft.state.holds = decision.holds ?? [];
  draft.state.decideAt = Infinity;
  for (const time of [decision.wakeAt, ...restEndTimes(draft.state.robots), ...endsOfWaits(draft)])
    draft.decideAgainAt(time);
}

/** Each part of a hall is asked about the orders that the parts before it have left. */
function askPolicy(draft: Draft, whole: Situation): Decision {
  const decisions: Decision[] = [];
  const taken = new Set<string>();
  for (const situation of situationsWithinReach(draft, whole, taken)) {
    const decision = withinCharge(draft, situation, draft.dispatcher.policy.decide(situation));
    for (const { order } of decision.assignments) taken.add(order);
    decisions.push(decision);
  }
  if (decisions.length === 1) return item(decisions, 0);
  return {
    assignments: decisions.flatMap(({ assignments }) => assignments),
    holds: decisions.flatMap(({ holds = [] }) => holds),
    wakeAt: Math.min(...decisions.map(({ wakeAt = Infinity }) => (wakeAt > draft.now ? wakeAt : Infinity))),
    isComplete: decisions.every(({ isComplete }) => isComplete),
  };
}

/** A user's policy may know nothing of batteries. An order that it gives to a robot with too little charge waits. */
function withinCharge({ model, state }: Draft, { robots }: Situation, decision: Decision): Decision {
  if (!model.charging) return decision;
  const isCovered = (assignment: Pairing) => {
    const [robot, order] = [robots.find(({ id }) => id === assignment.robot), state.queue.get(assignment.order)];
    return !robot || !order || hasChargeFor(robot, order);
  };
  return { ...decision, assignments: decision.assignments.filter(isCovered) };
}

export function situationOf({ dispatcher: { foreseen, linkDelay = 0 }, model, state, now }: Draft): Situation {
  const { robots, queue, estimates, ordersAccepted } = state;
  const upcoming = foreseen && ((count: number) => foreseen.slice(ordersAccepted, ordersAccepted + count));
  return { now, model, robots, queue, estimates, linkDelay, upcoming };
}

function book(draft: Draft, assignment: Pairing): void {
  const { model, state, dispatcher } = draft;
  const order = state.queue.get(assignment.order);
  const robot = model.robots.has(assignment.robot) ? draft.robot(assignment.robot) : undefined;
  const mistake = (what: string) =>
    new Error(
      `The policy ${dispatcher.policy.name} gave ${quote(assignment.order)} to ${quote(assignment.robot)}, but ${what}`,
    );
  if (!order) throw mistake("that order is not in the queue");
  if (!robot) throw mistake("the plant has no such robot");
  if (!isUsable(robot)) throw mistake(`that robot can take no order (${whyUnusable(robot)})`);
  if (robot.booked) throw mistake("that robot is promised to another order");
  if (!canCarry(model, model.robots.indexOf(robot.id), order)) throw mistake("that robot cannot carry it");
  state.queue = state.queue.without(order.id);
  draft.updateRobot(robot.id, { booked: order });
  draft.recordOrder(order, "assigned", { robot: robot.id });
}

function startBookedMissions(draft: Draft): void {
  const { state, dispatcher } = draft;
  const ready: { robot: Robot; order: AcceptedOrder }[] = [];
  for (const robot of state.robots) if (robot.booked && !robot.mission) ready.push({ robot, order: robot.booked });
  ready.sort((first, second) => state.queue.turnOf(first.order) - state.queue.turnOf(second.order));
  for (const { robot, order } of ready) {
    if (!dispatcher.sendsAtOnce && mustWait(draft, robot, order)) continue;
    startMission(draft, robot.id, order);
    endVisit(draft, robot.id);
    if (dispatcher.fleet.kind === "whole-trips") sendTrip(draft, "start-trip", robot.id);
  }
}

/** A fleet that takes whole trips could load as soon as it is told. A robot away from home has no place to wait. */
function mustWait({ model, state, dispatcher, now }: Draft, robot: Robot, order: AcceptedOrder): boolean {
  if (dispatcher.fleet.kind === "whole-trips" && !mayPick(order, now)) return true;
  const { from } = order;
  return (
    model.returnsHome && loadsOnTheSpot(model, robot, from) && claimant(model, state.robots, from, now) !== undefined
  );
}

function endsOfWaits({ model, state: { queue, robots } }: Draft): (number | undefined)[] {
  if (queue.size === 0 && !robots.some(({ booked }) => booked)) return [];
  return robots.flatMap((robot) => [claimEnd(model, robot), robot.booked?.notBefore]);
}

import { type LearnedView, learnedView } from "../../estimation/learned-view.ts";
import { isIdle, isUsable, robotsWhere } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { type Decision, type Hold, type Policy, pairing, type Situation, WAIT, type WaitingOrders } from "../policy.ts";
import { freeLoadingStations } from "../reactive.ts";
import { horizonOf } from "./horizon.ts";
import { avoidingJams } from "./jams.ts";
import { bestPlan, type Plan } from "./planner.ts";
import { Rehearsal } from "./rehearsal.ts";

const ROUNDING = 1e-6;

/**
 * Plans the waiting orders afresh at every event, on learned times and against likely future orders, and commits only
 * to a trip that can begin now.
 */
export const adaptive: Policy = {
  name: "adaptive",
  decide(situation) {
    const { model, robots, estimates, now } = situation;
    const free = robots.some(isIdle) ? freeLoadingStations(situation) : [];
    const canLoadFrom = (queue: WaitingOrders) => free.some((from) => queue.first(1, from).length > 0);
    if (!canLoadFrom(situation.queue)) return WAIT;

    const view = learnedView(model, robots, estimates.speeds, now);
    const { queue, holds } = avoidingJams(view, situation.queue);
    if (!canLoadFrom(queue)) return { assignments: [], holds };
    const decision = planAndCommit({ ...situation, queue }, view, free);
    return { ...decision, holds: [...(decision.holds ?? []), ...holds] };
  },
};

function planAndCommit(situation: Situation, view: LearnedView, free: readonly string[]): Decision {
  const { robots, now } = situation;
  const { overdueAt } = view;
  // Ties go to the first, so the robot that has rested longest leads, and equal robots share the work.
  const fleet = robotsWhere(robots, (robot) => isUsable(robot) && !robot.booked).sort(
    (first, second) => item(robots, first).dockedAt - item(robots, second).dockedAt,
  );
  const punctual = fleet.filter((robot) => now < item(overdueAt, robot));
  const overdue = fleet.filter((robot) => now >= item(overdueAt, robot));
  const rehearsal = new Rehearsal(view, [...punctual, ...overdue]);
  const plan = bestPlan(rehearsal, horizonOf(situation, rehearsal, punctual.length));
  return firstStepOf(plan, rehearsal, { situation, free, overdueAt });
}

interface Present {
  readonly situation: Situation;
  readonly free: readonly string[];
  readonly overdueAt: readonly number[];
}

function firstStepOf(plan: Plan, rehearsal: Rehearsal, { situation, free, overdueAt }: Present): Decision {
  const { robots, now } = situation;
  const holds: Hold[] = [];
  let wakeAt = overdueAt.reduce((next, time) => (time > now ? Math.min(next, time) : next), Infinity);
  for (const { planned, runner } of plan) {
    const ride = item(planned.job.rides, runner);
    const { robot, freeAt } = ride.runner;
    rehearsal.play(planned.job, ride);
    const departure = rehearsal.loadStart - ride.approach;
    const step = pairing(situation, planned.order, robot);
    const { from } = planned.order;
    const isReady = isIdle(item(robots, robot)) && freeAt <= now;
    const isDue = departure <= now + ROUNDING;
    if (isReady && isDue && (ride.approach > 0 || free.includes(from))) return { assignments: [step] };
    if (isReady && !isDue) wakeAt = Math.min(wakeAt, departure);
    holds.push({ ...step, reason: isReady ? `loading station ${from}, where another robot loads first` : undefined });
  }
  return { assignments: [], holds, wakeAt };
}

import { Forecast } from "../../estimation/forecast.ts";
import { type LearnedView, learnedView } from "../../estimation/learned-view.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import { isIdle, isUsable, robotsWhere } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { canBeSent, departureForBooking } from "../departure.ts";
import { busyRobotsCounted, linesOf } from "../lines.ts";
import {
  canTake,
  type Decision,
  type Hold,
  type Pairing,
  type Policy,
  type PolicyCost,
  pairing,
  type Situation,
  WAIT,
} from "../policy.ts";
import { horizonOf } from "./horizon.ts";
import { avoidingJams } from "./jams.ts";
import { bestPlan, type Plan } from "./planner.ts";

/**
 * Plans the waiting orders afresh at every event, on learned times and against likely future orders, and commits only
 * to a trip that can begin now.
 */
export function adaptive(cost: PolicyCost): Policy {
  return {
    name: "adaptive",
    reassigns: true,
    decide(situation) {
      const { model, robots, estimates, now } = situation;
      if (!canStartAny(situation)) return WAIT;
      const view = learnedView(model, robots, estimates.speeds, now);
      const { queue, holds } = avoidingJams(view, situation.queue);
      const clear = { ...situation, queue };
      if (holds.length > 0 && !canStartAny(clear)) return { assignments: [], holds };

      // Ties go to the first, so the robot that has rested longest leads, and equal robots share the work.
      const fleet = robotsWhere(robots, (robot) => isUsable(robot) && !robot.booked).sort(
        (first, second) => item(robots, first).dockedAt - item(robots, second).dockedAt,
      );
      const forecast = new Forecast(view, fleet, { mostBusy: busyRobotsCounted(situation) });
      const plan = bestPlan(forecast, horizonOf(clear, cost, forecast, view), typicalTripOf(model));
      const decision = firstStepOf(plan, situation, view);
      return { ...decision, holds: [...(decision.holds ?? []), ...holds] };
    },
  };
}

/** Most events leave nothing to decide, and planning is dear. */
function canStartAny(situation: Situation): boolean {
  const idle = robotsWhere(situation.robots, isIdle);
  const heads = idle.length > 0 ? linesOf(situation, 1).flat() : [];
  return heads.some((order) =>
    idle.some((robot) => canTake(situation, robot, order) && canBeSent(situation, robot, order)),
  );
}

/** Of all the plan, only the first trip that can begin now is final. Where it can be undone, all such trips begin. */
function firstStepOf(plan: Plan, situation: Situation, { overdueAt, paces }: LearnedView): Decision {
  const { robots, now } = situation;
  const [assignments, holds]: [Pairing[], Hold[]] = [[], []];
  const spokenFor = new Set<number>();
  let wakeAt = overdueAt.reduce((next, time) => (time > now ? Math.min(next, time) : next), Infinity);
  for (const {
    stake: { order },
    ride: {
      runner: { robot },
    },
  } of plan) {
    const step = pairing(situation, order, robot);
    const isReady = isIdle(item(robots, robot)) && !spokenFor.has(robot);
    const departure = isReady ? departureForBooking(situation, robot, order, paces?.[robot]) : Infinity;
    spokenFor.add(robot);
    if (departure <= now && canBeSent(situation, robot, order)) {
      if (!situation.fetchers) return { assignments: [step] };
      assignments.push(step);
      continue;
    }
    if (departure > now) wakeAt = Math.min(wakeAt, departure);
    holds.push({
      ...step,
      reason: departure <= now ? `loading station ${order.from}, where another robot loads first` : undefined,
    });
  }
  return { assignments, holds, wakeAt, isComplete: situation.fetchers !== undefined };
}

import type { Dispatcher } from "../dispatch/dispatcher.ts";
import { alternativesFor, beforeAssignment } from "../dispatch/outlook.ts";
import type { Transition } from "../dispatch/transition.ts";
import { expectedFactor, type Factor } from "../estimation/factor.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import type { Alternative, Choice } from "../storage/insights.ts";
import type { Commit } from "../storage/store.ts";
import { item } from "../support/item.ts";

/** So that an order costs as little to store in a large fleet as in a small one. */
export const ALTERNATIVES_KEPT = 8;

/** What could not be worked out later: what else the dispatcher could have done, and what it then believed. */
export function insightsOf(dispatcher: Dispatcher, transition: Transition): Pick<Commit, "choices" | "lessons"> {
  return { choices: choicesIn(dispatcher, transition), lessons: lessonsIn(dispatcher, transition) };
}

/** Takes the assignments back one by one, last first, to see each as the policy saw it. */
function choicesIn(dispatcher: Dispatcher, { state, changes }: Transition): Map<number, Choice> {
  const choices = new Map<number, Choice>();
  const { model, policy } = dispatcher;
  const { now, estimates } = state;
  let { robots } = state;
  for (const change of changes.toReversed()) {
    if (change.type !== "order" || change.order.status !== "assigned" || change.order.robot === undefined) continue;
    const chosen = model.robots.indexOf(change.order.robot);
    const before = beforeAssignment(item(robots, chosen), change.order.id, now);
    if (!before) continue;
    robots = robots.with(chosen, before);
    const slots = alternativesFor(dispatcher, { robots, estimates, now }, change.order);
    const alternatives = slots
      .sort((a, b) => Number(b.robot === chosen) - Number(a.robot === chosen) || a.delivered - b.delivered)
      .slice(0, ALTERNATIVES_KEPT)
      .map(({ robot, start, delivered }): Alternative => {
        const factor = expectedFactor(item(estimates.speeds.robots, robot), now, typicalTripOf(model));
        return [model.robots.idAt(robot), rounded(start - now), rounded(delivered - now), rounded(factor)];
      });
    choices.set(change.order.number, { at: now, policy: policy.name, candidates: slots.length, alternatives });
  }
  return choices;
}

function lessonsIn({ model }: Dispatcher, { state, changes }: Transition): Commit["lessons"] {
  const { robots, routes } = state.estimates.speeds;
  const asLastSeen = (factor: Factor) => expectedFactor(factor, factor.seenAt, typicalTripOf(model));
  return changes.flatMap((change) => {
    if (change.type !== "delay") return [];
    const { robot, station, seconds: delay } = change;
    const robotFactor = asLastSeen(item(robots, model.robots.indexOf(robot)));
    const routeFactor = asLastSeen(item(routes, model.stations.indexOf(station)));
    return { at: state.now, robot, station, delay, robotFactor, routeFactor };
  });
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}

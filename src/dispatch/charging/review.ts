import { stepOf } from "../../model/mission.ts";
import { isHeldOnCharger } from "../../model/robot.ts";
import type { Situation } from "../../policies/policy.ts";
import type { Draft } from "../draft.ts";
import { mayHaveBegunPick, recall } from "../recalls.ts";
import { changeHindrance } from "../robots.ts";
import type { Robot } from "../state.ts";
import { type Budget, budgetOf, budgetsOf } from "./budget.ts";
import { PlannedStrategy } from "./planned.ts";
import { giveOutChargers } from "./sharing.ts";
import { chargingOf } from "./state.ts";
import type { Strategy } from "./strategy.ts";
import { thresholdStrategy } from "./thresholds.ts";
import { endVisit, followVisit, isFitToCharge, updateVisit } from "./visits.ts";
import { whyHeldBack } from "./words.ts";

const SOURCE = "battery";

function strategyOf(draft: Draft, budgets: readonly Budget[]): Strategy {
  return draft.dispatcher.settings.charging === "thresholds"
    ? thresholdStrategy(chargingOf(draft.model).thresholds)
    : new PlannedStrategy(draft, budgets);
}

/** After each move: robots that have come to their chargers begin, and those that have stopped are noticed. */
export function followVisits(draft: Draft): void {
  if (!draft.model.charging) return;
  for (const { id, charging } of draft.state.robots) {
    const lookAt = charging ? followVisit(draft, draft.robot(id)) : Infinity;
    if (lookAt < draft.state.decideAt) draft.state.decideAt = lookAt;
  }
}

/** Before orders are given out: which robots must charge first, and which have charged enough. */
export function reviewBatteries(draft: Draft): void {
  if (!draft.model.charging) return;
  const budgets = budgetsOf(draft);
  const strategy = strategyOf(draft, budgets);
  for (const budget of budgets) {
    const { robot } = budget;
    if (robot.mission && isFetching(draft, robot) && strategy.turnsBack(budget)) recall(draft, robot.id, "withdraw");
    const isForced = !robot.mission && mustCharge(strategy, budget);
    if (robot.charging && robot.charging.isForced !== isForced) updateVisit(draft, robot.id, { isForced });
    draft.updateWatch(robot.id, { mustCharge: isForced, savesFor: strategy.savesFor(budget) });
    showHindrance(draft, strategy, budget);
  }
}

function isFetching({ dispatcher }: Draft, robot: Robot): boolean {
  const { mission } = robot;
  if (!mission || stepOf(mission) !== "pick" || mission.phase === "working" || mission.recalled) return false;
  return dispatcher.fleet.kind === "simulated" || !mayHaveBegunPick(robot);
}

function mustCharge(strategy: Strategy, budget: Budget): boolean {
  const { charging, watch } = budget.robot;
  if (watch.isLowOnCharge || strategy.mustCharge(budget)) return true;
  return charging?.isForced === true && !strategy.hasEnough(budget);
}

function showHindrance(draft: Draft, strategy: Strategy, budget: Budget): void {
  const robot = draft.robot(budget.robot.id);
  const isHeld = robot.watch.mustCharge || (robot.charging && draft.now < strategy.staysUntil(budget));
  changeHindrance(draft, robot.id, SOURCE, isHeld && !robot.mission ? whyHeldBack(draft, robot) : undefined);
  // Those who wait for it to make room may try again.
  if (draft.state.traffic.jams.size > 0 && isHeldOnCharger(robot) && !isHeldOnCharger(draft.robot(robot.id)))
    draft.updateTraffic({ isRoundDue: true, jams: new Map() });
}

/** The situation with what each robot's battery allows. */
export function withAllowances(draft: Draft, situation: Situation): Situation {
  if (!draft.model.charging) return situation;
  // A policy that decides anew is shown robots without the trips that they could still give up.
  const budgets = draft.state.robots.map((robot, index) =>
    budgetOf(draft, { ...robot, trip: situation.robots[index]?.trip }),
  );
  const strategy = strategyOf(
    draft,
    budgets.filter((budget) => budget !== undefined),
  );
  const robots = situation.robots.map((robot, index) => {
    const budget = budgets[index];
    if (budget) return { ...robot, allowance: strategy.allowanceOf(budget) };
    return draft.model.plant.robots[index]?.battery ? { ...robot, allowance: UNREAD } : robot;
  });
  return { ...situation, robots };
}

const UNREAD = { covers: () => false, reluctance: 0 };

/** After orders have been given out, so that only robots that nobody needs charge of their own accord. */
export function planCharging(draft: Draft): void {
  if (!draft.model.charging) return;
  for (const robot of draft.state.robots) if (robot.charging && !keepsVisit(robot)) endVisit(draft, robot.id);
  const budgets = budgetsOf(draft);
  const strategy = strategyOf(draft, budgets);
  giveOutChargers(draft, strategy, budgets);
  const times = [...draft.state.chargerFaults.values()].map(({ retryAt }) => retryAt);
  for (const budget of budgets) {
    const { hasNews } = draft;
    const wasHeld = draft.robot(budget.robot.id).hindrances.some(({ source }) => source === SOURCE);
    showHindrance(draft, strategy, budget);
    // Other words for the same hindrance are no reason to ask the policy again.
    if (wasHeld && draft.robot(budget.robot.id).hindrances.some(({ source }) => source === SOURCE))
      draft.hasNews = hasNews;
    times.push(strategy.staysUntil(budget));
  }
  for (const time of times) if (time > draft.now && time < draft.state.decideAt) draft.state.decideAt = time;
}

/** One that cannot move keeps the charger that it is on, since nobody else could use it. */
function keepsVisit(robot: Robot): boolean {
  const { charging, inService } = robot;
  if (!isFitToCharge(robot)) return inService && charging?.phase !== "driving";
  return true;
}

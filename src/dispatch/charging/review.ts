import { stepOf } from "../../model/mission.ts";
import { isHeldOnCharger } from "../../model/robot.ts";
import type { Draft } from "../draft.ts";
import { mayHaveBegunPick, recall } from "../recalls.ts";
import { changeHindrance } from "../robots.ts";
import type { Robot } from "../state.ts";
import { strategyOf } from "./allowances.ts";
import { type Budget, budgetsOf } from "./budget.ts";
import { BATTERY, isHeldToCharge } from "./holding.ts";
import { giveOutChargers } from "./sharing.ts";
import type { Strategy } from "./strategy.ts";
import { endVisit, followVisit, isFitToCharge, updateVisit } from "./visits.ts";
import { whyHeldBack } from "./words.ts";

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
  const strategy = strategyOf(draft.dispatcher.settings.charging, draft, budgets);
  for (const budget of budgets) {
    const { robot } = budget;
    if (robot.mission && isFetching(draft, robot) && strategy.turnsBack(budget)) recall(draft, robot.id, "withdraw");
    const isForced = !robot.mission && mustCharge(strategy, budget);
    if (robot.charging && robot.charging.isForced !== isForced) updateVisit(draft, robot.id, { isForced });
    const [savesFor, { sparesIdleDrives }] = [strategy.savesFor(budget), strategy];
    draft.updateWatch(robot.id, { mustCharge: isForced, savesFor, sparesIdleDrives });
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
  changeHindrance(draft, robot.id, BATTERY, isHeld && !robot.mission ? whyHeldBack(draft, robot) : undefined);
  // Those who wait for it to make room may try again.
  if (draft.state.traffic.jams.size > 0 && isHeldOnCharger(robot) && !isHeldOnCharger(draft.robot(robot.id)))
    draft.updateTraffic({ isRoundDue: true, jams: new Map() });
}

/** After orders have been given out, so that only robots that nobody needs charge of their own accord. */
export function planCharging(draft: Draft): void {
  if (!draft.model.charging) return;
  for (const robot of draft.state.robots) if (robot.charging && !keepsVisit(robot)) endVisit(draft, robot.id);
  const budgets = budgetsOf(draft);
  const strategy = strategyOf(draft.dispatcher.settings.charging, draft, budgets);
  giveOutChargers(draft, strategy, budgets);
  const times = [strategy.changesAt, ...[...draft.state.chargerFaults.values()].map(({ retryAt }) => retryAt)];
  for (const budget of budgets) {
    const [{ hasNews }, wasHeld] = [draft, isHeldToCharge(draft.robot(budget.robot.id))];
    showHindrance(draft, strategy, budget);
    // Other words for the same hindrance are no reason to ask the policy again.
    if (wasHeld && isHeldToCharge(draft.robot(budget.robot.id))) draft.hasNews = hasNews;
    times.push(strategy.staysUntil(budget), budget.robot.battery?.ceiling?.until ?? Infinity);
    noteSettingOff(draft, budget);
  }
  for (const time of times) draft.decideAgainAt(time);
}

/** What its charge allowed for when it took its mission, which later tells whether waiting has used that up. */
function noteSettingOff(draft: Draft, { robot: { id, mission, watch }, leeway, spare }: Budget): void {
  if (!mission || mission.number === watch.setOff?.mission) return;
  const margin = Math.max(0, leeway - Math.max(0, spare));
  draft.updateWatch(id, { setOff: { mission: mission.number, margin, isBare: spare < 0 } });
}

/** One that cannot move keeps the charger that it is on, since nobody else could use it. */
function keepsVisit(robot: Robot): boolean {
  const { charging, inService } = robot;
  if (!isFitToCharge(robot)) return inService && charging?.phase !== "driving";
  return true;
}

import { item } from "../../support/item.ts";
import { lastVisitOf } from "../../traffic/plan.ts";
import type { Draft } from "../draft.ts";
import type { Robot } from "../state.ts";
import { hasLostGoal, hasNewGoal } from "./goals.ts";
import { reachedOn, releasedOn } from "./position.ts";
import { runRound, TIMED_RETRIES } from "./rounds.ts";
import { expectationOf } from "./timing.ts";

/** A forecast that is off by more than this many seconds is made anew. */
const LEAST_SLIP = 0.5;
/** A round that is only to improve plans waits this many seconds after the one before. */
const LEAST_PAUSE = 0.9;
/** A round forecasts every planned move. With many, the next waits a moment, and serves all who need a route by then. */
const MOVES_WITHOUT_PAUSE = 3000;
const MOVES_FORECAST_A_SECOND = 20_000;

/** Runs a round of planning if a robot needs a route, or once a second while the forecast slips or plans improve. */
export function planTraffic(draft: Draft): void {
  const { state, now } = draft;
  const { isRoundDue, isUnsettled, plannedAt, lookAt } = state.traffic;
  const isLook = now >= lookAt;
  if (isLook) draft.updateTraffic({ lookAt: Infinity });
  const hasNewWork = (isLook ? state.robots : [...draft.touched].map((id) => draft.robot(id))).some((robot) =>
    hasOtherGoals(draft, robot),
  );
  const isWorthIt = () => (isUnsettled && now >= plannedAt + LEAST_PAUSE) || retryAt(draft) <= now || hasSlipped(draft);
  if (!isRoundDue && !hasNewWork && !(isLook && isWorthIt())) return;
  const moves = state.traffic.itineraries.reduce((sum, itinerary) => sum + (itinerary?.links.length ?? 0), 0);
  const restedAt = plannedAt + moves / MOVES_FORECAST_A_SECOND;
  if (isRoundDue || moves < MOVES_WITHOUT_PAUSE || now >= restedAt) runRound(draft);
  else draft.updateTraffic({ lookAt: Math.min(state.traffic.lookAt, restedAt) });
}

/** After the releases. Looks fall on whole seconds, and stop while nothing can change without a report. */
export function setNextLook(draft: Draft): void {
  const { state, now } = draft;
  const nextSecond = Math.floor(now) + 1;
  if (state.traffic.lookAt <= nextSecond) return;
  const isWatched = (robot: Robot) =>
    !robot.watch.isStuck &&
    robot.watch.condition?.contact !== "unreachable" &&
    (robot.watch.unableSince !== undefined || expectationOf(draft, robot) !== undefined);
  const isBusy = state.traffic.isUnsettled || state.robots.some(isWatched);
  draft.updateTraffic({
    lookAt: Math.min(state.traffic.lookAt, isBusy ? nextSecond : Math.max(nextSecond, retryAt(draft))),
  });
}

/** When a robot without a route is to try again, or the idle ones are to look for better places. */
function retryAt({ state: { traffic } }: Draft): number {
  const timed = [...traffic.jams.values()].filter(({ tries }) => tries <= TIMED_RETRIES);
  return Math.min(traffic.maySpread ? traffic.spreadAt : Infinity, ...timed.map((jam) => jam.retryAt));
}

function hasOtherGoals({ model, state }: Draft, robot: Robot): boolean {
  const itinerary = state.traffic.itineraries[model.robots.indexOf(robot.id)];
  return itinerary !== undefined && (hasNewGoal(robot, itinerary) || hasLostGoal(robot, itinerary));
}

function hasSlipped(draft: Draft): boolean {
  const { state, now } = draft;
  return state.robots.some((robot, index) => {
    const itinerary = state.traffic.itineraries[index];
    if (!itinerary || robot.watch.isStuck) return false;
    const [reached, expectation] = [reachedOn(itinerary, robot), expectationOf(draft, robot)];
    // The last round expected an overdue robot to take as long again as it had overrun.
    const overrun = now - (expectation?.dueAt ?? now);
    if (overrun > LEAST_SLIP) return overrun >= 2 * (overrun - (now - state.traffic.plannedAt));
    if (reached === lastVisitOf(itinerary)) return false;
    if (reached < releasedOn(itinerary, robot))
      return Math.abs((expectation?.dueAt ?? now) - item(itinerary.ends, reached + 1)) > LEAST_SLIP;
    return Math.max(now - item(itinerary.starts, reached + 1), item(itinerary.ends, reached) - now) > LEAST_SLIP;
  });
}

import { typicalTripOf } from "../../estimation/speeds.ts";
import { hasOrderInHand } from "../../model/mission.ts";
import type { ExpectedTimes } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { finishTimes, lastVisitOf } from "../../traffic/plan.ts";
import { planRound, type Round } from "../../traffic/round.ts";
import { INDEFINITE, isIndefinite, type Scene } from "../../traffic/scene.ts";
import type { Draft } from "../draft.ts";
import { changeHindrance } from "../robots.ts";
import type { Robot } from "../state.ts";
import { goalsOf, keyOf, stepsLeft } from "./goals.ts";
import { reachedOn, releasedOn } from "./position.ts";
import { itineraryChange } from "./records.ts";
import { likelyPicksOf, sceneOf } from "./scene.ts";
import type { Itinerary, Jam } from "./state.ts";
import { expectationOf } from "./timing.ts";
import { jamInWords } from "./waits.ts";

/** Labels of searches that may go into better plans: for each round, for each second since the last, and at most. */
const STEPS = { least: 1000, aSecond: 3500, most: 30_000 };
/** How often idle robots look for a better place to wait, in typical trips. */
const TRIPS_BETWEEN_SPREADS = 0.1;
/** A forecast that is off by more than this many seconds is made anew. */
const LEAST_SLIP = 0.5;
/** A round that is only to improve plans waits this many seconds after the one before. */
const LEAST_PAUSE = 0.9;
/** A round forecasts every planned move. With many, the next waits a moment, and serves all who need a route by then. */
const MOVES_WITHOUT_PAUSE = 3000;
const MOVES_FORECAST_A_SECOND = 20_000;
/** A robot that finds no route tries again after 1, 2, 4 seconds and so on; then only when others are planned. */
const TIMED_RETRIES = 6;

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

function keysOf(robot: Robot): number[] {
  const { mission } = robot;
  return mission ? stepsLeft(robot).map((step) => keyOf(mission, step)) : [];
}

function hasOtherGoals({ model, state }: Draft, robot: Robot): boolean {
  const itinerary = state.traffic.itineraries[model.robots.indexOf(robot.id)];
  return itinerary !== undefined && (hasNewGoal(robot, itinerary) || hasLostGoal(robot, itinerary));
}

function hasNewGoal(robot: Robot, { keys }: Itinerary): boolean {
  return keysOf(robot).some((key) => !keys.includes(key));
}

function hasLostGoal(robot: Robot, itinerary: Itinerary): boolean {
  const [wanted, released] = [keysOf(robot), releasedOn(itinerary, robot)];
  return itinerary.stops.some((visit, stop) => visit > released && !wanted.includes(item(itinerary.keys, stop)));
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

function runRound(draft: Draft): void {
  const { model, dispatcher, state, now } = draft;
  const { itineraries, jams, rounds, plannedAt, spreadAt } = state.traffic;
  const spreads = !model.returnsHome && state.estimates.demand.length > 0;
  const spreadsNow = spreads && now >= spreadAt;
  const { scene, plans } = sceneOf(draft);
  const robotsWhere = (test: (robot: Robot, itinerary: Itinerary, index: number) => boolean) =>
    new Set(itineraries.flatMap((each, index) => (each && test(item(state.robots, index), each, index) ? index : [])));
  const postponed = robotsWhere(
    (robot, each, index) => now < (jams.get(index)?.retryAt ?? 0) && !hasNewGoal(robot, each),
  );
  const round = planRound(scene, plans, {
    number: rounds,
    outdated: robotsWhere(
      (robot, itinerary, index) =>
        itinerary.isOutdated ||
        hasLostGoal(robot, itinerary) ||
        (plans[index]?.stops.length ?? 0) < stopsAhead(robot, itinerary),
    ),
    postponed,
    steps: Math.min(STEPS.most, STEPS.least + STEPS.aSecond * (now - plannedAt)),
    likelyPicks: spreadsNow ? likelyPicksOf(draft) : undefined,
    keepsFirstOrder: dispatcher.keepsFirstOrder === true,
  });
  const next = round.plans.map((plan, index) => {
    const [robot, old] = [item(state.robots, index), itineraries[index]];
    if (!plan || !old) return undefined;
    // Spelled out, since spreading each robot's plan in each round is slow.
    const { links, starts, ends, released, stops, isCut, predecessors } = plan;
    const first = old.first + reachedOn(old, robot);
    return {
      links,
      starts,
      ends,
      released,
      stops,
      isCut,
      predecessors,
      first,
      keys: keysOf(robot),
      isOutdated: round.outdated.has(index),
    };
  });
  draft.updateTraffic({
    itineraries: next,
    jams: jamsAfter(draft, round, postponed),
    rounds: rounds + 1,
    plannedAt: now,
    isRoundDue: false,
    spreadAt: spreadsNow ? now + TRIPS_BETWEEN_SPREADS * typicalTripOf(model) : spreadAt,
    isUnsettled: round.hasChanged,
    maySpread: spreads && (round.hasChanged || !spreadsNow),
  });
  if (round.hasChanged) storeItineraries(draft, itineraries);
  showForecast(draft, scene);
  for (const [index, { blocker }] of state.traffic.jams) {
    if (blocker !== undefined && jams.get(index)?.blocker !== blocker && state.traffic.blockage.causes.size === 0)
      draft.warnings.push(`${model.robots.idAt(index)} ${jamInWords(model, state, blocker)}`);
  }
}

function stopsAhead(robot: Robot, itinerary: Itinerary): number {
  return itinerary.stops.filter((visit) => visit > releasedOn(itinerary, robot)).length;
}

function jamsAfter({ state, now }: Draft, round: Round, postponed: ReadonlySet<number>): Map<number, Jam> {
  const jams = new Map([...state.traffic.jams].filter(([robot]) => postponed.has(robot)));
  for (const [robot, blocker] of round.jams) {
    const tries = (state.traffic.jams.get(robot)?.tries ?? 0) + 1;
    jams.set(robot, { blocker, tries, retryAt: now + 2 ** (Math.min(tries, TIMED_RETRIES) - 1) });
  }
  return jams;
}

/** The passing order lies in the times of all itineraries together, so they are stored together. */
function storeItineraries({ model, state, changes }: Draft, before: readonly (Itinerary | undefined)[]): void {
  for (const [index, itinerary] of state.traffic.itineraries.entries()) {
    const old = before[index];
    // A robot that stood where it stands now, with no way to go, has no place in any line.
    const standsOn = [old, itinerary].every((each) => each?.links.length === 1 && each.stops.length === 0);
    if (itinerary && !standsOn) changes.push(itineraryChange(model, model.robots.idAt(index), itinerary));
  }
}

/** Policies and the API go by the same forecast. A robot with no way to its goal takes no further order. */
function showForecast(draft: Draft, scene: Scene): void {
  const { model, state, now } = draft;
  state.robots = state.robots.map((robot, index) => {
    const expected = expectedTimesOf(robot, state.traffic.itineraries[index], scene, index);
    return expected || robot.expected ? { ...robot, expected } : robot;
  });
  for (const robot of state.robots) {
    const isHeldUp = !robot.watch.isStuck && isIndefinite({ now }, robot.expected?.delivered ?? now);
    const place = isHeldUp ? goalsOf(model, robot).at(-1)?.place : undefined;
    changeHindrance(draft, robot.id, "route", place && `has no way to ${place} for now`);
  }
}

function expectedTimesOf(robot: Robot, itinerary: Itinerary | undefined, scene: Scene, index: number) {
  const [{ mission }, traveller] = [robot, scene.travellers[index]];
  if (!mission || !itinerary || !traveller) return undefined;
  const finishes = finishTimes(traveller, itinerary);
  const times = stepsLeft(robot).map((_, goal) => finishes[goal] ?? scene.now + INDEFINITE);
  const delivered = hasOrderInHand(mission) ? (times.at(-1) ?? scene.now) : scene.now;
  const parked = Math.max(delivered, item(itinerary.ends, lastVisitOf(itinerary)));
  return { trip: mission.number, loaded: times.at(-2) ?? scene.now, delivered, parked } satisfies ExpectedTimes;
}

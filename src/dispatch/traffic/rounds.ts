import { typicalTripOf } from "../../estimation/speeds.ts";
import { isHeldOnCharger } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { planRound, type Round } from "../../traffic/round.ts";
import type { Draft } from "../draft.ts";
import type { Robot } from "../state.ts";
import { showForecast } from "./expected-times.ts";
import { hasLostGoal, hasNewGoal, keysOf } from "./goals.ts";
import { reachedOn, releasedOn } from "./position.ts";
import { itineraryChange } from "./records.ts";
import { likelyPicksOf, sceneOf } from "./scene.ts";
import type { Itinerary, Jam } from "./state.ts";
import { jamInWords } from "./waits.ts";

/** Labels of searches that may go into better plans: for each round, for each second since the last, and at most. */
const STEPS = { least: 1000, aSecond: 3500, most: 30_000 };
/** How often idle robots look for a better place to wait, in typical trips. */
const TRIPS_BETWEEN_SPREADS = 0.1;
/** A robot that finds no route tries again after 1, 2, 4 seconds and so on; then only when others are planned. */
export const TIMED_RETRIES = 6;

/** Has the planner make a round, and takes its plans over as the itineraries. */
export function runRound(draft: Draft): void {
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
    if (blocker === undefined || isHeldOnCharger(item(state.robots, blocker))) continue;
    if (jams.get(index)?.blocker !== blocker && state.traffic.blockage.causes.size === 0)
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

import { hasOrderInHand } from "../../model/mission.ts";
import type { ExpectedTimes } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { finishTimes, lastVisitOf } from "../../traffic/plan.ts";
import { INDEFINITE, isIndefinite, type Scene } from "../../traffic/scene.ts";
import type { Draft } from "../draft.ts";
import { changeHindrance } from "../robots.ts";
import type { Robot } from "../state.ts";
import { goalsOf, stepsLeft } from "./goals.ts";
import type { Itinerary } from "./state.ts";

/** Policies and the API go by the same forecast. A robot with no way to its goal takes no further order. */
export function showForecast(draft: Draft, scene: Scene): void {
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

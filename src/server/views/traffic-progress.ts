import type { DispatchState, Robot } from "../../dispatch/state.ts";
import { reachedOn, releasedOn } from "../../dispatch/traffic/position.ts";
import { nextStopOn } from "../../dispatch/traffic/releasing.ts";
import type { Itinerary } from "../../dispatch/traffic/state.ts";
import { learnedLaneFactor, presentPace } from "../../dispatch/traffic/timing.ts";
import { type PlantModel, speedOf } from "../../model/plant-model.ts";
import { lastVisitOf } from "../../traffic/plan.ts";
import { destinationOf } from "./destination.ts";

/** Under traffic control the itinerary is the route, since a drive learns of a new one only with its next release. */
export function byItinerary(model: PlantModel, state: DispatchState, robot: Robot, itinerary: Itinerary) {
  const { traffic, now } = state;
  const moment = { model, state, now };
  const { id, drive, spot, fault, watch } = robot;
  const [reached, released] = [reachedOn(itinerary, robot), releasedOn(itinerary, robot)];
  const stop = nextStopOn(itinerary, robot);
  const end = stop ?? lastVisitOf(itinerary);
  const links = itinerary.links.slice(reached, end + 1);
  const nodes = links.map(({ node }) => model.nodes.roster.idAt(node));

  const metresDone = drive ? (drive.reached > 0 ? 0 : drive.route.offset) : robot.isBetweenNodes ? spot?.metres : 0;
  const share = Math.min(1, (metresDone ?? 0) / (links[1]?.metres || Infinity));
  const pace = presentPace(moment, robot);
  const isDriving = drive !== undefined && drive.reached >= 0 && fault === undefined && !watch.isStuck;
  const seconds = links
    .slice(1, isDriving ? released - reached + 1 : 1)
    .map(({ lane, metres }) => (metres / speedOf(model, id)) * pace * learnedLaneFactor(moment, lane));
  // A robot that has waited set off later than it reached its node.
  const since = watch.busySince ?? drive?.reachedAt ?? 0;
  const isHeldUp = drive?.isHalted || now - since > (1 - share) * (seconds[0] ?? 0);
  return {
    robot: id,
    drive: `${drive?.id ?? "standing"} ${traffic.rounds} ${itinerary.first + end}`,
    nodes,
    released: released - reached,
    share,
    since,
    seconds: isHeldUp ? seconds.slice(0, 1) : seconds,
    ...destinationOf(model, robot, stop === undefined ? nodes.at(-1) : undefined),
  };
}

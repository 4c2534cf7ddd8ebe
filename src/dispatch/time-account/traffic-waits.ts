import { placeOf, stepOf } from "../../model/mission.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { laneSubject, type PlaceMeasure } from "../../model/time-use.ts";
import { item } from "../../support/item.ts";
import type { DispatchState, Robot } from "../state.ts";
import { reachedOn, releasedOn } from "../traffic/position.ts";
import { firstAhead } from "../traffic/releasing.ts";
import { type Itinerary, trafficOf } from "../traffic/state.ts";

interface Cause {
  readonly measure?: PlaceMeasure;
  readonly places?: readonly string[];
  readonly behind?: number;
}

/**
 * The lane or station that a standing robot waits for. A queue may reach far back, so the wait of a robot that stands
 * behind another counts for what the head of that queue waits for. `before` is the cause of its wait so far.
 */
export function causeOfWait(model: PlantModel, state: DispatchState, index: number, before?: Cause): Cause {
  let cause: Cause = {};
  for (
    let waiter: number | undefined = index, links = 0;
    waiter !== undefined && links < state.robots.length;
    links++
  ) {
    const own = directCause(model, state, waiter);
    if (own.measure === undefined) break;
    cause = own;
    waiter = own.behind;
  }
  // A station is taken until the robot that worked there has cleared the way to it.
  const isClearing = before?.measure === "station-wait" && cause.behind !== undefined && before.behind === cause.behind;
  return isClearing && cause.measure === "lane-wait" ? before : cause;
}

/** Empty for a robot that drives, works or has nowhere to go. */
function directCause(model: PlantModel, state: DispatchState, index: number): Cause {
  const [robot, itinerary] = [item(state.robots, index), state.traffic.itineraries[index]];
  if (!itinerary || robot.drive?.mayAct) return {};
  const reached = reachedOn(itinerary, robot);
  const next = itinerary.links[reached + 1];
  if (!next || reached < releasedOn(itinerary, robot)) return {};
  const forLane = (lane: number): Cause => ({
    measure: "lane-wait",
    places: [laneSubject(trafficOf(model).floor.lanes.between(lane))],
  });
  const ahead = firstAhead(state, itinerary, reached + 1);
  const theirs = ahead && state.traffic.itineraries[ahead.robot];
  if (!ahead || !theirs) return forLane(next.lane);

  const other = item(state.robots, ahead.robot);
  const [behind, theirVisit] = [ahead.robot, reachedOn(theirs, other)];
  const station = stationOf(other);
  const stop = theirs.stops.find((visit) => visit >= theirVisit && visit < ahead.visit);
  const isWanted = station === stationOf(robot) || (stop !== undefined && theirs.links[stop]?.node === next.node);
  if (station !== undefined && stop !== undefined && isWanted)
    return { measure: "station-wait", places: [station], behind };
  const theirLane = theirs.links[theirVisit + 1]?.lane;
  const isContested = theirLane !== undefined && leadsOver(itinerary, reached, theirLane);
  return { ...forLane(isContested ? theirLane : next.lane), behind };
}

function stationOf({ mission }: Robot): string | undefined {
  return mission && placeOf(stepOf(mission), mission.order);
}

function leadsOver({ links }: Itinerary, reached: number, lane: number): boolean {
  return links.findLastIndex((link) => link.lane === lane) > reached;
}

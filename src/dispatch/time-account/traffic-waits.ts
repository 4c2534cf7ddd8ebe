import { placeOf, stepOf } from "../../model/mission.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { laneSubject, type PlaceMeasure } from "../../model/time-use.ts";
import { item } from "../../support/item.ts";
import type { DispatchState, Robot } from "../state.ts";
import { goalsOf } from "../traffic/goals.ts";
import { reachedOn, releasedOn } from "../traffic/position.ts";
import { firstAhead } from "../traffic/releasing.ts";
import { type Itinerary, trafficOf } from "../traffic/state.ts";
import { shutLaneBetween } from "../traffic/waits.ts";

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
  if (reached < releasedOn(itinerary, robot)) return {};
  const forLane = (lane: number): Cause => ({
    measure: "lane-wait",
    places: [laneSubject(trafficOf(model).floor.lanes.between(lane))],
  });
  if (!next) {
    const lane = laneThatCutsOff(model, state, index, item(itinerary.links, reached).node);
    return lane === undefined ? {} : forLane(lane);
  }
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

/** The search is dear, and its answer holds for as long as the same lanes are shut. */
const cuts = new WeakMap<object, Map<string, number | undefined>>();

/** A robot with no open way to its goal has no route, and waits for the lane that is closed or that a broken robot blocks. */
function laneThatCutsOff(model: PlantModel, state: DispatchState, index: number, node: number): number | undefined {
  const { blockage } = state.traffic;
  const [goal] = blockage.causes.size > 0 ? goalsOf(model, item(state.robots, index)) : [];
  if (!goal) return undefined;
  const [known, way] = [cuts.get(blockage) ?? new Map<string, number | undefined>(), `${index} ${node} ${goal.node}`];
  if (!known.has(way)) cuts.set(blockage, known.set(way, shutLaneBetween(model, state, index, node, goal.node)));
  return known.get(way);
}

function stationOf({ mission }: Robot): string | undefined {
  return mission && placeOf(stepOf(mission), mission.order);
}

function leadsOver({ links }: Itinerary, reached: number, lane: number): boolean {
  return links.findLastIndex((link) => link.lane === lane) > reached;
}

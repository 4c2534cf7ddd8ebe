import { type Drive, isFullyReleased } from "../../model/drive.ts";
import { placeOf, stepOf } from "../../model/mission.ts";
import { mayPick } from "../../model/order.ts";
import { speedOf } from "../../model/plant-model.ts";
import type { Route, Spot } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import type { Predecessor } from "../../traffic/passing-order.ts";
import { lastVisitOf } from "../../traffic/plan.ts";
import type { Dispatcher } from "../dispatcher.ts";
import type { Draft } from "../draft.ts";
import { newDrive } from "../drives/routing.ts";
import type { DispatchState, Robot } from "../state.ts";
import { canSetOff } from "../vehicles/fitness.ts";
import { keyOf, stepsLeft } from "./goals.ts";
import { reachedOn, releasedOn } from "./position.ts";
import { type Itinerary, trafficOf } from "./state.ts";

/** Beside the time that a message takes, a vehicle needs this long to brake. A simulated robot stops at once. */
const SECONDS_TO_BRAKE = 2;

/** Releases each move whose robot is first in line for all that the move needs. The clock has no say in that. */
export function releaseMoves(draft: Draft): void {
  const { itineraries, isRoundDue } = draft.state.traffic;
  const awaited = awaitedVehicle(draft.dispatcher, draft.state);
  if (awaited?.watch.unableSince !== undefined)
    draft.updateTraffic({ lookAt: Math.min(draft.state.traffic.lookAt, Math.floor(draft.now) + 1) });
  if (isRoundDue || awaited) return;
  const secondsAhead = secondsAheadOf(draft);
  for (let index = 0; index < itineraries.length; index++) {
    const [itinerary, robot] = [itineraries[index], draft.state.robots[index] as Robot];
    const { drive } = robot;
    const isUnderWay = secondsAhead === 0 && drive && drive.reached < drive.released && !robot.watch.asksForMore;
    if (itinerary && !isUnderWay && takesRelease(draft, robot)) release(draft, robot, itinerary, secondsAhead);
  }
}

function secondsAheadOf({ model, dispatcher: { fleet, linkDelay = 0 } }: Draft): number {
  return trafficOf(model).floor.rules.releaseAhead ?? (fleet.kind === "vehicles" ? SECONDS_TO_BRAKE + linkDelay : 0);
}

/**
 * After a start or an outage of the link, a vehicle that has not been heard yet may have been moved anywhere. It gets
 * its patience to say where, and nothing is released meanwhile.
 */
export function awaitedVehicle({ fleet }: Dispatcher, { robots, now }: DispatchState): Robot | undefined {
  if (fleet.kind !== "vehicles") return undefined;
  return robots.find(
    ({ cleared, watch: { wasHeard, unableSince = now } }, index) =>
      !wasHeard && !cleared && now < unableSince + item(fleet.limits, index).patience,
  );
}

/** A new drive starts where the robot stands, so a vehicle must have said where that is. */
export function canDriveOff(draft: Draft, { id, drive, watch: { condition } }: Robot): boolean {
  return canSetOff(draft, id) && (drive !== undefined || !condition || condition.spot !== undefined);
}

/** An update must join the base that the vehicle has, so each waits until the one before is confirmed. */
function takesRelease(draft: Draft, robot: Robot): boolean {
  const { drive, fault } = robot;
  if (robot.pausedAt !== undefined) return false;
  if (fault !== undefined || (drive && (drive.isHalted || isFullyReleased(drive)))) return false;
  if (draft.dispatcher.fleet.kind !== "vehicles") return true;
  return canDriveOff(draft, robot) && (!drive || drive.confirmed >= drive.revision);
}

/** The visit at which the robot's present step is done, if its itinerary leads there. */
export function nextStopOn(itinerary: Itinerary, robot: Robot): number | undefined {
  const [{ mission }, [step]] = [robot, stepsLeft(robot)];
  const visit = mission && step ? itinerary.stops[itinerary.keys.indexOf(keyOf(mission, step))] : undefined;
  return visit !== undefined && visit >= releasedOn(itinerary, robot) ? visit : undefined;
}

/** The first robot that has yet to pass before this move. */
export function firstAhead(
  { robots, traffic }: DispatchState,
  itinerary: Itinerary,
  visit: number,
): Predecessor | undefined {
  return itinerary.predecessors[visit]?.find((predecessor) => {
    const theirs = traffic.itineraries[predecessor.robot];
    return theirs !== undefined && reachedOn(theirs, item(robots, predecessor.robot)) < predecessor.visit;
  });
}

function release(draft: Draft, robot: Robot, itinerary: Itinerary, secondsAhead: number): void {
  const { model, state, now } = draft;
  const { id, mission, drive, watch } = robot;
  const [reached, before] = [reachedOn(itinerary, robot), releasedOn(itinerary, robot)];
  if (!drive && !mission && reached === lastVisitOf(itinerary)) return;
  const stop = nextStopOn(itinerary, robot);
  const end = stop ?? lastVisitOf(itinerary);
  const metresWanted = secondsAhead * speedOf(model, id);
  let [released, metresAhead] = [reached, 0];
  while (released < end) {
    const { lane, metres } = item(itinerary.links, released + 1);
    if (released >= before) {
      const isWanted = released === reached || metresAhead < metresWanted || (released === before && watch.asksForMore);
      if (!isWanted || state.traffic.blockage.causes.has(lane) || firstAhead(state, itinerary, released + 1)) break;
    }
    // The robot may be anywhere on the edge that it is on, so that one counts for nothing.
    if (released++ > reached) metresAhead += metres;
  }

  const step = mission ? stepOf(mission) : "park";
  // An update cannot give an action to the node at which it joins, so a drive that ends there is followed by another.
  const isTooEarly = mission !== undefined && step === "pick" && !mayPick(mission.order, now);
  const works = mission !== undefined && stop !== undefined && !isTooEarly && !(drive && end === before);
  if (drive ? released === before && end > before : released === reached && !(works && end === reached)) return;

  const route = routeOf(draft, robot, itinerary, end);
  const base = route.edges.length - (end - released);
  const revised: Drive = {
    ...(drive ?? newDrive(draft, robot, step, route)),
    step,
    place: works ? placeOf(step, mission.order) : undefined,
    mission: mission?.number,
    order: mission?.order.id,
    route,
    released: base,
    mayAct: works && released === end,
    revision: (drive?.revision ?? -1) + 1,
    joint: drive?.released ?? 0,
  };
  const isStanding = !drive || reached === before;
  const starts = isStanding && { busySince: now, hasJustStarted: true };
  const update = { drive: revised, drivesMade: revised.number, isBetweenNodes: undefined };
  draft.updateRobot(
    id,
    { ...update, watch: { ...watch, asksForMore: false, ...starts } },
    drive || mission ? "stored" : "shown",
  );
}

/** What the robot has driven of its present drive, and then its itinerary as far as `end`. */
function routeOf({ model }: Draft, robot: Robot, itinerary: Itinerary, end: number): Route {
  const { drive, spot, isBetweenNodes } = robot;
  const { ids } = trafficOf(model).floor.nodes;
  const [driven, reached] = [Math.max(0, drive?.reached ?? 0), reachedOn(itinerary, robot)];
  const [nodes, edges] = [drive?.route.nodes.slice(0, driven) ?? [], drive?.route.edges.slice(0, driven) ?? []];
  for (let visit = reached; visit <= end; visit++) {
    const { node, metres } = item(itinerary.links, visit);
    nodes.push(ids[node] as string);
    if (visit > reached) edges.push(metres);
  }
  const offset = drive?.route.offset ?? (isBetweenNodes ? metresAlong(spot, nodes[0], edges[0]) : 0);
  return { nodes, edges, offset };
}

/** A vehicle may name its edge from either end. */
function metresAlong(spot: Spot | undefined, start: string | undefined, length = 0): number {
  const metres = Math.min(spot?.metres ?? 0, length);
  return spot?.node === start ? metres : length - metres;
}

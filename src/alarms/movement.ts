import type { Robot } from "../dispatch/state.ts";
import { expectationOf, learnedPace, STUCK } from "../dispatch/traffic/timing.ts";
import { expectedFactor } from "../estimation/factor.ts";
import { approachOf } from "../estimation/running-trip.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import { isAtEnd } from "../model/drive.ts";
import { taskOf } from "../model/order.ts";
import type { RunningTrip } from "../model/trip.ts";
import { item } from "../support/item.ts";
import type { Scene } from "./problem.ts";

export interface Movement {
  /** The last node that it has reached. */
  readonly node: string | undefined;
  /** Changes whenever the robot has got further, but not when it is merely sent elsewhere. */
  readonly progress: string;
  /** Changes with each report of progress, and whenever it is sent off or let go on. */
  readonly situation: string;
  /** When the situation was first seen. */
  readonly since: number;
  /** It has got further since the look before. */
  readonly hasMoved: boolean;
}

export function movementOf(scene: Scene, robot: Robot, before: Movement | undefined): Movement {
  const { drive, trip, mission, fault, pausedAt, watch } = robot;
  const report = drive
    ? `${drive.id} ${Math.max(0, drive.reached)} ${drive.hasActed}`
    : `${trip?.number} ${trip?.stage}`;
  const leave = drive ? [drive.released > Math.max(0, drive.reached), drive.mayAct] : aheadInLine(scene, robot)?.id;
  const hindered = [fault !== undefined, pausedAt, watch.condition?.contact, scene.links[0]?.up];
  const situation = `${report} ${leave} ${hindered}`;
  const since = before?.situation === situation ? before.since : scene.now;
  const node = nodeReachedBy(robot) ?? before?.node;
  const progress = scene.dispatcher.fleet.kind === "whole-trips" ? report : `${node} ${mission?.load === "loaded"}`;
  return { node, progress, situation, since, hasMoved: before !== undefined && before.progress !== progress };
}

/** Undefined for a robot that has stopped or set off between two nodes, since either may be named first. */
function nodeReachedBy({ drive, spot }: Robot): string | undefined {
  if (!drive) return spot?.toward === undefined ? spot?.node : undefined;
  return drive.reached > 0 || !drive.route.offset ? drive.route.nodes[Math.max(0, drive.reached)] : undefined;
}

/** Whether its next report has taken several times as long as it should. */
export function isLongOverdue(scene: Scene, robot: Robot, { since }: Movement): boolean {
  const { model, dispatcher, now } = scene;
  const { drive, trip, watch } = robot;
  if (dispatcher.fleet.kind === "whole-trips") return trip !== undefined && now > stageLimit(scene, robot, trip, since);
  if (!drive || (model.traffic && !watch.isStuck) || watch.condition?.isOnCharger) return false;
  const stuckAt = expectationOf(scene, { ...robot, watch: { ...watch, busySince: since } })?.stuckAt;
  // Traffic control goes round a robot until it has moved, but one that has just been mended needs time for that.
  if (model.traffic) return now > (stuckAt ?? since + STUCK.secondsOnLane);
  const awaitsTurn = isAtEnd(drive) && drive.place !== undefined && !drive.mayAct && !drive.isHalted;
  return !awaitsTurn && stuckAt !== undefined && now - since > (stuckAt - since) * routeFactor(scene, trip);
}

/** A route that is known to be slow gives every robot longer. */
function routeFactor({ model, state, now }: Scene, trip: RunningTrip | undefined): number {
  const factor = trip && item(state.estimates.speeds.routes, model.stations.indexOf(trip.order.station));
  return factor ? Math.max(1, expectedFactor(factor, now, typicalTripOf(model))) : 1;
}

/** A plant over HTTP reports only stages, and lines its robots up at the stations unseen. */
function stageLimit(scene: Scene, robot: Robot, trip: RunningTrip, since: number): number {
  const { model, dispatcher, state } = scene;
  if (aheadInLine(scene, robot)) return Infinity;
  const [{ nominal }, index, { from, station }] = [model, model.robots.indexOf(robot.id), taskOf(model, trip.order)];
  const pace = Math.max(1, learnedPace(scene, robot)) * routeFactor(scene, trip);
  const [load, unload] = [item(nominal.loadTime, from), item(nominal.unloadTime, station)];
  const [out, back] = [nominal.out(index, from, station) * pace, nominal.back(index, station) * pace];
  const others = state.robots.filter((other) => other !== robot && other.trip && placeOf(other.trip) === placeOf(trip));
  // A plant may leave out the reports between loading and unloading.
  const seconds = {
    sent: approachOf(model, index, trip) * pace + load * (1 + others.length),
    loading: load + out,
    loaded: out + unload * (1 + others.length),
    arrived: unload * (1 + others.length),
    unloaded: back,
    dropped: out + back,
  }[trip.stage];
  const start = Math.max(since, trip.order.notBefore ?? 0);
  return start + STUCK.times * seconds + STUCK.secondsAtWork + (dispatcher.linkDelay ?? 0);
}

function placeOf({ stage, order }: RunningTrip): string | undefined {
  if (stage === "sent" || stage === "loading") return order.from;
  return stage === "loaded" || stage === "arrived" ? order.station : undefined;
}

/** On a plant over HTTP: the robot that came to its next station before it, and is still there. */
export function aheadInLine({ dispatcher, state }: Scene, { trip }: Robot): Robot | undefined {
  const place = dispatcher.fleet.kind === "whole-trips" && trip && trip.stage !== "loading" ? placeOf(trip) : undefined;
  if (!trip || place === undefined) return undefined;
  return state.robots.find(({ trip: other }) => {
    if (!other || (other.stage !== "loading" && other.stage !== "arrived") || placeOf(other) !== place) return false;
    return trip.stage === "arrived" && other.since !== trip.since
      ? other.since < trip.since
      : other.number < trip.number;
  });
}

import { laneFactorAt, recentPace } from "../../estimation/lanes.ts";
import { paceOf, typicalTripOf } from "../../estimation/speeds.ts";
import { type Drive, isAtEnd, isFullyReleased } from "../../model/drive.ts";
import { handlingTime, speedOf } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import type { Robot } from "../state.ts";
import { trafficOf } from "./state.ts";

/** A robot is stuck once a move or a load has taken this many times as long as expected, and these seconds more. */
export const STUCK = { times: 3, secondsOnLane: 10, secondsAtWork: 60 };
/** How long a vehicle may be unable to drive before others stop counting on it. */
const SECONDS_UNABLE = 10;

/** What a robot has been released to do, and has not yet reported done. */
interface Expectation {
  readonly isAtWork: boolean;
  readonly dueAt: number;
  readonly stuckAt: number;
}

type Moment = Pick<Draft, "model" | "state" | "now">;

export function learnedPace({ model, state, now }: Moment, { id }: Robot): number {
  return paceOf(model, state.estimates.speeds, model.robots.indexOf(id), now);
}

/** How many times its nominal time a robot takes on the leg that it is on. */
export function presentPace(moment: Moment, robot: Robot): number {
  return recentPace(robot.watch.paces ?? [], learnedPace(moment, robot));
}

/** By the index of its first node on the drive's route. Undefined if the layout no longer has it. */
export function laneOn({ model }: Moment, { route: { nodes } }: Drive, index: number): number | undefined {
  return trafficOf(model).floor.lanes.find([item(nodes, index), item(nodes, index + 1)]);
}

export function learnedLaneFactor({ model, state, now }: Moment, lane: number | undefined): number {
  const record = lane === undefined ? undefined : state.traffic.lanes.get(lane);
  return record ? laneFactorAt(record, now, typicalTripOf(model)) : 1;
}

export function expectationOf(draft: Moment & Pick<Draft, "dispatcher">, robot: Robot): Expectation | undefined {
  const { model, dispatcher, state, now } = draft;
  const { id, drive, watch } = robot;
  if (!drive) return undefined;
  const reached = Math.max(0, drive.reached);
  const isDriving = reached < drive.released;
  if (!isDriving && !isFullyReleased(drive) && !drive.isHalted) return undefined;
  const isAtWork = isAtEnd(drive) && drive.mayAct && !drive.hasActed;
  let seconds = 0;
  if (isAtWork) seconds = handlingTime(model, drive.place ?? "", drive.step === "drop" ? "unload" : "load");
  else if (isDriving) {
    const metres = item(drive.route.edges, reached) - (reached === 0 ? drive.route.offset : 0);
    const factor = state.traffic.lanes.size > 0 ? learnedLaneFactor(draft, laneOn(draft, drive, reached)) : 1;
    seconds = (metres / speedOf(model, id)) * presentPace(draft, robot) * factor;
  }
  const since = watch.busySince ?? state.traffic.startedAt ?? now;
  const grace = (dispatcher.linkDelay ?? 0) + (isAtWork ? STUCK.secondsAtWork : STUCK.secondsOnLane);
  return { isAtWork, dueAt: since + seconds, stuckAt: since + STUCK.times * seconds + grace };
}

/** What is overdue is expected to take as long again as it has overrun. */
export function expectedAt({ dueAt }: Expectation, now: number): number {
  return Math.max(dueAt, now + (now - dueAt));
}

/** From then on, the others plan as if the robot would never move again. */
export function stuckAt(draft: Draft, robot: Robot): number {
  const { unableSince = Infinity, condition } = robot.watch;
  if (robot.fault !== undefined || condition?.isOutOfOrder) return -Infinity;
  const patience = SECONDS_UNABLE + (draft.dispatcher.linkDelay ?? 0);
  return Math.min(unableSince + patience, expectationOf(draft, robot)?.stuckAt ?? Infinity);
}

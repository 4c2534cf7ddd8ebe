import type { Hindrance, RobotStatus } from "../model/robot.ts";
import type { Draft } from "./draft.ts";
import type { Refusal } from "./messages.ts";
import { disturb } from "./missions.ts";
import { changeHindrance } from "./robots.ts";
import { excuse } from "./vehicles/fitness.ts";

const PAUSE: Hindrance = { source: "pause", reason: "paused by an operator" };

/**
 * A paused robot stops where it is, and keeps its load and all that is released to it. It gets no order, drive or
 * release, and like any robot that stands it may lose an order that it cannot have begun to one that can work.
 */
export function changePause(draft: Draft, robots: readonly string[], isPaused: boolean): Refusal | undefined {
  // Such a plant may still inherit a pause with its data, and must be able to lift it.
  const canPause = draft.dispatcher.fleet.kind !== "whole-trips";
  if (isPaused && !canPause) return "A plant over HTTP takes only whole trips, and cannot be paused.";
  for (const id of robots) {
    const { pausedAt } = draft.robot(id);
    if (isPaused === (pausedAt !== undefined)) continue;
    if (pausedAt !== undefined) makeUpFor(draft, id, pausedAt);
    draft.updateRobot(id, { pausedAt: isPaused ? draft.now : undefined });
    changeHindrance(draft, id, PAUSE.source, isPaused ? PAUSE.reason : undefined);
    disturb(draft, id);
    if (canPause) draft.commands.push({ type: isPaused ? "pause" : "resume", robot: id });
    draft.updateTraffic({ isRoundDue: true });
  }
  return undefined;
}

/** For a robot as it is restored. A fleet reads who is paused as it starts, so no command is repeated. */
export function hindrancesOfPause({ pausedAt }: Pick<RobotStatus, "pausedAt">): Hindrance[] {
  return pausedAt === undefined ? [] : [PAUSE];
}

/** The time that it stood makes it neither late nor slow. */
function makeUpFor(draft: Draft, id: string, pausedAt: number): void {
  const { drive, watch } = draft.robot(id);
  const later = (time: number) => Math.min(draft.now, time + (draft.now - pausedAt));
  if (drive) draft.updateRobot(id, { drive: { ...drive, reachedAt: later(drive.reachedAt) } }, "stored");
  draft.updateWatch(id, { busySince: later(watch.busySince ?? pausedAt), hasJustStarted: true });
  excuse(draft, id);
}

import { canCarry } from "../model/capability.ts";
import { type Hindrance, isUsable, type RobotStatus } from "../model/robot.ts";
import type { Draft } from "./draft.ts";

const SOURCE = "loading";
/** So that a robot with a broken lift spoils few attempts, and one that met a missing pallet is soon back. */
const REST_SECONDS = 60;

/** A robot that could not load takes no orders for a while, and not that one again, as long as another robot can. */
export function restAfterFailedLoad(draft: Draft, id: string, order: string, reason: string): void {
  const { hindrances } = draft.robot(id);
  if (!hasRelief(draft, id, order)) return;
  const rest = { source: SOURCE, reason: `it could not load: ${reason}`, order, until: draft.now + REST_SECONDS };
  draft.updateRobot(id, { hindrances: [...hindrances.filter(isNoRest), rest] });
}

export function endRests(draft: Draft): void {
  for (const { id, hindrances } of draft.state.robots) {
    const rest = hindrances.find(({ source }) => source === SOURCE);
    if (!rest) continue;
    const isOver = draft.now >= (rest.until ?? 0) && !draft.state.queue.get(rest.order ?? "");
    if (isOver || !hasRelief(draft, id, rest.order)) draft.updateRobot(id, { hindrances: hindrances.filter(isNoRest) });
  }
}

export function restEndTimes(robots: readonly RobotStatus[]): (number | undefined)[] {
  const hindered = robots.filter(({ hindrances }) => hindrances.length > 0);
  return hindered.flatMap(({ hindrances }) => hindrances.map(({ until }) => until));
}

function isNoRest({ source }: Hindrance): boolean {
  return source !== SOURCE;
}

function hasRelief({ model, state }: Draft, id: string, orderId = ""): boolean {
  const order = state.queue.get(orderId);
  return state.robots.some(
    (other, index) => other.id !== id && isUsable(other) && (!order || canCarry(model, index, order)),
  );
}

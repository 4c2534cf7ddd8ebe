import { approachOf } from "../estimation/running-trip.ts";
import { paceOf, typicalTripOf } from "../estimation/speeds.ts";
import { canCarry } from "../model/capability.ts";
import { isUsable, type RobotStatus } from "../model/robot.ts";
import type { RunningTrip } from "../model/trip.ts";
import type { Review, Situation } from "../policies/policy.ts";

/** Long enough for a slow start or a late report, in seconds and as a share of a typical trip. */
const GRACE = { seconds: 20, ofATrip: 0.25 };
/** A robot on its way to load is given this many times its expected time. */
const SLOWEST_APPROACH = 3;

/**
 * Takes orders back from robots that were sent for them and do not come to load. Each order moves at most once, so a
 * plant whose robots are all slow to start still gets its work done. It holds for any policy with no `review` of its own.
 */
export function reviewStragglers(situation: Situation): Review {
  const { model, robots, now } = situation;
  const withdraw: string[] = [];
  let wakeAt = Infinity;
  for (const [robot, status] of robots.entries()) {
    const { trip } = status;
    if (trip?.stage !== "sent" || trip.recalled || trip.withdrawn || trip.order.wasWithdrawn) continue;
    if (!robots.some((other, index) => index !== robot && isUsable(other) && canCarry(model, index, trip.order)))
      continue;
    const limit = status.fault === undefined ? patienceEnds(situation, robot, trip) : now;
    if (limit <= now) withdraw.push(trip.order.id);
    else wakeAt = Math.min(wakeAt, limit);
  }
  return { withdraw, wakeAt };
}

function patienceEnds(
  { model, robots, estimates, linkDelay, now }: Situation,
  robot: number,
  trip: RunningTrip,
): number {
  const approach = approachOf(model, robot, trip) * paceOf(model, estimates.speeds, robot, now);
  const due = Math.max(trip.since + linkDelay + SLOWEST_APPROACH * approach, trip.order.notBefore ?? 0);
  return Math.max(due, lineClearsAt(robots, trip, due)) + Math.max(GRACE.seconds, GRACE.ofATrip * typicalTripOf(model));
}

/** Waiting behind those that were at the loading station first is not the robot's doing. */
function lineClearsAt(robots: readonly RobotStatus[], { order, number }: RunningTrip, due: number): number {
  let clearsAt = -Infinity;
  for (const { trip: other } of robots) {
    const loadStart = other?.order.from === order.from ? other.seenAt.loading : undefined;
    if (!other || loadStart === undefined || (loadStart > due && other.number > number)) continue;
    clearsAt = Math.max(clearsAt, other.stage === "loading" ? Infinity : (other.seenAt.loaded ?? loadStart));
  }
  return clearsAt;
}

import { taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { RobotStatus } from "../model/robot.ts";
import type { RunningTrip } from "../model/trip.ts";
import { item } from "../support/item.ts";
import { forecastTrip, type Viewpoint } from "./running-trip.ts";
import { learnedTiming, observeLeg, paceOf, type Speeds, TIMING_ERROR_SECONDS } from "./speeds.ts";

/** How many standard deviations of noise a stage may overrun before it counts as overdue. */
const PATIENCE = 2;

export interface LearnedView extends Viewpoint {
  /** For each robot, when it becomes overdue or became so; Infinity for one that is docked. */
  readonly overdueAt: readonly number[];
}

/** The nominal time of the leg that a trip is on, if it is on its way out or back. */
function nominalLeg(model: PlantModel, robot: number, { order, stage }: RunningTrip): number | undefined {
  const { from, station } = taskOf(model, order);
  if (stage === "loaded") return model.nominal.out(robot, from, station);
  return stage === "unloaded" ? model.nominal.back(robot, station) : undefined;
}

/**
 * The plant on learned times. A leg that is overdue counts at once, as one that took at least this long, but only
 * until its true time is known.
 */
export function learnedView(
  model: PlantModel,
  robots: readonly RobotStatus[],
  speeds: Speeds,
  now: number,
): LearnedView {
  const timesBy = (known: Speeds) => ({
    timing: learnedTiming(model, known, now),
    paces: robots.map((_, robot) => paceOf(model, known, robot, now)),
  });
  const viewpoint = { model, robots, now, ...timesBy(speeds) };
  let suspected = speeds;
  const stagesDue = robots.map(({ trip }, robot) => (trip ? forecastTrip(viewpoint, robot, trip).stageDue : Infinity));
  const overdueAt = robots.map(({ trip }, robot) => {
    if (!trip) return Infinity;
    if (trip.withdrawn && trip.recalled) return trip.since;
    const stageDue = item(stagesDue, robot);
    const limit = stageDue + PATIENCE * (speeds.noise * (stageDue - trip.since) + TIMING_ERROR_SECONDS);
    const nominal = now >= limit && !trip.disturbed ? nominalLeg(model, robot, trip) : undefined;
    if (nominal !== undefined) {
      const station = model.stations.indexOf(trip.order.station);
      suspected = observeLeg(model, suspected, { robot, station, nominal, measured: now - trip.since, endedAt: now });
    }
    return limit;
  });
  return { ...viewpoint, stagesDue, overdueAt, ...(suspected !== speeds && timesBy(suspected)) };
}

import { taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { ExpectedTimes, RobotStatus } from "../model/robot.ts";
import type { Timing } from "../model/timing.ts";
import type { RunningTrip, TripStage } from "../model/trip.ts";
import { item } from "../support/item.ts";

/** What is observed at one moment, and the times by which to look ahead from it. */
export interface Viewpoint {
  readonly model: PlantModel;
  readonly timing: Timing;
  /** By robot, how many times its nominal time it takes to drive empty. 1 if absent. */
  readonly paces?: readonly number[];
  readonly robots: readonly RobotStatus[];
  readonly now: number;
  /** By robot, when its present stage is due, where that was settled before `timing` took the delay into account. */
  readonly stagesDue?: readonly number[];
}

export interface TripForecast {
  /** When the present stage should end, or should have. */
  readonly stageDue: number;
  readonly loaded: number;
  readonly delivered: number;
  /** When the robot is free again. */
  readonly returned: number;
}

const STAGE_POSITION: Readonly<Record<TripStage, number>> = {
  sent: 0,
  loading: 1,
  loaded: 2,
  arrived: 3,
  unloaded: 4,
  dropped: 4,
};
const SHORTEST_NAP = 1;

/** The nominal seconds of a trip's way to its pick. */
export function approachOf({ nominal, loadingStations }: PlantModel, robot: number, trip: RunningTrip): number {
  return trip.approach?.nominal ?? nominal.approach(robot, loadingStations.indexOf(trip.order.from));
}

/** A stage that is overdue is expected to run on for as long as it has already overrun. */
export function forecastTrip(
  { model, timing, paces, robots, now, stagesDue }: Viewpoint,
  robot: number,
  trip: RunningTrip,
): TripForecast {
  const expected = robots[robot]?.expected;
  if (expected?.trip === trip.number) return byTraffic(model, trip, expected, now);
  const { from, station } = taskOf(model, trip.order);
  const durations = [
    Math.max(approachOf(model, robot, trip) * (paces?.[robot] ?? 1), (trip.order.notBefore ?? 0) - trip.since),
    item(timing.loadTime, from),
    timing.out(robot, from, station),
    item(timing.unloadTime, station),
    model.returnsHome ? timing.back(robot, station) : 0,
  ];
  const position = STAGE_POSITION[trip.stage];
  const stageDue = stagesDue?.[robot] ?? trip.since + item(durations, position);
  const endOf = (stage: TripStage) => {
    if (STAGE_POSITION[stage] < position) return trip.since;
    let end = Math.max(stageDue, now + (now - stageDue));
    for (let next = position + 1; next <= STAGE_POSITION[stage]; next++) end += item(durations, next);
    return end;
  };
  return { stageDue, loaded: endOf("loading"), delivered: endOf("arrived"), returned: endOf("unloaded") };
}

/** Traffic control has its own forecast, which knows the waits and detours, and allows for robots that are overdue. */
function byTraffic({ returnsHome }: PlantModel, trip: RunningTrip, expected: ExpectedTimes, now: number): TripForecast {
  const isPast = (stage: TripStage) => STAGE_POSITION[stage] < STAGE_POSITION[trip.stage];
  const loaded = isPast("loading") ? trip.since : Math.max(now, expected.loaded);
  const delivered = isPast("arrived") ? trip.since : Math.max(now, expected.delivered);
  const returned = Math.max(now, returnsHome ? expected.parked : delivered);
  return {
    stageDue: isPast("arrived") ? returned : isPast("loading") ? delivered : loaded,
    loaded,
    delivered,
    returned,
  };
}

/** An overdue robot sends no news, so whoever waits for it looks again when it is due, and then at growing intervals. */
export function nextLookAt(viewpoint: Viewpoint, robot: number): number {
  const { trip } = item(viewpoint.robots, robot);
  if (!trip) return Infinity;
  const { stageDue } = forecastTrip(viewpoint, robot, trip);
  return Math.max(stageDue, viewpoint.now) + Math.max(SHORTEST_NAP, (viewpoint.now - stageDue) / 4);
}

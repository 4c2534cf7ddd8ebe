import { type Order, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { RobotStatus } from "../model/robot.ts";
import { type PlantState, type TripTimes, tripTimes } from "../model/step.ts";
import type { Timing } from "../model/timing.ts";
import type { RunningTrip } from "../model/trip.ts";
import { item } from "../support/item.ts";
import { type DelayMatrix, delayedTiming } from "./delay-matrix.ts";

/** Whether the paper's model runs on nominal times or with the delays F. */
export type Belief = "nominal" | "corrected";

export function believedTiming(model: PlantModel, delays: DelayMatrix, belief: Belief): Timing {
  return belief === "nominal" ? model.nominal : delayedTiming(model, delays);
}

/**
 * x(k) as the paper's controller holds it: measured for a robot that is back, and for one that is away as predicted
 * when it began loading, even when that time has passed.
 */
export function believedState(model: PlantModel, robots: readonly RobotStatus[], belief: Belief): PlantState {
  const loadingFreeAt = model.nominal.loadTime.map(() => -Infinity);
  const stationFreeAt = model.nominal.unloadTime.map(() => -Infinity);
  const robotFreeAt = robots.map(({ trip, dockedAt }) => {
    if (!trip?.predicted) return trip?.since ?? dockedAt;
    const { loadStart, delivered, returned } = trip.predicted[belief];
    const { from, station } = taskOf(model, trip.order);
    loadingFreeAt[from] = Math.max(item(loadingFreeAt, from), loadStart + item(model.nominal.loadTime, from));
    stationFreeAt[station] = Math.max(item(stationFreeAt, station), delivered);
    return returned;
  });
  return { loadingFreeAt, stationFreeAt, robotFreeAt };
}

/** What the paper's model expects of a trip, counted from the moment when its loading really began. */
export function predictTrip(
  model: PlantModel,
  { robots, delays }: { readonly robots: readonly RobotStatus[]; readonly delays: DelayMatrix },
  { robot, order, loadStart }: { readonly robot: number; readonly order: Order; readonly loadStart: number },
): NonNullable<RunningTrip["predicted"]> {
  const task = { ...taskOf(model, order), at: -Infinity };
  const predict = (belief: Belief): TripTimes => {
    const believed = believedState(model, robots, belief);
    const state = {
      loadingFreeAt: believed.loadingFreeAt.with(task.from, loadStart),
      stationFreeAt: believed.stationFreeAt,
      robotFreeAt: believed.robotFreeAt.with(robot, -Infinity),
    };
    return tripTimes(believedTiming(model, delays, belief), state, task, robot);
  };
  return { nominal: predict("nominal"), corrected: predict("corrected") };
}

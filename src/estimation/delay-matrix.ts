import type { PlantModel } from "../model/plant-model.ts";
import { type Timing, withDelays } from "../model/timing.ts";
import { item } from "../support/item.ts";

/** F, equation 15: the seconds by which each leg is thought to run late, as [robot][station]. */
export type DelayMatrix = readonly (readonly number[])[];

export function noDelays({ robots, stations }: PlantModel): DelayMatrix {
  const row = stations.ids.map(() => 0);
  return robots.ids.map(() => row);
}

export function delayedTiming(model: PlantModel, delays: DelayMatrix): Timing {
  return withDelays(model.nominal, (robot, station) => item(item(delays, robot), station));
}

/** Equation 17. The innovation is the measured return less the predicted one; `alpha` is the weight of the past. */
export function updatedDelay(delay: number, innovation: number, alpha: number): number {
  return alpha * delay + (1 - alpha) * innovation;
}

export function withDelay(delays: DelayMatrix, robot: number, station: number, seconds: number): DelayMatrix {
  return delays.with(robot, item(delays, robot).with(station, seconds));
}

import type { PlantModel } from "./plant-model.ts";
import { isGivenUp, loadsOnTheSpot, type RobotStatus } from "./robot.ts";

/** A robot that is told to load and does not begin must not shut the loading station for the others. */
const SECONDS_TO_BEGIN_LOADING = 5;

/** Until when a robot keeps others from its order's loading station: Infinity while it loads. */
export function claimEnd(model: PlantModel, robot: RobotStatus): number {
  const { trip } = robot;
  if (isGivenUp(robot)) return -Infinity;
  if (trip?.stage === "loading") return Infinity;
  const isAboutTo = trip?.stage === "sent" && loadsOnTheSpot(model, robot, trip.order.from);
  return isAboutTo ? trip.since + SECONDS_TO_BEGIN_LOADING : -Infinity;
}

/** The robot that is loading at a loading station, or is just about to. */
export function claimant(
  model: PlantModel,
  robots: readonly RobotStatus[],
  loadingStation: string,
  now: number,
): RobotStatus | undefined {
  return robots.find((robot) => robot.trip?.order.from === loadingStation && claimEnd(model, robot) > now);
}

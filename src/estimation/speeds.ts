import type { PlantModel } from "../model/plant-model.ts";
import type { Timing } from "../model/timing.ts";
import { item } from "../support/item.ts";
import { inHindsight, type Joint, shareBlame } from "./blame.ts";
import { expectedFactor, type Factor, UNSEEN } from "./factor.ts";

/** A leg takes its nominal time, times its robot's factor, times its route's factor, times noise. */
export interface Speeds {
  readonly robots: readonly Factor[];
  /** By station. */
  readonly routes: readonly Factor[];
  /** The standard deviation of the logarithm of a leg's time. */
  readonly noise: number;
  /** Slow legs that the robot and the route explain alike. When a later leg clears one, the other takes the blame. */
  readonly disputes: readonly Dispute[];
}

interface Dispute {
  readonly robot: number;
  readonly station: number;
  readonly joint: Joint;
}

/** Time spent driving, with no waiting at a station in it. */
export interface Leg {
  readonly robot: number;
  readonly station: number;
  readonly nominal: number;
  readonly measured: number;
  readonly endedAt: number;
}

export const NOISE = { assumed: 0.1, least: 0.04 };
/** Reports come a little late, which matters on short legs. */
export const TIMING_ERROR_SECONDS = 0.25;
const TRIPS_IN_NOISE_AVERAGE = 20;
/** Below this chance for either side, a dispute is settled. */
const LEAST_IN_DISPUTE = 0.003;

export function unknownSpeeds({ robots, stations }: PlantModel): Speeds {
  return {
    robots: robots.ids.map(() => UNSEEN),
    routes: stations.ids.map(() => UNSEEN),
    noise: NOISE.assumed,
    disputes: [],
  };
}

export function isMeasurable({ nominal, measured }: Pick<Leg, "nominal" | "measured">): boolean {
  return nominal > TIMING_ERROR_SECONDS && measured > 0;
}

export function observeLeg(model: PlantModel, speeds: Speeds, leg: Leg): Speeds {
  if (!isMeasurable(leg)) return speeds;
  const { robot, station, nominal, measured, endedAt } = leg;
  const variance = speeds.noise ** 2 + (TIMING_ERROR_SECONDS / nominal) ** 2;
  const evidence = { logRatio: Math.log(measured / nominal), variance, at: endedAt };
  const own = speeds.disputes.find((dispute) => dispute.robot === robot && dispute.station === station);
  const suspects = { robot: item(speeds.robots, robot), route: item(speeds.routes, station), dispute: own?.joint };
  const blame = shareBlame(suspects, evidence, typicalTripOf(model));
  const robots = speeds.robots.with(robot, blame.robot.factor);
  const routes = speeds.routes.with(station, blame.route.factor);

  const others = speeds.disputes
    .filter((dispute) => dispute !== own)
    .map((dispute) => {
      const before = dispute.joint;
      if (dispute.robot === robot) {
        const joint = inHindsight(before, blame.robot.hindsight, 1);
        const route = item(routes, dispute.station);
        routes[dispute.station] = reweighed(route, before.routeOnly + before.both, joint.routeOnly + joint.both);
        return { ...dispute, joint };
      }
      if (dispute.station !== station) return dispute;
      const joint = inHindsight(before, 1, blame.route.hindsight);
      const rival = item(robots, dispute.robot);
      robots[dispute.robot] = reweighed(rival, before.robotOnly + before.both, joint.robotOnly + joint.both);
      return { ...dispute, joint };
    });
  const disputes = [...others, { robot, station, joint: blame.joint }].filter(({ joint }) => isOpen(joint));
  return { robots, routes, noise: speeds.noise, disputes };
}

function isOpen({ robotOnly, routeOnly }: Joint): boolean {
  return Math.min(robotOnly, routeOnly) > LEAST_IN_DISPUTE;
}

function reweighed(factor: Factor, before: number, after: number): Factor {
  const [changed, nominal] = [(factor.changed * after) / before, ((1 - factor.changed) * (1 - after)) / (1 - before)];
  return changed + nominal > 0 ? { ...factor, changed: changed / (changed + nominal) } : factor;
}

/** A slow robot or route stretches both legs of a trip alike, so what they differ by is noise. */
export function observeNoise(speeds: Speeds, out: Leg, back: Leg): Speeds {
  if (!isMeasurable(out) || !isMeasurable(back)) return speeds;
  const difference = Math.abs(Math.log(out.measured / out.nominal / (back.measured / back.nominal))) / Math.SQRT2;
  const withoutStops = Math.min(difference, 3 * speeds.noise);
  const variance = speeds.noise ** 2 + (withoutStops ** 2 - speeds.noise ** 2) / TRIPS_IN_NOISE_AVERAGE;
  return { ...speeds, noise: Math.max(NOISE.least, Math.sqrt(variance)) };
}

export function learnedTiming(model: PlantModel, speeds: Speeds, now: number): Timing {
  const { nominal } = model;
  const typicalTrip = typicalTripOf(model);
  const robots = speeds.robots.map((factor) => expectedFactor(factor, now, typicalTrip));
  const routes = speeds.routes.map((factor) => expectedFactor(factor, now, typicalTrip));
  return {
    ...nominal,
    approach: (robot, from) => nominal.approach(robot, from) * item(robots, robot),
    out: (robot, from, station) => nominal.out(robot, from, station) * item(robots, robot) * item(routes, station),
    back: (robot, station) => nominal.back(robot, station) * item(robots, robot) * item(routes, station),
  };
}

const typicalTrips = new WeakMap<PlantModel, number>();

/** The mean nominal time of a trip from a robot's home, and at least a second: the plant's own unit of time. */
export function typicalTripOf(model: PlantModel): number {
  const known = typicalTrips.get(model);
  if (known !== undefined) return known;
  const { nominal, homes } = model;
  let total = 0;
  for (const [robot, from] of homes.entries()) {
    for (const [station, unloadTime] of nominal.unloadTime.entries()) {
      total +=
        item(nominal.loadTime, from) + nominal.out(robot, from, station) + unloadTime + nominal.back(robot, station);
    }
  }
  const typical = Math.max(1, total / homes.length / nominal.unloadTime.length);
  typicalTrips.set(model, typical);
  return typical;
}

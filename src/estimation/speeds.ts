import type { PlantModel } from "../model/plant-model.ts";
import type { Timing } from "../model/timing.ts";
import { item } from "../support/item.ts";
import { type Evidence, inHindsight, type Joint, shareBlame } from "./blame.ts";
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

function evidenceOf({ noise }: Speeds, { nominal, measured, endedAt }: Omit<Leg, "station">): Evidence {
  return {
    logRatio: Math.log(measured / nominal),
    variance: noise ** 2 + (TIMING_ERROR_SECONDS / nominal) ** 2,
    at: endedAt,
  };
}

export function observeLeg(model: PlantModel, speeds: Speeds, leg: Leg): Speeds {
  return observe(model, speeds, leg, leg.station);
}

/** For the way to a pick, which belongs to no station's route. */
export function observeRobot(model: PlantModel, speeds: Speeds, leg: Omit<Leg, "station">): Speeds {
  return observe(model, speeds, leg, undefined);
}

function observe(model: PlantModel, speeds: Speeds, leg: Omit<Leg, "station">, station: number | undefined): Speeds {
  if (!isMeasurable(leg)) return speeds;
  const { robot } = leg;
  const own = speeds.disputes.find((dispute) => dispute.robot === robot && dispute.station === station);
  const suspects = { robot: item(speeds.robots, robot), route: speeds.routes[station ?? -1], dispute: own?.joint };
  const blame = shareBlame(suspects, evidenceOf(speeds, leg), typicalTripOf(model));
  const robots = speeds.robots.with(robot, blame.robot.factor);
  const routes = speeds.routes.map((factor, index) => (index === station ? blame.route.factor : factor));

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
  const fresh = station === undefined ? [] : [{ robot, station, joint: blame.joint }];
  const disputes = [...others, ...fresh].filter(({ joint }) => isOpen(joint));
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

/** How many times its nominal time a robot is expected to take. */
export function paceOf(model: PlantModel, speeds: Speeds, robot: number, now: number): number {
  return expectedFactor(item(speeds.robots, robot), now, typicalTripOf(model));
}

export function learnedTiming(model: PlantModel, speeds: Speeds, now: number): Timing {
  const { nominal } = model;
  const typicalTrip = typicalTripOf(model);
  const robots = speeds.robots.map((factor) => expectedFactor(factor, now, typicalTrip));
  const routes = speeds.routes.map((factor) => expectedFactor(factor, now, typicalTrip));
  return {
    ...nominal,
    approach: (robot, from) => nominal.approach(robot, from) * item(robots, robot),
    out: (robot, from, station) =>
      nominal.out(robot, from, station) * (robots[robot] as number) * (routes[station] as number),
    back: (robot, station) => nominal.back(robot, station) * item(robots, robot) * item(routes, station),
  };
}

const typicalTrips = new WeakMap<PlantModel, number>();

/** Enough for a mean, in a hall where every station loads. */
const LOADING_STATIONS_SAMPLED = 8;

/**
 * The plant's own unit of time, and at least a second: the mean nominal time of a trip from a robot's home and back.
 * Where robots need not go home, the way back stands for the way to the next pick.
 */
export function typicalTripOf(model: PlantModel): number {
  const known = typicalTrips.get(model);
  if (known !== undefined) return known;
  const { nominal, homes, loadingStations, stations, returnsHome } = model;
  const places = loadingStations.ids.length;
  const sampled = Math.min(places, LOADING_STATIONS_SAMPLED);
  const spread = Array.from({ length: sampled }, (_, index) => Math.floor((index * places) / sampled));
  let [total, trips] = [0, 0];
  for (const [robot, home] of homes.entries()) {
    for (const from of returnsHome ? [home] : spread) {
      for (const [station, unloadTime] of nominal.unloadTime.entries()) {
        const out = nominal.out(robot, from, station);
        const seconds =
          item(nominal.loadTime, from) + out + unloadTime + (returnsHome ? nominal.back(robot, station) : out);
        if (seconds === Infinity || stations.idAt(station) === loadingStations.idAt(from)) continue;
        total += seconds;
        trips++;
      }
    }
  }
  const typical = Math.max(1, total / Math.max(1, trips));
  typicalTrips.set(model, typical);
  return typical;
}

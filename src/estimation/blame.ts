import { type Cases, casesOf, type Doubt, doubtAt, type Factor, UNSEEN } from "./factor.ts";

/** One measured leg: the logarithm of its time over its nominal time, and the variance of that from noise. */
export interface Evidence {
  readonly logRatio: number;
  readonly variance: number;
  readonly at: number;
}

/** The joint probabilities of whether a robot and a route have changed. */
export interface Joint {
  readonly neither: number;
  readonly robotOnly: number;
  readonly routeOnly: number;
  readonly both: number;
}

export interface Verdict {
  readonly factor: Factor;
  /** How much likelier the leg is if the factor had already changed when last seen, than if it had not. */
  readonly hindsight: number;
}

/** The share of legs that are held up once, by a person or a door, and say nothing of speed. */
const STOP_CHANCE = 0.02;
/** How far a stop stretches a leg: the mean of the logarithm of the ratio. */
const STOP_LOG_RATIO = 1.5;
/** A route changes less readily than a robot. */
const ROUTE_PRONENESS = 0.1;
/** Keeps every weight above zero, however wild a measurement is. */
const LEAST_DENSITY = 1e-12;

/** The sums over all explanations of a leg that one factor needs. */
class Tally {
  readonly cases: Cases;
  readonly #factor: Factor;
  readonly #doubt: Doubt;
  /** The likelihood of the leg under each case. */
  readonly #likelihoods = [0, 0, 0];
  #logSum = 0;
  #squareSum = 0;

  constructor(factor: Factor, now: number, typicalTrip: number, proneness = 1) {
    this.#factor = factor;
    const { repair, change } = doubtAt(factor, now, typicalTrip);
    this.#doubt = { repair, change: change * proneness };
    this.cases = casesOf(factor, this.#doubt, Math.max(0, now - factor.seenAt) / typicalTrip);
  }

  /** Within one explanation this is a Kalman update, by `gain`; a stop leaves the factor as it was. */
  add(index: 0 | 1 | 2, driven: number, stopped: number, surprise: number, variance: number): void {
    const { weight, logMean, logVariance } = this.cases[index];
    const gain = logVariance / variance;
    const updatedMean = logMean + gain * surprise;
    this.#likelihoods[index] = (this.#likelihoods[index] ?? 0) + driven + stopped;
    this.#logSum += weight * (driven * updatedMean + stopped * logMean);
    this.#squareSum +=
      weight * (driven * (updatedMean ** 2 + (1 - gain) * logVariance) + stopped * (logMean ** 2 + logVariance));
  }

  verdict(now: number): Verdict {
    const [ifNominal = 0, ifLasting = 0, ifFresh = 0] = this.#likelihoods;
    const [nominal, lasting, fresh] = [
      ifNominal * this.cases[0].weight,
      ifLasting * this.cases[1].weight,
      ifFresh * this.cases[2].weight,
    ];
    const logMean = this.#logSum / (lasting + fresh);
    const { repair, change } = this.#doubt;
    const { since, legs, changed } = this.#factor;
    const ifItHadChanged = (1 - change) * ((1 - repair) * ifLasting + repair * ifNominal) + change * ifFresh;
    return {
      factor: {
        changed: (lasting + fresh) / (nominal + lasting + fresh),
        logMean,
        logVariance: Math.max(0, this.#squareSum / (lasting + fresh) - logMean ** 2),
        since: lasting > fresh && changed > STOP_CHANCE ? since : now,
        seenAt: now,
        legs: legs + 1,
      },
      hindsight: ifItHadChanged / ((1 - change) * ifNominal + change * ifFresh),
    };
  }
}

const CASE_INDICES = [0, 1, 2] as const;

export interface Suspects {
  readonly robot: Factor;
  /** Absent for a leg on no station's route. */
  readonly route: Factor | undefined;
  /** Where the last leg of this very pair left the blame open. Without it, a second leg would count the odds twice. */
  readonly dispute: Joint | undefined;
}

/** Bayes' rule over every explanation of a leg: the robot, the route, both, a one-off stop, or just noise. */
export function shareBlame(
  { robot, route, dispute }: Suspects,
  { logRatio, variance, at }: Evidence,
  typicalTrip: number,
) {
  const ofRobot = new Tally(robot, at, typicalTrip);
  const ofRoute = new Tally(route ?? UNSEEN, at, typicalTrip, route ? ROUTE_PRONENESS : 0);
  const joint = { neither: 0, robotOnly: 0, routeOnly: 0, both: 0 };
  for (const robotIndex of CASE_INDICES) {
    for (const routeIndex of CASE_INDICES) {
      const [robotCase, routeCase] = [ofRobot.cases[robotIndex], ofRoute.cases[routeIndex]];
      const surprise = logRatio - robotCase.logMean - routeCase.logMean;
      const spread = variance + robotCase.logVariance + routeCase.logVariance;
      const coupling =
        dispute && robotIndex < 2 && routeIndex < 2 ? couplingOf(dispute, robotIndex > 0, routeIndex > 0) : 1;
      const driven = coupling * (1 - STOP_CHANCE) * normalDensity(surprise, spread);
      const stopped = coupling * STOP_CHANCE * stopDensity(surprise) + LEAST_DENSITY;
      ofRobot.add(robotIndex, routeCase.weight * driven, routeCase.weight * stopped, surprise, spread);
      ofRoute.add(routeIndex, robotCase.weight * driven, robotCase.weight * stopped, surprise, spread);
      const weight = robotCase.weight * routeCase.weight * (driven + stopped);
      if (robotIndex > 0) joint[routeIndex > 0 ? "both" : "robotOnly"] += weight;
      else joint[routeIndex > 0 ? "routeOnly" : "neither"] += weight;
    }
  }
  return { robot: ofRobot.verdict(at), route: ofRoute.verdict(at), joint: normalised(joint) };
}

function normalDensity(deviation: number, variance: number): number {
  return Math.exp(-(deviation ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
}

function stopDensity(surprise: number): number {
  return surprise > 0 ? Math.exp(-surprise / STOP_LOG_RATIO) / STOP_LOG_RATIO : 0;
}

/** How much likelier a combination is than if the robot and the route were independent. */
function couplingOf(
  { neither, robotOnly, routeOnly, both }: Joint,
  robotChanged: boolean,
  routeChanged: boolean,
): number {
  const [withoutRoute, withRoute] = robotChanged ? [robotOnly, both] : [neither, routeOnly];
  const ofRoute = routeChanged ? routeOnly + both : neither + robotOnly;
  return (routeChanged ? withRoute : withoutRoute) / ((withoutRoute + withRoute) * ofRoute);
}

/** The joint after later evidence on the robot alone, or on the route alone. */
export function inHindsight({ neither, robotOnly, routeOnly, both }: Joint, onRobot: number, onRoute: number): Joint {
  return normalised({
    neither,
    robotOnly: robotOnly * onRobot,
    routeOnly: routeOnly * onRoute,
    both: both * onRobot * onRoute,
  });
}

function normalised({ neither, robotOnly, routeOnly, both }: Joint): Joint {
  const total = neither + robotOnly + routeOnly + both;
  return { neither: neither / total, robotOnly: robotOnly / total, routeOnly: routeOnly / total, both: both / total };
}

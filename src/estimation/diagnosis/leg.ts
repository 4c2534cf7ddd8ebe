import { item } from "../../support/item.ts";

/** One number that an explanation is judged by. */
export interface Reading {
  /** The sum of what the explanations so far add to the logarithm of its time. */
  explained: number;
  /** The logarithm of measured over expected time. */
  residual: number;
  /** One over the variance of the residual. */
  precision: number;
  /** The most that it can count against an explanation, since a robot may have been held up once. */
  ceiling: number;
}

/** What is timed as one: an edge, a pick or a drop, or in a trip log a whole leg. */
export interface Stretch extends Reading {
  readonly nominal: number;
  readonly measured: number;
  /** The lanes in it, each with its nominal seconds. */
  readonly lanes: readonly (readonly [lane: number, seconds: number])[];
  /** The same for picks and drops. Where it is driving too, their nominal time has been taken off `measured`. */
  readonly handling: readonly (readonly [place: string, seconds: number])[];
  readonly halts: number;
  /** A right angle counts as one. */
  readonly turns: number;
  /** The seconds that its halts and turns are taken to have cost. */
  overhead: number;
  /** Of its logarithm, beside the other stretches of its leg. */
  variance: number;
}

/** A drive, a pick or a drop. A drive has one pace, which all its stretches share. */
export interface Leg extends Reading {
  readonly kind: "empty" | "loaded" | "handling";
  readonly robot: string;
  readonly order: string | undefined;
  /** The station whose route it is. The way to a pick may begin anywhere, and belongs to none. */
  readonly station: string | undefined;
  /** When its trip began loading or, if it is on no route, when it began. */
  readonly at: number;
  readonly middle: number;
  readonly stretches: readonly Stretch[];
  /** The log of a plant with traffic control does not say how much of it was waiting. */
  readonly mayHaveWaited: boolean;
  /** Of the logarithm of its pace. */
  variance: number;
}

type Unread<Whole> = Omit<Whole, keyof Reading | "variance" | "overhead">;
export const NONE: readonly never[] = [];

export function newStretch(parts: Pick<Stretch, "nominal" | "measured"> & Partial<Unread<Stretch>>): Stretch {
  const { nominal, measured, lanes = NONE, handling = NONE, halts = 0, turns = 0 } = parts;
  const residual = Math.log(measured / nominal);
  return {
    nominal,
    measured,
    lanes,
    handling,
    halts,
    turns,
    overhead: 0,
    explained: 0,
    residual,
    precision: 1,
    ceiling: 8,
    variance: 0.01,
  };
}

export function newLeg({ kind, robot, order, station, at, middle, stretches, mayHaveWaited }: Unread<Leg>): Leg {
  const leg = {
    kind,
    robot,
    order,
    station,
    at,
    middle,
    stretches,
    mayHaveWaited,
    explained: 0,
    residual: 0,
    precision: 1,
    ceiling: 6,
    variance: 0.01,
  };
  reread(leg);
  return leg;
}

/** A stop makes a time longer, and hardly anything makes it shorter. */
const RARITY_OF_SHORTER = 3;

/** How much less likely than at best a residual is, as a logarithm: normal near 0, and flat where outliers take over. */
export function misfit({ precision, ceiling }: Reading, residual: number): number {
  return Math.min(residual > 0 ? ceiling : ceiling + RARITY_OF_SHORTER, (residual * residual * precision) / 2);
}

export function isInlier({ precision, ceiling }: Reading, residual: number): boolean {
  return residual * residual * precision < 2 * ceiling;
}

/** The same for all that was measured of a leg. */
export function misfitOf(leg: Leg): number {
  const { stretches } = leg;
  const own = stretches.length > 1 ? stretches.reduce((sum, each) => sum + misfit(each, each.residual), 0) : 0;
  return own + misfit(leg, leg.residual);
}

/** Up to this many stretches, each is tried as the pace of its leg. Beyond, the median is safe. */
const FEW_STRETCHES = 6;
/** However much its halts and turns seem to cost, this share of a stretch was driving. */
const LEAST_DRIVING = 0.1;
const paces: number[] = [];

/**
 * Works out a leg's readings anew. Its own is the pace that most of its stretches agree on, and that of each stretch is
 * against the pace of the others. So a slow lane or a stop accuses no robot, and a slow robot no lane.
 */
export function reread(leg: Leg): void {
  const { stretches } = leg;
  paces.length = 0;
  for (const stretch of stretches) {
    const driving = Math.max(LEAST_DRIVING * stretch.measured, stretch.measured - stretch.overhead);
    paces.push(Math.log(driving / stretch.nominal) - stretch.explained - leg.explained);
    stretch.precision = 1 / (2 * stretch.variance);
  }
  if (stretches.length === 1) {
    const only = item(stretches, 0);
    leg.residual = only.residual = item(paces, 0);
    leg.precision = only.precision = 1 / (leg.variance + only.variance);
    only.ceiling = leg.ceiling;
    return;
  }
  const centre =
    stretches.length > FEW_STRETCHES
      ? item(Float64Array.from(paces).sort(), (paces.length - 1) >> 1)
      : likeliestPace(leg);
  let [sum, weight] = [0, 0];
  for (let index = 0; index < stretches.length; index++) {
    const [stretch, pace] = [stretches[index] as Stretch, paces[index] as number];
    if (!isInlier(stretch, pace - centre)) continue;
    sum += pace / stretch.variance;
    weight += 1 / stretch.variance;
  }
  leg.residual = sum / weight;
  leg.precision = 1 / (leg.variance + 1 / weight);
  for (let index = 0; index < stretches.length; index++) {
    const [stretch, pace] = [stretches[index] as Stretch, paces[index] as number];
    const own = isInlier(stretch, pace - centre) ? 1 / stretch.variance : 0;
    const certainty = weight - own + 1 / leg.variance;
    stretch.residual = pace - (sum - own * pace) / certainty;
    stretch.precision = 1 / (stretch.variance + 1 / certainty);
  }
}

function likeliestPace(leg: Leg): number {
  let [best, least] = [0, Infinity];
  for (const pace of paces) {
    let cost = Math.min(leg.ceiling, (pace * pace) / leg.variance / 2);
    for (let index = 0; index < paces.length; index++)
      cost += misfit(leg.stretches[index] as Stretch, (paces[index] as number) - pace);
    if (cost < least) [best, least] = [pace, cost];
  }
  return best;
}

/**
 * What is known of how much longer than nominal one robot, or one route, takes. Either it is as the plant file says,
 * or it has changed, and then the logarithm of its factor is normally distributed.
 */
export interface Factor {
  /** The probability that it had changed, as of `seenAt`. */
  readonly changed: number;
  readonly logMean: number;
  readonly logVariance: number;
  /** When the change was first seen. */
  readonly since: number;
  readonly seenAt: number;
  /** How many legs have been measured. */
  readonly legs: number;
}

/** One way that a factor may stand when a leg is driven. */
export interface Case {
  readonly weight: number;
  readonly logMean: number;
  readonly logVariance: number;
}

/** As the file says; changed as last believed; changed anew. */
export type Cases = readonly [nominal: Case, lasting: Case, fresh: Case];

/** The chances of what may have happened since a factor was last seen. */
export interface Doubt {
  readonly repair: number;
  readonly change: number;
}

/** A change is mostly for the worse, and may be anything from a third to ten times the nominal time. */
const FRESH = { logMean: 0.5, logVariance: 0.8 ** 2 };
/** Times are counted in typical trips, so that the same settings suit a small cell and a large hall. */
const TRIPS_BETWEEN_CHANGES = 60;
const LEAST_TRIPS_TO_A_REPAIR = 30;
const CHANGE_CHANCE = { least: 0.002, most: 0.1 };
const DRIFT_VARIANCE_PER_TRIP = 0.02 ** 2;

export const UNSEEN: Factor = { changed: 0, ...FRESH, since: 0, seenAt: 0, legs: 0 };

/** A change that has lasted long is expected to last on, so a robot that stays slow is tried ever more rarely. */
export function doubtAt({ since, seenAt, legs }: Factor, now: number, typicalTrip: number): Doubt {
  const unseenFor = Math.max(0, now - seenAt);
  const change =
    legs === 0 ? CHANGE_CHANCE.most : CHANGE_CHANCE.least + unseenFor / typicalTrip / TRIPS_BETWEEN_CHANGES;
  return {
    repair: 1 - Math.exp(-unseenFor / Math.max(LEAST_TRIPS_TO_A_REPAIR * typicalTrip, seenAt - since)),
    change: Math.min(CHANGE_CHANCE.most, change),
  };
}

export function casesOf(factor: Factor, { repair, change }: Doubt, tripsUnseen: number): Cases {
  const lasting = factor.changed * (1 - repair);
  const drift = DRIFT_VARIANCE_PER_TRIP * Math.min(tripsUnseen, TRIPS_BETWEEN_CHANGES);
  return [
    { weight: (1 - lasting) * (1 - change), logMean: 0, logVariance: 0 },
    { weight: lasting * (1 - change), logMean: factor.logMean, logVariance: factor.logVariance + drift },
    { weight: change, logMean: FRESH.logMean, logVariance: FRESH.logVariance },
  ];
}

/** Less than this is noise. Treating it as nothing keeps equal robots equal. */
const NEGLIGIBLE = 0.04;
/** A change less likely than this is not planned for: a long stop would otherwise count for much, however unlikely. */
const MERE_SUSPICION = 0.25;

/** The factor to plan with. It fades toward 1 while nothing is measured, since a repair is not announced. */
export function expectedFactor(factor: Factor, now: number, typicalTrip: number): number {
  if (factor.changed < MERE_SUSPICION) return 1;
  const lasting = factor.changed * (1 - doubtAt(factor, now, typicalTrip).repair);
  const excess = lasting < MERE_SUSPICION ? 0 : lasting * (Math.exp(factor.logMean) - 1);
  return Math.abs(excess) < NEGLIGIBLE ? 1 : 1 + excess;
}

/** The standard deviation of the factor's logarithm, which is about its relative error. It grows while unseen. */
export function uncertaintyOf(factor: Factor, now: number, typicalTrip: number): number {
  const cases = casesOf(factor, doubtAt(factor, now, typicalTrip), (now - factor.seenAt) / typicalTrip);
  const mean = cases.reduce((sum, { weight, logMean }) => sum + weight * logMean, 0);
  return Math.sqrt(cases.reduce((sum, each) => sum + each.weight * (each.logVariance + (each.logMean - mean) ** 2), 0));
}

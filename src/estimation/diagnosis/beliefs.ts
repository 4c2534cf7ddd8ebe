import { quantile } from "../../support/statistics.ts";
import type { FaultySuspect, Suspect } from "./suspects.ts";

/** What is believed before the clues of one suspect are looked at. */
export interface Beliefs {
  /** The first and the last moment of the record. */
  readonly start: number;
  readonly end: number;
  readonly typicalTrip: number;
  /** The logarithm of the odds that this very suspect has a fault. */
  oddsOf(suspect: Suspect): number;
  /** The standard deviation of the logarithm by which healthy suspects of its kind are off the plant file for good. */
  spreadOf(suspect: Suspect): number;
}

/** The chance that some suspect of a kind has a fault. It is shared among them, so a large plant has no more alarms. */
const CHANCE = { robot: 0.08, route: 0.05, lane: 0.04, station: 0.04, cell: 0.002 };
/** Routes and lanes may differ widely by their shapes. Robots and stations that do are not healthy. */
const MOST_SPREAD = { robot: 0.07, station: 0.1, route: Infinity, lane: Infinity, cell: Infinity };
/** Low, since a flaw of the plant file shows everywhere and soon has evidence enough. */
const CHANCE_OF_ALLOWANCE = 0.002;

/** Less than this is no fault. */
export const LEAST_FACTOR = 1.15;
const LEAST_LEVEL = Math.log(LEAST_FACTOR);
const MEAN_LEVEL_BEYOND = 0.7;
const SHARE_FASTER = 0.1;

/** The logarithm of the density of a fault's level, which is the logarithm of its factor. */
export function levelOdds(suspect: Suspect, level: number): number {
  if (suspect.kind === "allowance")
    return Math.abs(level) <= Math.log(suspect.most) ? -Math.log(Math.log(suspect.most)) : -Infinity;
  if (Math.abs(level) < LEAST_LEVEL) return -Infinity;
  const density = -(Math.abs(level) - LEAST_LEVEL) / MEAN_LEVEL_BEYOND - Math.log(MEAN_LEVEL_BEYOND);
  return level > 0 ? density : density + Math.log(SHARE_FASTER);
}

export function beliefsAbout(
  suspects: readonly Suspect[],
  record: Pick<Beliefs, "start" | "end" | "typicalTrip">,
): Beliefs {
  const ofKind = (kind: FaultySuspect["kind"]) => {
    const peers = suspects.filter((suspect) => suspect.kind === kind);
    return { odds: Math.log(CHANCE[kind] / peers.length), spread: Math.min(MOST_SPREAD[kind], spreadAmong(peers)) };
  };
  const kinds = {
    robot: ofKind("robot"),
    route: ofKind("route"),
    cell: ofKind("cell"),
    lane: ofKind("lane"),
    station: ofKind("station"),
    allowance: { odds: Math.log(CHANCE_OF_ALLOWANCE), spread: 0 },
  };
  // A cell is off by what its robot and its route are, at the least.
  kinds.cell.spread = Math.max(kinds.cell.spread, Math.hypot(kinds.robot.spread, kinds.route.spread));
  return { ...record, oddsOf: ({ kind }) => kinds[kind].odds, spreadOf: ({ kind }) => kinds[kind].spread };
}

const SPREADS = [0.02, 0.03, 0.045, 0.07, 0.1, 0.15, 0.22, 0.33];
const USUAL_SPREAD = 0.05;
/** The density of those suspects that do have a fault. */
const DENSITY_OF_FAULTY = 0.05;
/** The variance of a median over that of a mean. */
const COST_OF_MEDIAN = Math.PI / 2;

/** The likeliest spread. A route with many turns is slower than one with none, and that is no fault. */
function spreadAmong(peers: readonly Suspect[]): number {
  const offsets = peers.map(({ clues }) => ({
    median: quantile(
      clues.map(({ reading }) => reading.residual),
      0.5,
    ),
    variance: COST_OF_MEDIAN / clues.reduce((sum, { reading }) => sum + reading.precision, 0),
  }));
  const odds = SPREADS.map((spread) =>
    offsets.reduce((sum, { median, variance }) => {
      const total = variance + spread ** 2;
      return sum + Math.log(Math.exp(-(median ** 2) / total / 2) / Math.sqrt(2 * Math.PI * total) + DENSITY_OF_FAULTY);
    }, -spread / USUAL_SPREAD),
  );
  return SPREADS[odds.indexOf(Math.max(...odds))] ?? USUAL_SPREAD;
}

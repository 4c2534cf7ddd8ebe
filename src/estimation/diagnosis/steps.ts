import { item } from "../../support/item.ts";
import { mean } from "../../support/statistics.ts";
import { type Beliefs, levelOdds } from "./beliefs.ts";
import { againstOffset, costOfLevel, type Episode, gainOf, logSum, restsOnSeveral, shiftOf } from "./episode.ts";
import { isInlier } from "./leg.ts";
import type { Clue, Suspect } from "./suspects.ts";

// Faults that come all at once, by change-point analysis.

/** The chance that a fault is older than the record. */
export const FROM_THE_START = 0.3;
/** The odds that one has ended. */
const ODDS_OF_END = 0.15;
/** Where a suspect is a small part of what was timed, it must still show in the whole. */
const LEAST_SHIFT = 0.05;
const LEVELS = { apart: 0.08, most: 10, ofAllowance: 5, greatest: Math.log(30) };

interface Run {
  readonly level: number;
  readonly start: number;
  readonly end: number;
  /** The logarithm of its odds, with those of its start and end but not yet of its level. */
  readonly odds: number;
}

/** The likeliest fault that lasts and the likeliest that is over, as far as there are any. */
export function stepsOf(suspect: Suspect, beliefs: Beliefs): Episode[] {
  const changes = oddsOfChanges(suspect, beliefs);
  const rough = levelsToTry(suspect).map((level) => bestRuns(suspect.clues, changes, level));
  return (["lasting", "over"] as const).flatMap((course) => {
    let run = rough.reduce<Run | undefined>(
      (best, runs) => (runs[course].odds > (best?.odds ?? 0) ? runs[course] : best),
      undefined,
    );
    if (!run) return [];
    for (let round = 0; round < 2; round++)
      run = bestRuns(suspect.clues, changes, fitLevel(suspect.clues, run).level)[course];
    return episodeOf(suspect, beliefs, { course, run, changes });
  });
}

/** For each clue, that a fault began since the one before. An allowance has always held. */
function oddsOfChanges({ kind, clues }: Suspect, { start, end }: Beliefs): number[] {
  const span = Math.max(1, end - start);
  return clues.map(({ leg }, index) => {
    if (kind === "allowance") return index === 0 ? 0 : -Infinity;
    const gap = Math.max(0.1 / clues.length, (leg.at - (clues[index - 1]?.leg.at ?? start)) / span);
    return Math.log((index === 0 ? FROM_THE_START : 0) + (1 - FROM_THE_START) * gap);
  });
}

/** Those that the most clues point to, and the latest. A lane or a station that is quick is of no interest. */
function levelsToTry({ kind, clues }: Suspect): number[] {
  const votes = new Map<number, number>();
  for (const [index, { reading, share }] of clues.entries()) {
    const { residual, precision } = reading;
    if (residual * residual * precision < 1 || (residual < 0 && (share !== 1 || kind === "lane" || kind === "station")))
      continue;
    const level = Math.min(LEVELS.greatest, Math.log1p(Math.expm1(residual) / share));
    const bin = Math.round(level / LEVELS.apart) || Math.sign(level);
    votes.set(
      bin,
      (votes.get(bin) ?? 0) + (index >= clues.length - 2 ? clues.length : Math.min(9, residual * residual * precision)),
    );
  }
  return [...votes]
    .sort((first, second) => second[1] - first[1])
    .slice(0, kind === "allowance" ? LEVELS.ofAllowance : LEVELS.most)
    .map(([bin]) => bin * LEVELS.apart);
}

/** The runs that gain most from one level, by Kadane's algorithm. */
function bestRuns(clues: readonly Clue[], changes: readonly number[], level: number): Record<"lasting" | "over", Run> {
  let over = { level, start: 0, end: 0, odds: -Infinity };
  let [start, odds] = [0, -Infinity];
  for (let index = 0; index < clues.length; index++) {
    const [clue, change] = [clues[index] as Clue, changes[index] as number];
    const ifOver = odds + change + Math.log(ODDS_OF_END);
    if (ifOver > over.odds) over = { level, start, end: index, odds: ifOver };
    if (change > odds) {
      start = index;
      odds = change;
    }
    odds += gainOf(clue, shiftOf(clue.share, level));
  }
  return { lasting: { level, start, end: clues.length, odds }, over };
}

/** The same odds, but summed over every start and end. */
function oddsOfAllRuns(
  clues: readonly Clue[],
  changes: readonly number[],
  level: number,
): Record<"lasting" | "over", number> {
  let [lasting, over] = [-Infinity, -Infinity];
  for (const [index, clue] of clues.entries()) {
    const change = item(changes, index);
    over = logSum(over, lasting + change + Math.log(ODDS_OF_END));
    lasting = logSum(lasting, change) + gainOf(clue, shiftOf(clue.share, level));
  }
  return { lasting, over };
}

/** A step of Gauss and Newton's method, on the clues that are no outliers. */
function fitLevel(clues: readonly Clue[], { level, start, end }: Run): { level: number; information: number } {
  let [pull, information] = [0, 0];
  for (let index = start; index < end; index++) {
    const { reading, share } = clues[index] as Clue;
    const shift = shiftOf(share, level);
    if (!isInlier(reading, reading.residual - shift)) continue;
    const slope = share === 1 ? 1 : share * Math.exp(level - shift);
    pull += slope * reading.precision * (reading.residual - shift);
    information += slope * slope * reading.precision;
  }
  const step = information > 0 ? Math.max(-0.5, Math.min(0.5, pull / information)) : 0;
  return { level: level + step, information };
}

interface Fit {
  readonly course: "lasting" | "over";
  readonly run: Run;
  readonly changes: readonly number[];
}

function episodeOf(suspect: Suspect, beliefs: Beliefs, { course, run, changes }: Fit): Episode[] {
  const { level, start, end } = run;
  const clues = suspect.clues.slice(start, end);
  const shifts = clues.map(({ share }) => shiftOf(share, level));
  const isTooSmall = suspect.kind !== "allowance" && Math.abs(mean(shifts)) < LEAST_SHIFT;
  if (isTooSmall || levelOdds(suspect, level) === -Infinity || !restsOnSeveral(clues, shifts)) return [];
  const odds =
    beliefs.oddsOf(suspect) +
    oddsOfAllRuns(suspect.clues, changes, level)[course] +
    levelOdds(suspect, level) +
    costOfLevel(fitLevel(suspect.clues, run).information) +
    againstOffset(beliefs, suspect, start, end, mean(shifts));
  return [{ suspect, course, clues, shifts, level, odds }];
}

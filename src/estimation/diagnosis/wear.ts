import { item } from "../../support/item.ts";
import { mean } from "../../support/statistics.ts";
import { type Beliefs, levelOdds } from "./beliefs.ts";
import { againstOffset, costOfLevel, type Episode, gainOf, logSum, restsOnSeveral } from "./episode.ts";
import { isInlier } from "./leg.ts";
import { FROM_THE_START } from "./steps.ts";
import type { Clue, Suspect } from "./suspects.ts";

// Wear: a robot's speed falls evenly between two moments, and then stays.

/** Against a slowdown that comes all at once. */
const ODDS_OF_WEAR = 0.7;
/** The chance that it is still going on. */
const STILL_FALLING = 0.4;
/** The record is cut into this many parts, whose ends are tried as the two moments. */
const PARTS = 12;
/** In typical trips. A quicker decline is a slowdown. */
const SHORTEST = 4;
const MOST_LOSS = 0.97;

interface Decline {
  readonly from: number;
  readonly until: number;
  /** The share of the speed that is lost by `until`. */
  readonly loss: number;
  /** The logarithm of the odds of the clues, given the two moments. */
  readonly odds: number;
}

/** `guess` is a level near that of the robot's latest drives. */
export function* wearOf(suspect: Suspect, beliefs: Beliefs, guess: number): Generator<void, Episode[]> {
  const { start, typicalTrip } = beliefs;
  const end = item(suspect.clues, suspect.clues.length - 1).leg.middle;
  const part = (end - start) / PARTS;
  const fit = (from: number, until: number, loss: number) =>
    from >= start && until <= end + 1e-6 && until - from >= SHORTEST * typicalTrip
      ? fitDecline(suspect, from, until, loss)
      : undefined;
  let [best, bestOdds, odds]: [Decline | undefined, number, number] = [undefined, -Infinity, -Infinity];
  for (let first = 0; first < PARTS; first++) {
    const ofFrom = (first === 0 ? FROM_THE_START : 0) + (1 - FROM_THE_START) / PARTS;
    let loss = -Math.expm1(-guess);
    for (let last = first + 1; last <= PARTS; last++) {
      const decline = fit(start + first * part, start + last * part, loss);
      if (!decline) continue;
      const ofUntil = (last === PARTS ? STILL_FALLING : 0) + (1 - STILL_FALLING) / (PARTS - first);
      const own = decline.odds + Math.log(ofFrom * ofUntil);
      odds = logSum(odds, own);
      if (own > bestOdds) [best, bestOdds] = [decline, own];
      loss = decline.loss;
      yield;
    }
  }
  if (!best) return [];
  const sharp = sharpened(best, part, fit);
  // Exact times fit only between the parts' ends, and only in a narrow range there.
  const ofSharp = bestOdds - best.odds + sharp.odds - 2 * Math.log(4);
  return episodeOf(suspect, beliefs, { ...sharp, odds: Math.max(odds, ofSharp) });
}

/** Moves each moment by ever smaller steps while that fits clearly better. */
function sharpened(
  rough: Decline,
  part: number,
  fit: (from: number, until: number, loss: number) => Decline | undefined,
): Decline {
  let best = rough;
  for (const step of [part / 2, part / 4, part / 8]) {
    for (const [early, late] of [
      [-step, 0],
      [step, 0],
      [0, -step],
      [0, step],
    ] as const) {
      const moved = fit(best.from + early, best.until + late, best.loss);
      if (moved && moved.odds > best.odds + 0.5) best = moved;
    }
  }
  return best;
}

function progressAt({ leg }: Clue, from: number, until: number): number {
  return Math.min(1, Math.max(0, (leg.middle - from) / (until - from)));
}

/** Finds the loss by Gauss and Newton's method, on the clues that are no outliers. */
function fitDecline(suspect: Suspect, from: number, until: number, guess: number): Decline {
  let [loss, information, gain] = [guess, 0, 0];
  for (let round = 0; round < 4; round++) {
    let pull = 0;
    information = gain = 0;
    for (const clue of suspect.clues) {
      const progress = progressAt(clue, from, until);
      if (progress === 0) continue;
      const { reading } = clue;
      const speed = 1 - loss * progress;
      const shift = -Math.log(speed);
      gain += gainOf(clue, shift);
      if (!isInlier(reading, reading.residual - shift)) continue;
      pull += (progress / speed) * reading.precision * (reading.residual - shift);
      information += (progress / speed) ** 2 * reading.precision;
    }
    if (information === 0) break;
    const step = pull / information;
    loss = Math.max(0.01, Math.min(MOST_LOSS, (1 + loss) / 2, loss + step));
    if (step * pull < 1) {
      gain += (step * pull) / 2;
      break;
    }
  }
  const odds = gain + levelOdds(suspect, -Math.log(1 - loss)) + costOfLevel(information * (1 - loss) ** 2);
  return { from, until, loss, odds };
}

function episodeOf(suspect: Suspect, beliefs: Beliefs, { from, until, loss, odds }: Decline): Episode[] {
  const start = suspect.clues.findIndex(({ leg }) => leg.middle > from);
  const clues = suspect.clues.slice(start);
  const shifts = clues.map((clue) => -Math.log(1 - loss * progressAt(clue, from, until)));
  if (!restsOnSeveral(clues, shifts)) return [];
  const prior = beliefs.oddsOf(suspect) + Math.log(ODDS_OF_WEAR);
  const total = prior + odds + againstOffset(beliefs, suspect, start, suspect.clues.length, mean(shifts));
  return [{ suspect, course: "wear", clues, shifts, level: -Math.log(1 - loss), odds: total, decline: [from, until] }];
}

import type { Beliefs } from "./beliefs.ts";
import { isInlier, misfit, reread } from "./leg.ts";
import type { Clue, Suspect } from "./suspects.ts";

/** One explanation: a run of a suspect's clues took longer. */
export interface Episode {
  readonly suspect: Suspect;
  /** `lasting` and `over` come all at once; only `over` ends before the suspect's latest clue. */
  readonly course: "lasting" | "over" | "wear";
  readonly clues: readonly Clue[];
  /** What it adds to the logarithm of the time of each. */
  readonly shifts: readonly number[];
  /** The logarithm of its factor, at the last of them. */
  readonly level: number;
  /** The logarithm of its odds against the suspect being healthy. */
  readonly odds: number;
  /** For wear, when the speed began to fall and when it had fallen. */
  readonly decline?: readonly [from: number, until: number];
}

export function shiftOf(share: number, level: number): number {
  return share === 1 ? level : Math.log(Math.max(0.05, 1 + share * Math.expm1(level)));
}

/** The logarithm of how much likelier a shift makes a clue. */
export function gainOf({ reading }: Clue, shift: number): number {
  return misfit(reading, reading.residual) - misfit(reading, reading.residual - shift);
}

/** Takes an episode out of the residuals, or with -1 puts it back. */
export function explain({ clues, shifts }: Episode, sign: 1 | -1): void {
  for (const [index, { reading }] of clues.entries()) reading.explained += sign * (shifts[index] as number);
  for (const [index, { leg }] of clues.entries()) if (leg !== clues[index + 1]?.leg) reread(leg);
}

/** Occam's factor by Laplace's method: a level that must be just so is less likely than one that may be anything. */
export function costOfLevel(information: number): number {
  return Math.min(0, Math.log((2 * Math.PI) / information) / 2);
}

/** One clue never accuses, since a robot may have been held up once. */
export function restsOnSeveral(clues: readonly Clue[], shifts: readonly number[]): boolean {
  let legs = 0;
  return clues.some((clue, index) => gainOf(clue, shifts[index] as number) > 0.5 && ++legs >= 2);
}

/**
 * A healthy suspect may be a little off the plant file for good. That explains some of an episode's clues too, so this
 * is what is left of the episode's odds. It is at most 0 but for chance.
 */
export function againstOffset(beliefs: Beliefs, suspect: Suspect, start: number, end: number, shift: number): number {
  const [{ clues }, spread] = [suspect, beliefs.spreadOf(suspect)];
  if (spread === 0) return 0;
  const outside = [...clues.slice(0, start), ...clues.slice(end)];
  return (
    gainOfOffset(outside, spread, 0) - Math.max(gainOfOffset(clues, spread, 0), gainOfOffset(clues, spread, shift))
  );
}

function gainOfOffset(clues: readonly Clue[], spread: number, guess: number): number {
  let [sum, information] = [0, 1 / spread ** 2];
  for (const { reading } of clues) {
    if (!isInlier(reading, reading.residual - guess)) continue;
    sum += reading.residual * reading.precision;
    information += reading.precision;
  }
  const offset = sum / information;
  let gain = -((offset / spread) ** 2) / 2 - Math.log(information * spread ** 2) / 2;
  for (const clue of clues) gain += gainOf(clue, offset);
  return gain;
}

/** The logarithm of the sum of two numbers that are given by theirs. */
export function logSum(first: number, second: number): number {
  const most = Math.max(first, second);
  return most === -Infinity ? most : most + Math.log1p(Math.exp(-Math.abs(first - second)));
}

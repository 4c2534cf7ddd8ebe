import { item } from "../../support/item.ts";
import type { Sample } from "./sample.ts";

/** A row, a column or a cell of the matrix of robots and stations, with its trips. */
export interface Suspect {
  readonly kind: "robot" | "route" | "cell";
  readonly samples: readonly Sample[];
}

/** A run of a suspect's trips that all took the same factor longer. */
export interface Episode {
  readonly suspect: Suspect;
  readonly samples: readonly Sample[];
  readonly logFactor: number;
  /** It reaches the suspect's latest trip. */
  readonly isOngoing: boolean;
  /** The logarithm of how much likelier it makes the measurements. */
  readonly evidence: number;
  /** The evidence, less what it costs to believe this kind of episode. */
  readonly score: number;
}

// All of these are logarithms of odds.
/** The most that one leg can count. It is below the least evidence, so that a single stop accuses nobody. */
const MOST_PER_LEG = 6.5;
const LEAST_EVIDENCE = 9;
/** A fault that came and went is less likely than one that stays, and one that hits a single pair less likely still. */
const PENALTY = { ended: 4, cell: 5 };

/** From about a third to about twenty times the nominal time, leaving out what is within 15% of it. */
const LOG_FACTORS = Array.from({ length: 41 }, (_, index) => (index - 10) / 10).filter(
  (level) => Math.abs(level) > 0.15,
);
const LEAST_LOG_FACTOR = Math.log(1.15);
const REFITS = 2;

/**
 * Explains the trips by as few episodes as it can: the most telling first, then the best for what is left over. It
 * yields after each suspect that it has looked at.
 */
export function* findEpisodes(suspects: readonly Suspect[], mostEpisodes: number): Generator<void, Episode[]> {
  const suspectsOf = new Map<Sample, Suspect[]>();
  for (const suspect of suspects) {
    for (const sample of suspect.samples) suspectsOf.set(sample, [...(suspectsOf.get(sample) ?? []), suspect]);
  }
  const best = new Map<Suspect, Episode | undefined>();
  let episodes: Episode[] = [];
  for (let touched = new Set(suspects); episodes.length < mostEpisodes; ) {
    for (const suspect of touched) {
      best.set(suspect, bestEpisodeOf(suspect));
      yield;
    }
    const next = strongest(best.values());
    if (!next) break;
    episodes.push(next);
    explain(next, 1);
    touched = new Set(next.samples.flatMap((sample) => suspectsOf.get(sample) ?? []));
  }
  // An episode that was found early was blurred by those found after it.
  for (let refit = 0; refit < REFITS; refit++) {
    const blurred = episodes;
    episodes = [];
    for (const episode of blurred) {
      explain(episode, -1);
      const sharper = bestEpisodeOf(episode.suspect);
      if (sharper) explain(sharper, 1);
      if (sharper) episodes.push(sharper);
      yield;
    }
  }
  return episodes;
}

/** Whether another suspect would explain the trips about as well, in place of this episode. */
export function isRivalled(episode: Episode, rival: Suspect): boolean {
  explain(episode, -1);
  const other = bestEpisodeOf(rival);
  explain(episode, 1);
  return other !== undefined && other.score > episode.score - PENALTY.ended / 2;
}

function strongest(episodes: Iterable<Episode | undefined>): Episode | undefined {
  let best: Episode | undefined;
  for (const episode of episodes) if (episode && episode.score > (best?.score ?? -Infinity)) best = episode;
  return best;
}

function explain({ samples, logFactor }: Episode, sign: 1 | -1): void {
  for (const { legs } of samples) for (const leg of legs) leg.residual -= sign * logFactor;
}

function misfit(residual: number, precision: number): number {
  return Math.min(MOST_PER_LEG, (residual * residual * precision) / 2);
}

function gainOf({ legs }: Sample, logFactor: number): number {
  let gain = 0;
  for (const { residual, precision } of legs)
    gain += misfit(residual, precision) - misfit(residual - logFactor, precision);
  return gain;
}

function bestEpisodeOf(suspect: Suspect): Episode | undefined {
  let [least, most] = [Infinity, -Infinity];
  for (const { legs } of suspect.samples) {
    for (const { residual } of legs) [least, most] = [Math.min(least, residual), Math.max(most, residual)];
  }
  const levels = LOG_FACTORS.filter((level) => level > least - 0.1 && level < most + 0.1);
  const rough = strongest([...levels, most].map((level) => bestRunAt(suspect, level)));
  const episode = rough && bestRunAt(suspect, meanNear(rough));
  const counts = episode && Math.abs(episode.logFactor) >= LEAST_LOG_FACTOR;
  return counts && episode.evidence - kindPenalty(suspect) >= LEAST_EVIDENCE ? episode : undefined;
}

function kindPenalty({ kind }: Suspect): number {
  return kind === "cell" ? PENALTY.cell : 0;
}

/** The run of trips that gains most from one factor, by Kadane's algorithm. */
function bestRunAt(suspect: Suspect, logFactor: number): Episode | undefined {
  const { samples } = suspect;
  let best = { start: 0, end: 0, evidence: 0, score: -Infinity };
  for (let [start, end, evidence] = [0, 1, 0]; end <= samples.length; end++) {
    if (evidence <= 0) [start, evidence] = [end - 1, 0];
    evidence += gainOf(item(samples, end - 1), logFactor);
    const score = evidence - kindPenalty(suspect) - (end < samples.length ? PENALTY.ended : 0);
    if (score > best.score) best = { start, end, evidence, score };
  }
  const { start, end, evidence, score } = best;
  if (evidence <= 0) return undefined;
  return { suspect, samples: samples.slice(start, end), logFactor, isOngoing: end === samples.length, evidence, score };
}

function meanNear({ samples, logFactor }: Episode): number {
  let [sum, weight] = [0, 0];
  for (const { legs } of samples) {
    for (const { residual, precision } of legs) {
      if (misfit(residual - logFactor, precision) < MOST_PER_LEG)
        [sum, weight] = [sum + residual * precision, weight + precision];
    }
  }
  return sum / weight;
}

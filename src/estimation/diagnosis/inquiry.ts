import { extent } from "../../support/statistics.ts";
import { type Beliefs, beliefsAbout } from "./beliefs.ts";
import { type Episode, explain, gainOf } from "./episode.ts";
import { type Leg, misfitOf } from "./leg.ts";
import { discountTraffic, measureNoise } from "./noise.ts";
import { allowForOverheads } from "./overheads.ts";
import { stepsOf } from "./steps.ts";
import { isOverhead, type Suspect, suspectsIn } from "./suspects.ts";
import { wearOf } from "./wear.ts";

const MOST_EPISODES = 20;
const MOST_REFITS = 4;
/** A refit that moves no level by more than this is the last. */
const SETTLED = 0.01;
/** A rival must have a part in this share of an episode's legs. */
const LEAST_OVERLAP = 0.25;

/**
 * Explains the legs by as few episodes as it can: the likeliest first, then the best for what is left over. Its
 * generators yield often, so that a live server can dispatch in between.
 */
export class Inquiry {
  episodes: Episode[] = [];
  readonly #legs: readonly Leg[];
  #suspects: readonly Suspect[] = [];
  readonly #suspectsOf = new Map<Leg, Suspect[]>();
  readonly #record: Pick<Beliefs, "start" | "end" | "typicalTrip">;
  /** The explanations of what is left over, for each suspect whose residuals have not changed since. */
  readonly #fitted = new Map<Suspect, readonly Episode[]>();
  /** Of each episode, the part of its odds that is not owed to the fit of its clues. */
  readonly #costs = new WeakMap<Episode, number>();
  #beliefs: Beliefs;

  /** `legs` are in the sequence of `at`. */
  constructor(legs: readonly Leg[], typicalTrip: number) {
    const [start, end] = extent(legs.flatMap(({ at, middle }) => [at, middle]));
    this.#legs = legs;
    this.#record = { start, end, typicalTrip };
    this.#beliefs = beliefsAbout([], this.#record);
  }

  *run(): Generator<void, void> {
    this.#suspects = yield* suspectsIn(this.#legs);
    for (const leg of this.#legs) this.#suspectsOf.set(leg, []);
    for (const suspect of this.#suspects) {
      for (const { leg } of suspect.clues) this.#suspectsOf.get(leg)?.push(suspect);
      yield;
    }
    discountTraffic(this.#legs);
    yield* this.#takeStock();
    yield* this.#searchFromBothEnds();
    if (this.episodes.length === 0) return;
    if (this.#hasFoundOverhead) yield* this.#startAgainWithOverheads();
    // Any that would show only now is too small to matter.
    this.#suspects = this.#suspects.filter((suspect) => !isOverhead(suspect));
    // Until it was explained, a fault looked like noise.
    yield* this.#takeStock();
    yield* this.#refit();
    yield* this.#search(this.#suspects);
  }

  /** Everything that would explain an episode's clues in its place, with the episode's own suspect among it. */
  *rivalsOf(episode: Episode): Generator<void, Episode[]> {
    const overlaps = new Map<Suspect, number>();
    for (const { leg } of episode.clues)
      for (const suspect of this.#suspectsOf.get(leg) ?? []) overlaps.set(suspect, (overlaps.get(suspect) ?? 0) + 1);
    this.#drop(episode);
    const open = new Set(this.#stillOpen(this.#suspects));
    const rivals: Episode[] = [];
    for (const [suspect, overlap] of overlaps) {
      if (overlap < LEAST_OVERLAP * episode.clues.length || !open.has(suspect)) continue;
      rivals.push(...(yield* this.#explanationsOf(suspect)));
    }
    this.#adopt(episode);
    return rivals;
  }

  get #hasFoundOverhead(): boolean {
    return this.episodes.some(({ suspect }) => isOverhead(suspect));
  }

  /** Halts and turns add seconds, where episodes multiply. So an episode can show that they matter, but not how much. */
  *#startAgainWithOverheads(): Generator<void, void> {
    for (const episode of this.episodes) this.#drop(episode);
    this.#suspects = this.#suspects.filter((suspect) => !isOverhead(suspect));
    allowForOverheads(this.#legs);
    yield* this.#takeStock();
    yield* this.#searchFromBothEnds();
    allowForOverheads(this.#legs);
  }

  /** An allowance is made only once. */
  #stillOpen(suspects: readonly Suspect[]): Suspect[] {
    const made = new Set(this.episodes.map(({ suspect }) => suspect).filter(({ kind }) => kind === "allowance"));
    return suspects.filter((suspect) => !made.has(suspect));
  }

  *#takeStock(): Generator<void, void> {
    yield* measureNoise(this.#legs);
    this.#beliefs = beliefsAbout(this.#suspects, this.#record);
    this.#fitted.clear();
    yield;
  }

  /** A fault can pass for an allowance, and an allowance for faults. So where one fits, each is tried first. */
  *#searchFromBothEnds(): Generator<void, void> {
    const allowances = this.#suspects.filter(({ kind }) => kind === "allowance");
    const mayBeAllowed = (yield* this.#likeliest(allowances)) !== undefined;
    yield* this.#search(this.#suspects);
    if (!mayBeAllowed || this.#hasFoundOverhead) return;
    const [first, odds] = [this.episodes, this.#oddsOfAll()];
    for (const episode of first) this.#drop(episode);
    yield* this.#search(allowances.filter((suspect) => !isOverhead(suspect)));
    yield* this.#search(this.#suspects);
    if (this.#oddsOfAll() > odds) return;
    for (const episode of this.episodes) this.#drop(episode);
    for (const episode of first) this.#adopt(episode);
  }

  /** Up to a constant. */
  #oddsOfAll(): number {
    return this.episodes.reduce(
      (sum, episode) => sum + (this.#costs.get(episode) ?? 0),
      -this.#legs.reduce((sum, leg) => sum + misfitOf(leg), 0),
    );
  }

  *#search(suspects: readonly Suspect[]): Generator<void, void> {
    const before = this.episodes.length;
    const most = MOST_EPISODES + this.#suspects.filter(({ kind }) => kind === "robot" || kind === "route").length;
    // A refit may drop what was just adopted, so it is the tries that are counted.
    for (let tries = before; tries < most; tries++) {
      const next = yield* this.#likeliest(this.#stillOpen(suspects));
      if (!next) break;
      this.#adopt(next);
      if (isOverhead(next.suspect)) return;
      if (next.suspect.kind === "allowance" && this.episodes.length > 1) yield* this.#refit();
    }
    if (this.episodes.length > Math.max(1, before)) yield* this.#refit();
  }

  /** An episode that was found early was blurred by those found after it. */
  *#refit(): Generator<void, void> {
    for (let [round, moved] = [0, Infinity]; round < MOST_REFITS && moved > SETTLED; round++) {
      moved = 0;
      for (const episode of this.episodes) {
        this.#drop(episode);
        const sharper = yield* this.#likeliest([episode.suspect]);
        if (sharper) this.#adopt(sharper);
        moved = Math.max(moved, Math.abs(episode.level - (sharper?.level ?? 0)));
      }
    }
  }

  /** Only one that is more likely than not. */
  *#likeliest(suspects: readonly Suspect[]): Generator<void, Episode | undefined> {
    let best: Episode | undefined;
    for (const suspect of suspects) {
      for (const episode of yield* this.#explanationsOf(suspect)) if (episode.odds > (best?.odds ?? 0)) best = episode;
    }
    return best;
  }

  *#explanationsOf(suspect: Suspect): Generator<void, readonly Episode[]> {
    const known = this.#fitted.get(suspect);
    if (known) return known;
    yield;
    const episodes = yield* explanationsOf(suspect, this.#beliefs);
    for (const episode of episodes) {
      const { clues, shifts, odds } = episode;
      this.#costs.set(
        episode,
        clues.reduce((rest, clue, index) => rest - gainOf(clue, shifts[index] as number), odds),
      );
    }
    this.#fitted.set(suspect, episodes);
    return episodes;
  }

  #adopt(episode: Episode): void {
    this.episodes = [...this.episodes, episode];
    this.#explain(episode, 1);
  }

  #drop(episode: Episode): void {
    this.episodes = this.episodes.filter((other) => other !== episode);
    this.#explain(episode, -1);
  }

  #explain(episode: Episode, sign: 1 | -1): void {
    explain(episode, sign);
    for (const { leg } of episode.clues)
      for (const suspect of this.#suspectsOf.get(leg) ?? []) this.#fitted.delete(suspect);
  }
}

/** A robot whose best sudden slowdown has lower odds than this is not looked at for wear. */
const LEAST_ODDS_FOR_WEAR = -5;

function* explanationsOf(suspect: Suspect, beliefs: Beliefs): Generator<void, Episode[]> {
  if (!standsOut(suspect)) return [];
  const steps = stepsOf(suspect, beliefs);
  const slowdown = steps.find(
    ({ course, level, odds }) => course === "lasting" && level > 0 && odds > LEAST_ODDS_FOR_WEAR,
  );
  return suspect.kind === "robot" && slowdown
    ? [...steps, ...(yield* wearOf(suspect, beliefs, slowdown.level))]
    : steps;
}

/** In standard deviations: the most that a clue counts, what each must exceed, and the sum that stands out. */
const SCREEN = { most: 4, slack: 0.5, sum: 4 };

/** Page's cumulative sum, which spares most healthy suspects the fitting. */
function standsOut({ clues }: Suspect): boolean {
  let [slow, quick] = [0, 0];
  for (const { reading } of clues) {
    const deviation = Math.max(-SCREEN.most, Math.min(SCREEN.most, reading.residual * Math.sqrt(reading.precision)));
    slow = Math.max(0, slow + deviation - SCREEN.slack);
    quick = Math.max(0, quick - deviation - SCREEN.slack);
    if (Math.max(slow, quick) > SCREEN.sum) return true;
  }
  return false;
}

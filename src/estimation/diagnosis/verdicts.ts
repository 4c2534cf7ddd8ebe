import { item } from "../../support/item.ts";
import { LEAST_FACTOR } from "./beliefs.ts";
import { type Episode, logSum } from "./episode.ts";
import { LEAST_CERTAINTY } from "./finding.ts";
import type { Inquiry } from "./inquiry.ts";
import type { FaultySuspect } from "./suspects.ts";

export type Fault = Episode & { readonly suspect: FaultySuspect };

/** Something is wrong, and these are the faults that it may be. */
export interface Verdict {
  /** The likeliest first. */
  readonly faults: readonly { readonly fault: Fault; readonly probability: number }[];
  /** Of the likeliest, with any other change of its suspect that still holds. */
  readonly factor: number;
}

/** Faults that are less likely are not worth a look. */
const LEAST_TO_MENTION = 0.05;

function holdsNow(episode: Episode): episode is Fault {
  return episode.course !== "over" && episode.suspect.kind !== "allowance";
}

/** One for each suspect that is slow now. The probabilities are by Bayes' rule, over all that would explain its clues. */
export function* verdictsOf(inquiry: Inquiry): Generator<void, Verdict[]> {
  const present = inquiry.episodes.filter(holdsNow);
  const verdicts: Verdict[] = [];
  for (const suspect of new Set(present.map((episode) => episode.suspect))) {
    const own = present.filter((episode) => episode.suspect === suspect);
    const slow = own.filter(({ level }) => level > 0).sort((first, second) => second.odds - first.odds);
    // Wear that began before the record did leaves a step at its start too.
    const main = slow.find(({ course }) => course === "wear") ?? slow[0];
    if (!main) continue;
    const rivals = yield* inquiry.rivalsOf(main);
    const total = rivals.reduce((sum, { odds }) => logSum(sum, odds), 0);
    const faults = rivals
      .filter(holdsNow)
      .filter(({ level }) => level > 0)
      .map((fault) => ({ fault, probability: Math.exp(fault.odds - total) }))
      .sort((first, second) => second.probability - first.probability);
    if (faults.reduce((sum, { probability }) => sum + probability, 0) < LEAST_CERTAINTY) continue;
    const { fault } = item(faults, 0);
    const others = present.filter((episode) => episode !== main && episode.suspect === fault.suspect);
    const factor = Math.exp(others.reduce((sum, { level }) => sum + level, fault.level));
    if (factor < LEAST_FACTOR || !isSlowerThanStated(fault)) continue;
    if (verdicts.some((verdict) => verdict.faults[0]?.fault.suspect === fault.suspect)) continue;
    verdicts.push({
      factor,
      faults: faults.filter(({ probability }, rank) => rank === 0 || probability >= LEAST_TO_MENTION),
    });
  }
  return verdicts;
}

/** Drives that only look slow beside quicker ones are still as the plant file says. */
function isSlowerThanStated({ suspect, clues, course }: Fault): boolean {
  if (suspect.kind === "lane" || suspect.kind === "station") return true;
  const { measured, nominal } = secondsIn(course === "wear" ? clues.slice(Math.floor(0.75 * clues.length)) : clues);
  return measured >= LEAST_FACTOR * nominal;
}

export function secondsIn(clues: Episode["clues"]): { measured: number; nominal: number } {
  const stretches = clues.flatMap(({ leg, reading }) =>
    leg.stretches.filter((stretch) => reading === leg || reading === stretch),
  );
  return {
    measured: stretches.reduce((sum, { measured }) => sum + measured, 0),
    nominal: stretches.reduce((sum, { nominal }) => sum + nominal, 0),
  };
}

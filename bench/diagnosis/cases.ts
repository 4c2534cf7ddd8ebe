import { CAUSES } from "../../src/estimation/diagnosis/finding.ts";
import { item } from "../../src/support/item.ts";
import { type Cause, PLANTS, type Run, runOf, type Terms } from "./runs.ts";

export interface Trial extends Run {
  readonly seed: number;
}

/** No plant comes twice. A multiple of the number of kinds of plant, so that each case begins with the first. */
const SEEDS_APART = 1000 * PLANTS.length;
const PAIRS = CAUSES.flatMap((first, index) => CAUSES.slice(index + 1).map((second) => [first, second]));
const OF_TIME = CAUSES.filter((cause) => cause !== "weak-battery");
const inTurn = <Entry>(entries: readonly Entry[], index: number) => item(entries, index % entries.length);
const hasTraffic = (index: number) => inTurn(PLANTS, index).name.startsWith("Traffic");

interface Case {
  /** How many runs it has, for each that a cause has. */
  readonly share: number;
  /** Undefined leaves the run out. */
  causesOf(index: number): readonly Cause[] | undefined;
  readonly terms?: Terms;
}

const alone = (cause: Cause): Case => ({ share: 1, causesOf: () => [cause] });

const CASES = {
  healthy: { share: 2, causesOf: () => [] },
  slowdown: alone("slowdown"),
  wear: alone("wear"),
  obstacle: alone("obstacle"),
  "slow-lane": alone("slow-lane"),
  "slow-station": alone("slow-station"),
  "weak-battery": alone("weak-battery"),
  twoFaults: { share: 0.75, causesOf: (index) => inTurn(PAIRS, index + Math.floor(index / PAIRS.length)) },
  stops: { share: 0.5, causesOf: () => [], terms: { stops: 5 } },
  rush: { share: 1, causesOf: (index) => (hasTraffic(index) ? [] : undefined), terms: { rush: 3 } },
  faultInRush: {
    share: 1,
    causesOf: (index) => (hasTraffic(index) ? [inTurn(OF_TIME, index)] : undefined),
    terms: { rush: 3 },
  },
} satisfies Record<string, Case>;

export type CaseName = keyof typeof CASES;

/** `firstSeed` is a multiple of the number of kinds of plant. */
export function trialsOf(name: CaseName, runs: number, firstSeed = 0): Trial[] {
  const { share, causesOf, terms }: Case = CASES[name];
  return Array.from({ length: Math.round(share * runs) }).flatMap((_, index) => {
    const [seed, causes] = [firstSeed + Object.keys(CASES).indexOf(name) * SEEDS_APART + index, causesOf(index)];
    const run = causes && runOf(seed, causes, terms);
    return run ? { ...run, seed } : [];
  });
}

import { setImmediate } from "node:timers/promises";
import { modelOf } from "../model/plant-model.ts";
import { DEFAULT_WORKERS, startPool } from "../study/threads.ts";
import { item } from "../support/item.ts";
import type { SizingDesign } from "./design.ts";
import { VariedFleet } from "./fleet.ts";
import { limitOf } from "./limit.ts";
import type { Search, TriedSize } from "./results.ts";
import { searchSizes } from "./search.ts";
import { runTrial, type Setting, type Trial, type TrialRequest } from "./trial.ts";
import { verdictOf } from "./verdict.ts";

export interface Progress {
  readonly robots: number;
  readonly chargers: number;
  readonly runsDone: number;
}

export interface Running {
  /** Threads to run on. The results do not depend on it. */
  readonly workers?: number | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

type Runner = (request: TrialRequest) => Promise<Trial>;

/** Overloaded runs end early, so sizes as small as this are all tried, to show them. */
const SMALL_FLEET = 4;
/** Enough to see that a size is overloaded. */
const FIRST_RUNS = 2;

/** One search for each number of chargers, from the most to the fewest. */
export async function sizeFleet(
  design: SizingDesign,
  { workers = DEFAULT_WORKERS, onProgress }: Running,
): Promise<Search[]> {
  const { scenario, settings, policy, target, patience, seeds } = design;
  const setting: Setting = { scenario, settings, policy, target, patience };
  const threads = Math.min(workers, seeds.length);
  const pool =
    threads > 1 ? startPool<TrialRequest, Trial>(new URL("./worker.js", import.meta.url), setting, threads) : undefined;
  const run: Runner = (request) => pool?.run(request) ?? setImmediate().then(() => runTrial(setting, request));
  try {
    const searches: Search[] = [];
    for (const chargers of design.chargerCounts) searches.push(await searchWith(design, chargers, run, onProgress));
    return searches;
  } finally {
    await pool?.destroy();
  }
}

async function searchWith(
  design: SizingDesign,
  chargers: number,
  run: Runner,
  onProgress: Running["onProgress"],
): Promise<Search> {
  const { scenario, varied, demand, max, target } = design;
  const fleet = new VariedFleet(scenario, varied, chargers);
  const needed = demand.leastRobots - fleet.othersCount;
  const found = await searchSizes({ fleet, start: needed > SMALL_FLEET ? needed : 1, max, target }, (robots) => {
    const request = { variant: fleet.variantOf(robots), members: fleet.membersOf(robots) };
    return trySize(design, request, run, (runsDone) => onProgress?.({ robots, chargers, runsDone }));
  });
  const largest = item(found.sizes, found.sizes.length - 1);
  const limit = found.stoppedBy === "no-gain" ? limitOf(modelOf(scenario.plant), largest, demand, target) : null;
  return { chargers, ...found, limit, noRoom: found.robots === null ? fleet.noRoom : undefined };
}

/** The runs go in fixed stages, so that where they stop does not depend on which thread is quicker. */
async function trySize(
  { seeds, target, savesRuns }: SizingDesign,
  request: Omit<TrialRequest, "seed">,
  run: Runner,
  onRun: (runsDone: number) => void,
): Promise<TriedSize> {
  const trials: Trial[] = [];
  let runsDone = 0;
  const runUpTo = async (count: number) => {
    const stage = seeds
      .slice(trials.length, count)
      .map((seed) => run({ ...request, seed }).finally(() => onRun(++runsDone)));
    trials.push(...(await Promise.all(stage)));
    return verdictOf(request, trials, target);
  };
  onRun(0);
  const first = await runUpTo(FIRST_RUNS);
  if (first.undelivered > 0) return first;
  const half = savesRuns ? await runUpTo(seeds.length / 2) : undefined;
  return half && (half.p95 ?? Infinity) > target ? half : runUpTo(seeds.length);
}

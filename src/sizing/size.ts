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
  const { scenario, settings, policy, target, patience } = design;
  const setting: Setting = { scenario, settings, policy, target, patience };
  const worker = new URL("./worker.js", import.meta.url);
  const pool = workers > 1 ? startPool<TrialRequest, Trial>(worker, setting, workers) : undefined;
  const run: Runner = (request) => pool?.run(request) ?? setImmediate().then(() => runTrial(setting, request));
  try {
    const searches: Search[] = [];
    for (const chargers of design.chargerCounts)
      searches.push(await searchWith(design, chargers, run, { workers, onProgress }));
    return searches;
  } finally {
    await pool?.destroy();
  }
}

async function searchWith(
  design: SizingDesign,
  chargers: number,
  run: Runner,
  { workers = 1, onProgress }: Running,
): Promise<Search> {
  const { scenario, varied, demand, max, target, seeds } = design;
  const fleet = new VariedFleet(scenario, varied, chargers);
  const begun = new Map<number, Promise<TriedSize>>();
  let awaited = 0;
  const begin = (robots: number) => {
    const request = () => ({ variant: fleet.variantOf(robots), members: fleet.membersOf(robots) });
    const onRun = (runsDone: number) => robots === awaited && onProgress?.({ robots, chargers, runsDone });
    const size = begun.get(robots) ?? trySize(design, request(), run, onRun);
    begun.set(robots, size);
    return size;
  };
  const needed = demand.leastRobots - fleet.othersCount;
  const found = await searchSizes({ fleet, start: needed > SMALL_FLEET ? needed : 1, max, target }, (robots) => {
    awaited = robots;
    onProgress?.({ robots, chargers, runsDone: 0 });
    const size = begin(robots);
    // Threads that one size cannot keep busy begin the next. If the search comes to one that has failed, it fails then.
    const last = fleet.roomFor(Math.min(robots + Math.floor(workers / seeds.length) - 1, max ?? Infinity));
    for (let next = robots + 1; next <= last; next++) begin(next).catch(() => undefined);
    return size;
  });
  const largest = item(found.sizes, found.sizes.length - 1);
  const limit = found.stoppedBy === "no-gain" ? limitOf(modelOf(scenario.plant), largest, demand, target) : null;
  const isFull = found.robots === null && fleet.roomFor(largest.robots + 1) === largest.robots;
  return { chargers, ...found, limit, noRoom: isFull ? fleet.noRoom : undefined };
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
  const first = await runUpTo(FIRST_RUNS);
  if (first.undelivered > 0) return first;
  const half = savesRuns ? await runUpTo(seeds.length / 2) : undefined;
  return half && (half.p95 ?? Infinity) > target ? half : runUpTo(seeds.length);
}

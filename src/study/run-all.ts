import { setImmediate } from "node:timers/promises";
import { item } from "../support/item.ts";
import { type Design, type Entry, nameOf, orderCount, type StudyOptions } from "./design.ts";
import { type MeasuredBatch, type Measures, measureBatch } from "./measure.ts";
import { DEFAULT_WORKERS, startPool } from "./threads.ts";
import { UpperQuantile } from "./upper-quantile.ts";
import type { Batch, Briefing } from "./worker.ts";

/** Enough to outweigh a message between threads, and few enough to keep the progress bar moving. */
const ORDERS_PER_BATCH = 750;
/** Each thread loads and optimises the code anew, and in that time one thread has simulated this many orders. */
const LEAST_ORDERS_FOR_THREADS = 5000;
/** An order under traffic control takes at least this many times the work. */
const WEIGHT_OF_TRAFFIC = 10;

/** An entry's runs, in the sequence of the seeds whatever the sequence in which they finished. */
export interface Outcome {
  readonly entry: Entry;
  readonly runs: Measures[];
  readonly p95Time: UpperQuantile;
}

export async function runAll(design: Design, options: StudyOptions): Promise<Outcome[]> {
  const { entries, settings, seeds } = design;
  const { workers = workersFor(design), onProgress } = options;
  const outcomes: Outcome[] = entries.map((entry) => ({
    entry,
    runs: new Array(seeds.length),
    p95Time: new UpperQuantile(0.95, mostOrders(seeds.length * orderCount(entry.scenario))),
  }));
  const batches = batchesOf(design);
  const threads = Math.min(workers, batches.length);
  const pool = threads > 1 ? poolFor(design, threads) : undefined;
  let [started, runsDone] = [0, 0];

  async function measure(batch: Batch): Promise<MeasuredBatch> {
    const entry = item(entries, batch.entry);
    if (pool && typeof entry.policy === "string") return pool.run(batch);
    await setImmediate();
    return measureBatch(entry, settings, batch.seeds);
  }

  async function workThrough(): Promise<void> {
    for (let batch = batches[started++]; batch; batch = batches[started++]) {
      const { runs, times } = await measure(batch);
      const outcome = item(outcomes, batch.entry);
      outcome.runs.splice(batch.firstRun, runs.length, ...runs);
      outcome.p95Time.add(times);
      runsDone += runs.length;
      onProgress?.(runsDone, entries.length * seeds.length);
    }
  }

  try {
    await Promise.all(Array.from({ length: pool ? 2 * threads : 1 }, workThrough));
    return outcomes;
  } finally {
    started = batches.length;
    await pool?.destroy();
  }
}

/** The count that flows place is a Poisson variable, which never lies this far above its mean. */
function mostOrders(expected: number): number {
  return Math.ceil(expected + 12 * Math.sqrt(expected) + 100);
}

function workersFor({ entries, seeds }: Design): number {
  const weightOf = ({ scenario }: Entry) => orderCount(scenario) * (scenario.plant.traffic ? WEIGHT_OF_TRAFFIC : 1);
  const orders = seeds.length * entries.reduce((total, entry) => total + weightOf(entry), 0);
  return orders < LEAST_ORDERS_FOR_THREADS ? 1 : DEFAULT_WORKERS;
}

function batchesOf({ entries, seeds }: Design): (Batch & { readonly firstRun: number })[] {
  return entries.flatMap(({ scenario }, entry) => {
    const size = Math.ceil(ORDERS_PER_BATCH / orderCount(scenario));
    return Array.from({ length: Math.ceil(seeds.length / size) }, (_, index) => ({
      entry,
      firstRun: index * size,
      seeds: seeds.slice(index * size, (index + 1) * size),
    }));
  });
}

function poolFor({ entries, settings }: Design, threads: number) {
  // A user's own policy is a function, which cannot be sent; no thread is ever asked for its entry.
  const sendable = entries.map((entry) => ({ ...entry, policy: nameOf(entry.policy) }));
  const briefing = { entries: sendable, settings } satisfies Record<keyof Briefing, unknown>;
  // With a second batch at hand, a thread never waits for the main one.
  return startPool<Batch, MeasuredBatch>(new URL("./worker.js", import.meta.url), briefing, threads, 2);
}

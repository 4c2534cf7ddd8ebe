import { availableParallelism } from "node:os";
import { Piscina } from "piscina";

/** Each thread has a heap of its own, so more than four are for the user to ask for. */
export const DEFAULT_WORKERS = Math.min(availableParallelism(), 4);

/** `briefing` is sent to each thread once. */
export function startPool<Task, Result>(worker: URL, briefing: unknown, threads: number, tasksAtHand = 1) {
  return new Piscina<Task, Result>({
    filename: worker.href,
    workerData: briefing,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: tasksAtHand,
    // The caller's flags, such as --input-type, may be ones that a thread refuses.
    execArgv: [],
  });
}

import { setImmediate, setTimeout } from "node:timers/promises";
import { batteryRecordsOf } from "../estimation/diagnosis/batteries.ts";
import { diagnoseInSteps, tripsDiagnosed } from "../estimation/diagnosis/diagnose.ts";
import type { Finding } from "../estimation/diagnosis/finding.ts";
import type { LivePlant } from "./live-plant.ts";

/** Diagnosis shares a thread with dispatching, so it works in short turns and takes at most a share of the time. */
const LONGEST_TURN_MS = 5;
const MOST_OF_THE_TIME = 0.05;
/** A diagnosis that is quicker than this is always made afresh. */
const NEGLIGIBLE_MS = 50;
/** After this long a caller gets the findings from before. */
const LONGEST_WAIT_MS = 250;
const DAY_MS = 86_400_000;

/** The findings on the latest trips, worked out when they are asked for and a trip has ended since. */
export class LiveDiagnosis {
  readonly #live: LivePlant;
  #findings: readonly Finding[] = [];
  #latestOrder: string | undefined;
  #restUntil = 0;
  #running: Promise<void> | undefined;

  constructor(live: LivePlant) {
    this.#live = live;
  }

  async findings(): Promise<readonly Finding[]> {
    const latestOrder = (await this.#live.store.history.trips({ limit: 1, sort: "newest" })).entries[0]?.order;
    if (!this.#running && latestOrder !== this.#latestOrder && performance.now() >= this.#restUntil) {
      this.#latestOrder = latestOrder;
      this.#running = this.#refresh().finally(() => {
        this.#running = undefined;
      });
      await Promise.race([this.#running, setTimeout(LONGEST_WAIT_MS, undefined, { ref: false })]);
    }
    return this.#findings;
  }

  async #refresh(): Promise<void> {
    const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
    const { model, store, calendar, drives, state } = this.#live;
    const { entries } = await store.history.trips({ limit: tripsDiagnosed(model), sort: "newest" });
    const timeOf = (loadStart: number) => clockTime(calendar.dateOf(loadStart));
    const steps = diagnoseInSteps(model, entries, {
      timeOf,
      drives: drives.latest,
      batteries: batteryRecordsOf(state.robots),
    });
    let step = steps.next();
    for (let turnEnd = start + LONGEST_TURN_MS; !step.done; step = steps.next()) {
      if (performance.now() < turnEnd) continue;
      await setImmediate();
      turnEnd = performance.now() + LONGEST_TURN_MS;
    }
    this.#findings = step.value;
    // A wait for the database, or a machine that stalls, is no work to rest from.
    const { user, system } = process.cpuUsage(cpuBefore);
    const workMs = Math.min(performance.now() - start, (user + system) / 1000);
    this.#restUntil = start + (workMs - NEGLIGIBLE_MS) / MOST_OF_THE_TIME;
  }
}

/** In the server's time zone, and with the day once that is not plain. */
function clockTime(date: Date): string {
  const day = Date.now() - date.getTime() > DAY_MS / 2 ? ({ day: "numeric", month: "short" } as const) : {};
  return date.toLocaleString("en-GB", { ...day, hour: "2-digit", minute: "2-digit" });
}

import type { History } from "../adapters/sqlite/history.ts";
import { diagnose, type Finding, TRIPS_DIAGNOSED } from "../estimation/diagnosis/diagnose.ts";
import type { PlantModel } from "../model/plant-model.ts";

/** Diagnosis shares a thread with dispatching, and may take at most this share of it. */
const MOST_OF_THE_TIME = 0.05;
/** A diagnosis that is quicker than this is always made afresh. */
const NEGLIGIBLE_MS = 20;
const DAY_MS = 86_400_000;

/** The findings on the latest trips, worked out when they are asked for and a trip has ended since. */
export class LiveDiagnosis {
  readonly #model: PlantModel;
  readonly #history: History;
  #findings: readonly Finding[] = [];
  #latestOrder: string | undefined;
  #restUntil = 0;

  constructor(model: PlantModel, history: History) {
    this.#model = model;
    this.#history = history;
  }

  get findings(): readonly Finding[] {
    const start = performance.now();
    const latestOrder = this.#history.trips({ limit: 1, sort: "newest" }).entries[0]?.order;
    if (latestOrder === this.#latestOrder || start < this.#restUntil) return this.#findings;
    const { entries } = this.#history.trips({ limit: TRIPS_DIAGNOSED, sort: "newest" });
    this.#findings = diagnose(this.#model, entries, {
      timeOf: (loadStart) => clockTime(this.#history.dateOf(loadStart)),
    });
    this.#latestOrder = latestOrder;
    this.#restUntil = start + (performance.now() - start - NEGLIGIBLE_MS) / MOST_OF_THE_TIME;
    return this.#findings;
  }
}

/** In the server's time zone, and with the day once that is not plain. */
function clockTime(date: Date): string {
  const day = Date.now() - date.getTime() > DAY_MS / 2 ? ({ day: "numeric", month: "short" } as const) : {};
  return date.toLocaleString("en-GB", { ...day, hour: "2-digit", minute: "2-digit" });
}

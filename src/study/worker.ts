import { workerData } from "piscina";
import type { Settings } from "../dispatch/dispatcher.ts";
import { item } from "../support/item.ts";
import type { Entry } from "./design.ts";
import { type MeasuredBatch, measureBatch } from "./measure.ts";

/** Sent to each thread once, since a scenario may list a million orders. */
export interface Briefing {
  readonly entries: readonly Entry[];
  readonly settings: Settings;
}

export interface Batch {
  readonly entry: number;
  readonly seeds: readonly number[];
}

export default function work({ entry, seeds }: Batch): MeasuredBatch {
  const { entries, settings }: Briefing = workerData;
  return measureBatch(item(entries, entry), settings, seeds);
}

import { mostNotable } from "../../estimation/delay-grid.ts";
import { unloadingPlacesOf } from "../../model/layout/places.ts";
import { pairKey } from "../../model/pair-key.ts";
import type { DelayUpdate, Trace } from "../../study/trace.ts";

export type Part = "robot" | "station";

/**
 * The robots or stations whose delays in F strayed furthest from 0. The peaks of their routes are added up, so that an
 * obstacle that delays every robot outranks a long way for one slow robot.
 */
export function mostDelayed(trace: Trace, part: Part, count: number): string[] {
  const peaks = new Map<string, DelayUpdate>();
  for (const update of trace.delayUpdates) {
    const route = pairKey(update);
    if (Math.abs(update.seconds) >= Math.abs(peaks.get(route)?.seconds ?? 0)) peaks.set(route, update);
  }
  const sums = new Map<string, number>();
  for (const peak of peaks.values()) sums.set(peak[part], (sums.get(peak[part]) ?? 0) + Math.abs(peak.seconds));
  return heaviest(trace, part, count, sums);
}

/** The robots or stations whose factors strayed furthest from 1. */
export function mostChanged(trace: Trace, part: Part, count: number): string[] {
  const peaks = new Map<string, number>();
  for (const { id, factor } of trace.factorUpdates[part])
    peaks.set(id, Math.max(peaks.get(id) ?? 0, Math.abs(Math.log(factor))));
  return heaviest(trace, part, count, peaks);
}

/** Every robot, or every place that unloads. */
export function idsOf({ plant }: Trace["scenario"], part: Part): string[] {
  return (part === "robot" ? plant.robots : unloadingPlacesOf(plant)).map(({ id }) => id);
}

function heaviest({ scenario, findings }: Trace, part: Part, count: number, weights: Map<string, number>) {
  const ids = idsOf(scenario, part);
  const named = findings.map((finding) => finding[part]);
  return mostNotable(ids, count, (id) => weights.get(id) ?? -1, named);
}

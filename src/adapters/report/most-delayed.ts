import { pairKey } from "../../model/trip.ts";
import type { DelayUpdate } from "../../study/trace.ts";

/**
 * The robots or stations whose estimates strayed furthest from 0, in the plant's sequence. The peaks of their routes
 * are added up, so that an obstacle that delays every robot outranks a long way for one slow robot.
 */
export function mostDelayed(
  parts: readonly { readonly id: string }[],
  kind: "robot" | "station",
  updates: readonly DelayUpdate[],
  count: number,
): string[] {
  const peaks = new Map<string, DelayUpdate>();
  for (const update of updates) {
    const route = pairKey(update);
    if (Math.abs(update.seconds) >= Math.abs(peaks.get(route)?.seconds ?? 0)) peaks.set(route, update);
  }
  const sums = new Map<string, number>();
  for (const peak of peaks.values()) sums.set(peak[kind], (sums.get(peak[kind]) ?? 0) + Math.abs(peak.seconds));
  const ids = parts.map(({ id }) => id);
  const sumOf = (id: string) => sums.get(id) ?? -1;
  const chosen = new Set(ids.toSorted((first, second) => sumOf(second) - sumOf(first)).slice(0, count));
  return ids.filter((id) => chosen.has(id));
}

import { pairKey } from "../model/pair-key.ts";
import { LESSONS_KEPT } from "../storage/insights.ts";
import type { LivePlant } from "./live-plant.ts";

interface MeasuredPair {
  readonly robot: string;
  readonly station: string;
  readonly since: number;
}

/** Keeps track of which robot has been timed on which route. In F, an unknown delay and one of 0 look the same. */
export async function watchMeasuredPairs(live: LivePlant): Promise<() => MeasuredPair[]> {
  const pairs = new Map<string, MeasuredPair>();
  const note = ({ robot, station }: Omit<MeasuredPair, "since">, since: number) => {
    const key = pairKey({ robot, station });
    if (!pairs.has(key)) pairs.set(key, { robot, station, since });
  };
  for (const lesson of await live.store.insights.latestLessons(LESSONS_KEPT))
    note(lesson, lesson.delayBefore === 0 ? lesson.at : 0);
  for (const delay of (await live.store.load()).delays) note(delay, 0);
  live.on("recorded", ({ state, changes }) => {
    for (const change of changes) if (change.type === "delay") note(change, state.now);
  });
  return () => [...pairs.values()];
}

import type { WaitingView } from "../../src/server/shift/recent-waits.ts";
import { roundSpan } from "../ui/format.ts";

export const HEAT_STEPS = [1, 2, 3, 4];
const SHORT_STEPS = [1, 2, 5, 10];

/** The seconds from one colour to the next, in round figures. Lanes and stations share it. Undefined without a wait. */
export function heatStepOf({ lanes, stations }: WaitingView): number | undefined {
  const quarter = Math.max(lanes[0]?.seconds ?? 0, stations[0]?.seconds ?? 0) / HEAT_STEPS.length;
  return quarter > 0 ? (SHORT_STEPS.find((step) => step >= quarter) ?? roundSpan(quarter)) : undefined;
}

/** The name of a colour in the style sheet. */
export function heatOf(seconds: number, step: number): string {
  return `hall-heat-${Math.ceil(seconds / step)}`;
}

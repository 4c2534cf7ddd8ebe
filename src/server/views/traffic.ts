import { z } from "zod";
import type { DispatchState } from "../../dispatch/state.ts";
import type { Closure } from "../../dispatch/traffic/state.ts";
import { laneFactorAt } from "../../estimation/lanes.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import type { PlantModel } from "../../model/plant-model.ts";

const betweenView = z.array(z.string()).describe("The two nodes at the ends of the lane");

export const closureView = z.object({
  id: z.string(),
  between: betweenView,
  fault: z.boolean().optional().describe("It is a fault of the simulated plant, and ends with that"),
});

export const slowLaneView = z.object({
  between: betweenView,
  factor: z.number().describe("How many times its nominal time it took, as of the last pass"),
  expected: z.number().describe("The same as it is expected now, which routes are planned with. It fades toward 1."),
  seenAt: z.number(),
});

export type ClosureView = z.output<typeof closureView>;

export function viewOfClosure({ id, between, isFault }: Closure): ClosureView {
  return { id, between: [...between], fault: isFault };
}

export function viewsOfSlowLanes(model: PlantModel, { traffic, now }: DispatchState): z.output<typeof slowLaneView>[] {
  return traffic.lanes.toArray().flatMap(([lane, record]) => {
    const [between, expected] = [
      model.traffic?.floor.lanes.between(lane),
      laneFactorAt(record, now, typicalTripOf(model)),
    ];
    return between && expected > 1
      ? { between: [...between], factor: record.factor, expected, seenAt: record.seenAt }
      : [];
  });
}

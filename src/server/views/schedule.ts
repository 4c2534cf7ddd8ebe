import { z } from "zod";
import type { DispatchState } from "../../dispatch/state.ts";
import { learnedView } from "../../estimation/learned-view.ts";
import { forecastTrip } from "../../estimation/running-trip.ts";
import { isAtEnd } from "../../model/drive.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import { isIndefinite } from "../../traffic/scene.ts";

const route = { order: z.string(), robot: z.string(), from: z.string(), station: z.string() };
const forecast = {
  sent: z.number().describe("When the robot sets off for the load"),
  loadStart: z.number(),
  delivered: z.number().describe("Expected, until it has happened"),
  returned: z.number().describe("When the robot should be home; with no drive home, the same as `delivered`"),
};

export const runningTripView = z.object({
  ...route,
  number: z.number(),
  stage: z
    .enum(["sent", "loading", "loaded", "arrived", "unloaded", "dropped"])
    .describe("The last thing reported. After `dropped` the robot has given the order up, and delivers nothing."),
  since: z.number().describe("When the stage began"),
  due: z.number().describe("When it should end, on the learned times"),
  overdue: z.boolean().describe("A drive has overrun by more than noise explains"),
  recalled: z.boolean(),
  ...forecast,
});

export const plannedTripView = z.object({ ...route, ...forecast });

export const abortedTripView = z.object({
  order: z.string(),
  robot: z.string(),
  sent: z.number(),
  returned: z.number(),
});

export function viewsOfRunningTrips(
  model: PlantModel,
  { robots, estimates, now }: DispatchState,
): z.output<typeof runningTripView>[] {
  // A trip that traffic control sees no end to is shown like any other that is overdue.
  const bounded = robots.map((robot) =>
    isIndefinite({ now }, robot.expected?.parked ?? now) ? { ...robot, expected: undefined } : robot,
  );
  const view = learnedView(model, bounded, estimates.speeds, now);
  return robots.flatMap(({ id, trip, drive }, robot) => {
    if (!trip) return [];
    const { number, order, stage, since, recalled, seenAt } = trip;
    const { stageDue: due, loaded, delivered, returned } = forecastTrip(view, robot, trip);
    const loadTime = item(model.nominal.loadTime, model.loadingStations.indexOf(order.from));
    const isFetching = stage === "sent" && trip.approach !== undefined && drive !== undefined && !isAtEnd(drive);
    const isDriving = (isFetching || stage === "loaded" || stage === "unloaded") && !recalled;
    return {
      order: order.id,
      robot: id,
      from: order.from,
      station: order.station,
      number,
      stage,
      since,
      due,
      overdue: isDriving && now > item(view.overdueAt, robot),
      recalled,
      sent: seenAt.sent ?? since,
      loadStart: seenAt.loading ?? (stage === "sent" ? loaded - loadTime : (seenAt.sent ?? since)),
      delivered,
      returned,
    };
  });
}

/** Loading and unloading may take this much longer than planned before the robot counts as behind. */
const SECONDS_OF_SLACK = 10;

export function robotsBehindTime(model: PlantModel, state: DispatchState): Set<string> {
  const behind = viewsOfRunningTrips(model, state).filter(
    ({ overdue, due }) => overdue || state.now > due + SECONDS_OF_SLACK,
  );
  return new Set(behind.map(({ robot }) => robot));
}

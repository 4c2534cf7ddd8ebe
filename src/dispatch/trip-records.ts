import type { AbortedTrip, MeasuredTrip, RunningTrip } from "../model/trip.ts";

type Timed = Omit<RunningTrip, "stage">;

export function finishedTrip(
  robot: string,
  { order, seenAt, since, disturbed, approach, unloadStart }: Timed,
  returned: number,
): MeasuredTrip {
  return {
    order: order.id,
    robot,
    from: order.from,
    station: order.station,
    at: order.at,
    sent: seenAt.sent,
    loadStart: seenAt.loading ?? seenAt.sent ?? since,
    loaded: seenAt.loaded,
    arrived: seenAt.arrived,
    unloadStart,
    delivered: seenAt.unloaded ?? returned,
    returned,
    disturbed,
    ...(approach?.measured !== undefined && { approach: approach.measured, nominalApproach: approach.nominal }),
    ...(order.due !== undefined && { due: order.due }),
  };
}

export function abortedTrip(robot: string, { order, seenAt, since }: Timed, returned: number): AbortedTrip {
  return { order: order.id, robot, sent: seenAt.sent ?? since, returned };
}

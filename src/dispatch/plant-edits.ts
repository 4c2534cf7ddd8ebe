import type { AcceptedOrder } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { RobotStatus } from "../model/robot.ts";
import type { Roster } from "../model/roster.ts";
import type { RunningTrip } from "../model/trip.ts";
import { quote } from "../support/wording.ts";
import type { Change } from "./messages.ts";
import { orderInHand } from "./state.ts";
import { finishedTrip } from "./trips.ts";

export interface OpenWork {
  readonly now: number;
  readonly queued: readonly AcceptedOrder[];
  readonly robots: readonly RobotStatus[];
}

export interface Settled extends OpenWork {
  readonly changes: readonly Change[];
  /** What became of each order that was affected, in words. */
  readonly notes: readonly string[];
}

/**
 * Settles the open orders whose station or robot has left the plant file. An order that no robot has been sent for
 * moves to another robot if it can. Any other fails with the reason, since sending it again could carry it twice.
 */
export function settlePlantEdits(model: PlantModel, { now, ...work }: OpenWork): Settled {
  const changes: Change[] = [];
  const notes: string[] = [];
  const fail = (order: AcceptedOrder, reason: string, robot?: string) => {
    changes.push({ type: "order", order: { ...order, status: "failed", robot, closedAt: now, reason } });
    notes.push(`Order ${quote(order.id)} has failed: ${reason}`);
  };
  const queued: AcceptedOrder[] = [];
  const keepQueued = (order: AcceptedOrder) => {
    const gone = missingPlace(model, order);
    if (gone) fail(order, gone);
    else queued.push(order);
    return !gone;
  };
  for (const order of work.queued) keepQueued(order);

  const robots = work.robots.map((before) => {
    const { id, booked, trip } = before;
    const robotGone = model.robots.has(id) ? undefined : `Robot ${id} is no longer in the plant file.`;
    let robot = before;
    const isGrounded = orderInHand(before) && trip && missingPlace(model, trip.order);
    const whyUnbooked = robotGone ?? (isGrounded ? `Robot ${id} is out of service.` : undefined);
    if (booked && (whyUnbooked ?? missingPlace(model, booked))) {
      robot = { ...robot, booked: undefined };
      if (keepQueued(booked)) {
        changes.push({
          type: "order",
          order: { ...booked, status: "queued", robot: undefined, closedAt: undefined, reason: undefined },
        });
        notes.push(`Order ${quote(booked.id)} is queued again: ${whyUnbooked}`);
      }
    }
    const gone = trip && (robotGone ?? missingPlace(model, trip.order));
    if (trip && gone) {
      const mayHoldLoad = orderInHand(before) !== undefined;
      robot = { ...robot, trip: robotGone ? undefined : wayHome(model, trip, now) };
      if (mayHoldLoad) {
        if (robot.inService) robot = { ...robot, inService: false, awaitsInspection: true };
        fail(trip.order, `${gone} ${id} may hold the load, and is out of service until it is put back.`, id);
      }
      if (trip.stage === "unloaded")
        changes.push({ type: "trip", trip: finishedTrip(id, { ...trip, disturbed: true }, now) });
    }
    if (robot !== before) changes.push({ type: "robot", robot });
    return robot;
  });
  return { now, queued, robots, changes, notes };
}

/** The robot is still out, and not docked until it says so. For forecasts, any place stands in for one that is gone. */
function wayHome({ stations, loadingStations }: PlantModel, trip: RunningTrip, now: number): RunningTrip {
  const orAny = ({ has, idAt }: Roster, place: string) => (has(place) ? place : idAt(0));
  const { order, stage, seenAt } = trip;
  return {
    ...trip,
    order: { ...order, from: orAny(loadingStations, order.from), station: orAny(stations, order.station) },
    stage: "dropped",
    since: now,
    // A trip that has delivered is recorded up to now.
    seenAt: { ...seenAt, dropped: now, ...(stage === "unloaded" && { sent: now }) },
    recalled: true,
    predicted: undefined,
  };
}

function missingPlace({ stations, loadingStations }: PlantModel, { from, station }: AcceptedOrder): string | undefined {
  if (!stations.has(station)) return `Station ${station} is no longer in the plant file.`;
  return loadingStations.has(from) ? undefined : `Loading station ${from} is no longer in the plant file.`;
}

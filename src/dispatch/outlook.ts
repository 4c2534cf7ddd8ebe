import TinyQueue from "tinyqueue";
import { Forecast } from "../estimation/forecast.ts";
import { learnedView } from "../estimation/learned-view.ts";
import type { AcceptedOrder } from "../model/order.ts";
import { isUsable } from "../model/robot.ts";
import type { TripTimes } from "../model/step.ts";
import { item } from "../support/item.ts";
import { isIndefinite } from "../traffic/scene.ts";
import { expectedBackAt } from "./charging/holding.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { DispatchState, Robot } from "./state.ts";
import { whySetAside } from "./traffic/waits.ts";

/** Further back in the queue, a forecast would be dear and say little. */
export const ORDERS_FORECAST = 1000;

export interface PlannedTrip extends TripTimes {
  readonly order: AcceptedOrder;
  readonly robot: number;
  /** When the robot is sent off. */
  readonly start: number;
}

interface Outlook {
  /** When each order whose trip has begun should be delivered. */
  readonly underWay: ReadonlyMap<string, number>;
  readonly planned: readonly PlannedTrip[];
}

type Observed = Pick<DispatchState, "robots" | "estimates" | "now">;

/**
 * On the learned times: what robots are promised to, then what the policy holds for them, then the queue in turn, and
 * last the bookings and the followers of all these, as their times come.
 */
export function outlookOf(dispatcher: Dispatcher, state: DispatchState, most = ORDERS_FORECAST): Outlook {
  const { queue, deferred, holds } = state;
  const backAt = state.robots.map((robot) => expectedBackAt(dispatcher, state, robot));
  const { forecast, promised } = forecastOf(dispatcher, state, backAt);
  const planned = new Map(promised.map((trip) => [trip.order.id, trip]));
  const plan = (order: AcceptedOrder | undefined, terms: Terms = {}) => {
    if (!order || planned.has(order.id) || whySetAside(dispatcher.model, state, order, state.robots)) return;
    const trip = pencilIn(forecast, order, terms);
    if (trip) planned.set(trip.order.id, trip);
  };
  for (const { order, robot } of holds) plan(queue.get(order), { onlyRobot: robot });
  for (const order of queue.first(most)) plan(order);

  const later = new TinyQueue<{ order: AcceptedOrder; at: number }>([], (first, second) => first.at - second.at);
  const expect = (order: AcceptedOrder, from: number) =>
    later.push({ order, at: Math.max(from, order.notBefore ?? 0) });
  const expectFollowers = (id: string, delivered: number) => {
    for (const follower of deferred.followersOf(id, most)) expect(follower, delivered);
  };
  for (const order of deferred.nextBookings(most)) expect(order, 0);
  for (const [id, delivered] of forecast.deliveries) expectFollowers(id, delivered);
  for (const [id, { delivered }] of planned) expectFollowers(id, delivered);
  for (let [next, left] = [later.pop(), most]; next && left > 0; [next, left] = [later.pop(), left - 1]) {
    const { order, at } = next;
    plan(order, deferred.awaitsPredecessor(order) && at > (order.notBefore ?? 0) ? { at } : {});
    const trip = planned.get(order.id);
    if (trip) expectFollowers(order.id, trip.delivered);
  }
  return { underWay: forecast.deliveries, planned: [...planned.values()] };
}

/** `backAt` is by robot, for those that charge first. Charging that has not begun is not foreseen. */
function forecastOf({ model }: Dispatcher, { robots, estimates, now }: Observed, backAt: (number | undefined)[] = []) {
  const fleet = [...robots.keys()].filter((robot) => isUsable(item(robots, robot)) || backAt[robot] !== undefined);
  const forecast = new Forecast(learnedView(model, robots, estimates.speeds, now), fleet);
  for (const runner of forecast.runners) runner.freeAt = backAt[runner.robot] ?? runner.freeAt;
  const promised = robots.flatMap(({ id, booked }) => (booked && pencilIn(forecast, booked, { onlyRobot: id })) ?? []);
  return { forecast, promised };
}

type Terms = Partial<Pick<AcceptedOrder, "at" | "onlyRobot" | "notBefore">>;

/** On the robot that delivers it first, if any can. */
function pencilIn(forecast: Forecast, order: AcceptedOrder, terms: Terms): PlannedTrip | undefined {
  const errand = forecast.errand({ ...order, ...terms });
  if (errand.rides.length === 0) return undefined;
  const ride = forecast.quickest(errand);
  const { runner } = ride;
  const start = Math.max(runner.freeAt, errand.at, errand.notBefore - ride.fromParking);
  const delivered = forecast.play(errand, ride);
  return { order, robot: runner.robot, start, loadStart: forecast.loadStart, delivered, returned: runner.freeAt };
}

/** When each open order should be delivered. */
export function expectedDeliveries(dispatcher: Dispatcher, state: DispatchState): Map<string, number> {
  const { underWay, planned } = outlookOf(dispatcher, state);
  const deliveries = new Map(underWay);
  for (const { order, delivered } of planned) deliveries.set(order.id, delivered);
  // Behind a blocked lane there is no telling.
  for (const [id, delivered] of dispatcher.model.traffic ? deliveries : [])
    if (isIndefinite(state, delivered)) deliveries.delete(id);
  return deliveries;
}

/** What each usable robot that can carry an order would do with it, were it the next to be given out. */
export function alternativesFor(dispatcher: Dispatcher, observed: Observed, order: AcceptedOrder): PlannedTrip[] {
  const { forecast } = forecastOf(dispatcher, observed);
  const start = forecast.mark();
  return forecast.errand(order).rides.flatMap(({ runner }) => {
    const trip = pencilIn(forecast, order, { onlyRobot: dispatcher.model.robots.idAt(runner.robot) });
    forecast.rewind(start);
    return trip ?? [];
  });
}

/** The robot as it was before it got an order at this very instant; undefined if it did not. */
export function beforeAssignment(robot: Robot, order: string, now: number): Robot | undefined {
  const { booked, trip } = robot;
  if (booked?.id === order) return { ...robot, booked: undefined };
  const hasJustLeft = trip?.order.id === order && trip.stage === "sent" && trip.since === now && !trip.recalled;
  return hasJustLeft ? { ...robot, trip: undefined } : undefined;
}

import { Forecast } from "../estimation/forecast.ts";
import { forecastTrip, nextLookAt, type Viewpoint } from "../estimation/running-trip.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import { claimEnd } from "../model/loading-claim.ts";
import type { Order } from "../model/order.ts";
import { isIdle, isUsable, robotsWhere } from "../model/robot.ts";
import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { departureForBooking, isLoadingStationFree } from "./departure.ts";
import { inTurn, linesOf } from "./lines.ts";
import { type Pairing, type Policy, pairing, WAIT } from "./policy.ts";

const ORDERS_PER_ROBOT_LOOKED_AT = 4;

/**
 * Each order in turn goes to the robot that would deliver it first on nominal times, even one that is still away.
 * Nothing is final until the robot can start, so an overdue robot loses its order to another.
 */
export const earliestFinish: Policy = {
  name: "earliest-finish",
  decide(situation) {
    const { model, robots, now } = situation;
    const isFree = (from: string) => !model.returnsHome || isLoadingStationFree(situation, from);
    if (!robots.some(isIdle) || !model.loadingStations.ids.some(isFree)) return WAIT;

    const viewpoint = { model, timing: model.nominal, robots, now };
    const usable = robotsWhere(robots, isUsable);
    const forecast = new Forecast(viewpoint, usable, { queues: false });
    const loadingFreeAt = loadingEnds(viewpoint);
    /** Of robots that would deliver at the same time, the one that can start first. */
    const pencilIn = (order: Order) => {
      const freeAt = loadingFreeAt.get(order.from) ?? now;
      const errand = forecast.errand({ ...order, notBefore: Math.max(freeAt, order.notBefore ?? 0) });
      const ride = least(
        errand.rides,
        (each) => forecast.atStation(errand, each),
        ({ runner }) => runner.freeAt,
      );
      if (!ride) return undefined;
      const { robot, freeAt: start } = ride.runner;
      // Until it must leave for a booking, a robot is free for other orders.
      if (start <= now && departureForBooking(situation, robot, order) > now) return { robot, start };
      forecast.play(errand, ride);
      // A robot that comes later leaves the loading station to others until then: only its share of the work counts.
      loadingFreeAt.set(order.from, freeAt + errand.loadTime);
      return { robot, start };
    };
    for (const { id, booked } of robots) if (booked) pencilIn({ ...booked, onlyRobot: id });

    const holds: Pairing[] = [];
    let wakeAt = Infinity;
    for (const order of inTurn(situation, linesOf(situation, usable.length * ORDERS_PER_ROBOT_LOOKED_AT).flat())) {
      // An order that cannot load for a whole trip's time must not keep a robot from other work meanwhile.
      const slot = (loadingFreeAt.get(order.from) ?? now) > now + typicalTripOf(model) ? undefined : pencilIn(order);
      if (!slot) continue;
      const { robot, start } = slot;
      const isReady = start <= now && isIdle(item(robots, robot));
      const lookAt = isReady ? departureForBooking(situation, robot, order) : nextLookAt(viewpoint, robot);
      if (lookAt > now) {
        holds.push(pairing(situation, order, robot));
        wakeAt = Math.min(wakeAt, lookAt);
      } else if (isFree(order.from)) return { assignments: [pairing(situation, order, robot)] };
    }
    return { assignments: [], holds, wakeAt };
  },
};

/** By loading station, when the robot that has it will be done. */
function loadingEnds(viewpoint: Viewpoint): Map<string, number> {
  const { model, robots, now } = viewpoint;
  const ends = new Map<string, number>();
  for (const [robot, status] of robots.entries()) {
    if (!status.trip || claimEnd(model, status) <= now) continue;
    const { from } = status.trip.order;
    ends.set(from, Math.max(ends.get(from) ?? now, forecastTrip(viewpoint, robot, status.trip).loaded));
  }
  return ends;
}

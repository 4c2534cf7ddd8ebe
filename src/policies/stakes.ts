import { type Errand, emptySeconds, type Ride } from "../estimation/forecast.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import { isBooking, type Order } from "../model/order.ts";
import type { PolicyCost, Situation } from "./policy.ts";

/** A booking counts as if it had waited this many typical trips more, since a robot was promised to be there. */
const TRIPS_OF_A_PROMISE = 100;
/** An order changes robots only for a gain of this share of a typical trip, since a forecast may be off by as much. */
const TRIPS_TO_CHANGE_ROBOTS = 0.02;

/** An errand, and what its time to delivery costs. */
export interface Stake {
  readonly errand: Errand;
  readonly countsFrom: number;
  readonly weight: number;
  readonly isSquared: boolean;
  /** The robot that is on its way to fetch it, and the seconds by which another must be better. */
  readonly fetcher?: { readonly robot: number; readonly headStart: number } | undefined;
}

/** The seconds that count for or against a ride beside its delivery. Ask before it is played. */
export function handicapOf({ fetcher }: Stake, ride: Ride): number {
  const { robot, allowance } = ride.runner;
  const forCharge = allowance ? allowance.reluctance + allowance.priceOfDriving * emptySeconds(ride) : 0;
  return fetcher?.robot === robot ? forCharge - fetcher.headStart : forCharge;
}

export function costOf({ countsFrom, weight, isSquared }: Stake, delivered: number): number {
  const seconds = delivered - countsFrom;
  return isSquared ? weight * seconds * seconds : weight * seconds;
}

/**
 * Under J2 an urgent order counts as older than it is. Under J1 age makes no difference, so it weighs more. Urgency is
 * what a priority above `lowest`, a near due time or a booking is worth in seconds of waiting.
 */
export function stakeOf(
  { model, queue, fetchers }: Situation,
  cost: PolicyCost,
  order: Order,
  errand: Errand,
  lowest: number,
): Stake {
  const typicalTrip = typicalTripOf(model);
  const promise = isBooking(order) ? TRIPS_OF_A_PROMISE * typicalTrip : 0;
  const urgency = promise + Math.max(0, order.at - queue.turnOf({ ...order, priority: order.priority - lowest }));
  const robot = fetchers?.get(order.id);
  const fetcher = robot === undefined ? undefined : { robot, headStart: TRIPS_TO_CHANGE_ROBOTS * typicalTrip };
  if (cost === "j2") return { errand, countsFrom: order.at - urgency, weight: 1, isSquared: true, fetcher };
  return { errand, countsFrom: order.at, weight: 1 + urgency / typicalTrip, isSquared: false, fetcher };
}

export function lowestPriority(orders: readonly Order[]): number {
  return orders.reduce((lowest, { priority }) => Math.min(lowest, priority), Infinity);
}

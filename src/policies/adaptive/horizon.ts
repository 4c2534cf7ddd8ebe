import { sampleFutures } from "../../estimation/demand.ts";
import type { Forecast } from "../../estimation/forecast.ts";
import type { LearnedView } from "../../estimation/learned-view.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import type { AcceptedOrder, Order } from "../../model/order.ts";
import { item } from "../../support/item.ts";
import { seededRandom } from "../../support/random.ts";
import { inTurn, linesOf } from "../lines.ts";
import type { PolicyCost, Situation } from "../policy.ts";
import { lowestPriority, type Stake, stakeOf } from "../stakes.ts";

/** For each loading station of the plant, this many later orders may pass one that waits. Under J1, any number. */
export const MOST_OVERTAKERS = 12;
/** Enough to keep every robot in work, so that none is left idle for want of a planned order. */
const PLANNED = { least: 12, perRobot: 2, perLine: 2 };
/** Guesses get worse with distance, so a future order's weight falls to 1/e in this many typical trips. */
const TRIPS_TRUSTED = 0.6;
const FUTURES = { most: 24, tripsAhead: 1, mostOrders: 40 };
/** How many rides one look at all the futures may cost, which leaves a large fleet fewer of them. */
const RIDES_IN_FUTURES = 4000;
/** Rides looked at in one decision. One that can be undone is made more often, and gains little from a long search. */
const STEPS = { final: 100_000, revisable: 5000 };
/** In a larger fleet, so short a search finds nothing that the matching has not. */
const MOST_ROBOTS_TO_SEARCH_ANEW = 10;

export interface Planned extends Stake {
  readonly order: Order;
}

/** What a plan is judged on. */
export interface Horizon {
  /** The orders that may go now, in any sequence. */
  readonly candidates: readonly Planned[];
  /** A plan takes about this many of them at most. */
  readonly most: number;
  /** Orders that may come. None while more wait than are planned, since those go first. */
  readonly futures: readonly (readonly Stake[])[];
  /** Counting steps and not time makes a run repeat exactly. */
  readonly mostSteps: number;
}

export function horizonOf(
  situation: Situation,
  cost: PolicyCost,
  forecast: Forecast,
  { overdueAt }: LearnedView,
): Horizon {
  const enough = Math.max(PLANNED.least, PLANNED.perRobot * forecast.runners.length);
  const orders = freeToGo(situation, cost, enough);
  const lowest = lowestPriority(orders);
  const candidates = orders.map((order) => {
    const errand = forecast.errand(order);
    // An overdue robot may never come back, so no order waits for it.
    const rides = errand.rides.filter(({ runner }) => situation.now < item(overdueAt, runner.robot));
    return { order, ...stakeOf(situation, cost, order, { ...errand, rides }, lowest) };
  });
  const stepsAnew = forecast.runners.length <= MOST_ROBOTS_TO_SEARCH_ANEW ? STEPS.revisable : 0;
  const mostSteps = situation.fetchers ? stepsAnew : STEPS.final;
  // Traffic control spreads the idle robots for the orders to come, and lets the policy change its mind when they do.
  const looksAhead = situation.queue.size <= enough && !situation.fetchers;
  const futures = looksAhead ? futuresOf(situation, cost, forecast, item(orders, 0).number) : [];
  return {
    candidates: candidates.filter(hasRide),
    most: 2 * enough,
    futures,
    mostSteps,
  };
}

function hasRide({ errand }: Stake): boolean {
  return errand.rides.length > 0;
}

/** An order is free to go unless it would pass one of higher priority, or one placed too many orders before it. */
function freeToGo(situation: Situation, cost: PolicyCost, enough: number): AcceptedOrder[] {
  const lines = linesOf(situation, enough);
  const reach = cost === "j1" ? Infinity : MOST_OVERTAKERS * situation.model.loadingStations.ids.length;
  const depth = cost === "j1" ? enough : Math.max(PLANNED.perLine, Math.ceil(enough / lines.length));
  const mayPass = (order: AcceptedOrder) => (ahead: AcceptedOrder) =>
    ahead.priority <= order.priority && order.number - ahead.number <= reach;
  const free = lines.flatMap((line) =>
    line.slice(0, depth).filter((order, position) => line.slice(0, position).every(mayPass(order))),
  );
  return inTurn(situation, free);
}

function futuresOf(
  { model, estimates, now }: Situation,
  cost: PolicyCost,
  forecast: Forecast,
  seed: number,
): Stake[][] {
  const [typicalTrip, fleetSize] = [typicalTripOf(model), forecast.runners.length];
  const mostOrders = Math.min(FUTURES.mostOrders, PLANNED.perRobot * (fleetSize + 1));
  const count = Math.min(FUTURES.most, Math.ceil(RIDES_IN_FUTURES / (mostOrders * fleetSize)));
  const until = now + FUTURES.tripsAhead * typicalTrip;
  const futures = sampleFutures(estimates.demand, { now, until, mostOrders, count }, seededRandom(seed));
  return futures.map((future) =>
    future
      .map(({ at, from, station, load }) => ({
        errand: forecast.errand({
          at,
          from: model.loadingStations.idAt(from),
          station: model.stations.idAt(station),
          load,
        }),
        countsFrom: at,
        weight: Math.exp((now - at) / (TRIPS_TRUSTED * typicalTrip)) / futures.length,
        isSquared: cost === "j2",
      }))
      .filter(hasRide),
  );
}

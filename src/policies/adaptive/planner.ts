import type { Forecast, Ride } from "../../estimation/forecast.ts";
import { item } from "../../support/item.ts";
import { cheapestMatching, type Match } from "../cheapest-matching.ts";
import { costOf, handicapOf } from "../stakes.ts";
import type { Horizon, Planned } from "./horizon.ts";

/** Orders with their robots, in the sequence in which they get their turns at stations. */
export type Plan = readonly Match<Planned>[];

const MOST_ROBOTS_TRIED = 8;
/** A plan must be better by more than rounding to replace another. */
const LEAST_GAIN = 1e-9;

/** Local search: from a plan of matchings, takes every small change that lowers the expected cost until none does. */
export function bestPlan(forecast: Forecast, horizon: Horizon, typicalTrip: number): Plan {
  const start = forecast.mark();
  const leastFutureCost = futureCost(forecast, horizon);
  let plan = matchedPlan(forecast, horizon, typicalTrip);
  if (horizon.mostSteps === 0) return plan;
  let cost = Infinity;
  const adopts = (other: Plan): boolean => {
    let total = 0;
    for (const { stake, ride } of other)
      total += costOf(stake, handicapOf(stake, ride) + forecast.play(stake.errand, ride));
    // More work ahead of them hardly ever helps later orders, so most plans fall without playing those.
    total += total + leastFutureCost < cost ? futureCost(forecast, horizon) : Infinity;
    forecast.rewind(start);
    if (total === Infinity || total >= cost - LEAST_GAIN * Math.abs(total)) return false;
    [plan, cost] = [other, total];
    return true;
  };

  adopts(plan);
  for (let position = 0, unchanged = 0; unchanged < plan.length; position = (position + 1) % plan.length) {
    unchanged++;
    for (const other of neighbours(plan, position, ridesToTry(forecast, item(plan, position).stake))) {
      if (forecast.steps > horizon.mostSteps) return plan;
      if (adopts(other)) unchanged = 0;
    }
  }
  return plan;
}

/** One matching after another, each on the robots as the one before has left them. */
function matchedPlan(forecast: Forecast, { candidates, most }: Horizon, typicalTrip: number): Plan {
  const start = forecast.mark();
  const [plan, left]: [Match<Planned>[], Set<Planned>] = [[], new Set(candidates)];
  while (left.size > 0 && plan.length < most) {
    for (const match of cheapestMatching(forecast, [...left], typicalTrip)) {
      forecast.play(match.stake.errand, match.ride);
      left.delete(match.stake);
      plan.push(match);
    }
  }
  forecast.rewind(start);
  return plan;
}

/** Each future order goes to the robot that brings it to its station first. */
function futureCost(forecast: Forecast, { futures }: Horizon): number {
  const present = forecast.mark();
  let cost = 0;
  for (const future of futures) {
    for (const stake of future) cost += costOf(stake, forecast.play(stake.errand, forecast.quickest(stake.errand)));
    forecast.rewind(present);
  }
  return cost;
}

/** Those of the robots that can be at the pick first. */
function ridesToTry(forecast: Forecast, { errand }: Planned): readonly Ride[] {
  if (errand.rides.length <= MOST_ROBOTS_TRIED) return errand.rides;
  const byArrival = (first: Ride, second: Ride) =>
    forecast.atPick(errand, first) - forecast.atPick(errand, second) || first.outward - second.outward;
  return errand.rides.toSorted(byArrival).slice(0, MOST_ROBOTS_TRIED);
}

/** The plans in which one entry has another robot or another place, or has changed orders with a later entry. */
function* neighbours(plan: Plan, position: number, rides: readonly Ride[]): Generator<Plan> {
  const entry = item(plan, position);
  const rest = plan.toSpliced(position, 1);
  for (const ride of rides) {
    const moved = { stake: entry.stake, ride };
    if (ride !== entry.ride) yield plan.with(position, moved);
    for (let place = 0; place <= rest.length; place++) {
      // Only the sequence on each robot matters much, so try the ends, and before each of that robot's own orders.
      const matters = place === 0 || place === rest.length || item(rest, place).ride.runner === ride.runner;
      if (matters && place !== position) yield rest.toSpliced(place, 0, moved);
    }
  }
  for (let later = position + 1; later < plan.length; later++) {
    const [here, there] = [onRunnerOf(entry, item(plan, later)), onRunnerOf(item(plan, later), entry)];
    if (here && there) yield plan.with(position, here).with(later, there);
  }
}

/** The second entry's order on the first entry's robot, if that can carry it. */
function onRunnerOf({ ride: { runner } }: Match<Planned>, { stake }: Match<Planned>): Match<Planned> | undefined {
  const ride = stake.errand.rides.find((each) => each.runner === runner);
  return ride && { stake, ride };
}

import type { Forecast, Ride } from "../../estimation/forecast.ts";
import { item } from "../../support/item.ts";
import { cheapestMatching, type Match } from "../cheapest-matching.ts";
import { costOf, type Stake } from "../stakes.ts";
import type { Horizon, Planned } from "./horizon.ts";

/** Orders with their robots, in the sequence in which they get their turns at stations. */
export type Plan = readonly Match<Planned>[];

/** Rides looked at in one decision. Counting them and not time makes a run repeat exactly. */
const BUDGET = 400_000;
const MOST_CANDIDATES = 8;
/** A plan must be better by more than rounding to replace another. */
const LEAST_GAIN = 1e-9;

/** Local search: from the better of two first plans, takes every small change that lowers the expected cost. */
export function bestPlan(forecast: Forecast, horizon: Horizon, typicalTrip: number): Plan {
  const start = forecast.mark();
  const candidates = new Map(horizon.planned.map((stake) => [stake, candidatesFor(forecast, stake)]));
  const leastLaterCost = laterCost(forecast, horizon);
  let plan: Plan = [];
  let cost = Infinity;
  const adopts = (other: Plan): boolean => {
    let total = 0;
    for (const { stake, ride } of other) total += costOf(stake, forecast.play(stake.errand, ride));
    // More work ahead of them hardly ever helps later orders, so most plans fall without playing those.
    if (total + leastLaterCost < cost) total += laterCost(forecast, horizon);
    else total = Infinity;
    forecast.rewind(start);
    if (total >= cost - LEAST_GAIN * Math.abs(total)) return false;
    [plan, cost] = [other, total];
    return true;
  };

  adopts(greedyPlan(forecast, horizon.planned));
  adopts(matchedPlan(forecast, horizon.planned, typicalTrip));
  for (let position = 0, unchanged = 0; unchanged < plan.length; position = (position + 1) % plan.length) {
    unchanged++;
    for (const other of neighbours(plan, position, candidates.get(item(plan, position).stake) ?? [])) {
      if (forecast.steps > BUDGET) return plan;
      if (adopts(other)) unchanged = 0;
    }
  }
  return plan;
}

/** Each order in turn on the robot that brings it to its station first. */
function greedyPlan(forecast: Forecast, stakes: readonly Planned[]): Plan {
  const start = forecast.mark();
  const plan = stakes.map((stake) => {
    const ride = forecast.quickest(stake.errand);
    forecast.play(stake.errand, ride);
    return { stake, ride };
  });
  forecast.rewind(start);
  return plan;
}

/** One matching after another, until every order has a robot. A large fleet could not reach this by small changes. */
function matchedPlan(forecast: Forecast, stakes: readonly Planned[], typicalTrip: number): Plan {
  const start = forecast.mark();
  const [plan, left]: [Match<Planned>[], Set<Planned>] = [[], new Set(stakes)];
  while (left.size > 0) {
    for (const match of cheapestMatching(forecast, [...left], typicalTrip)) {
      forecast.play(match.stake.errand, match.ride);
      left.delete(match.stake);
      plan.push(match);
    }
  }
  forecast.rewind(start);
  return plan;
}

function laterCost(forecast: Forecast, { following, futures }: Horizon): number {
  const start = forecast.mark();
  let cost = playGreedily(forecast, following);
  const present = forecast.mark();
  for (const future of futures) {
    cost += playGreedily(forecast, future);
    forecast.rewind(present);
  }
  forecast.rewind(start);
  return cost;
}

function playGreedily(forecast: Forecast, stakes: readonly Stake[]): number {
  let cost = 0;
  for (const stake of stakes) cost += costOf(stake, forecast.play(stake.errand, forecast.quickest(stake.errand)));
  return cost;
}

/** The rides worth trying for an order: the quickest, and those that can load first. Equal ones count once. */
function candidatesFor(forecast: Forecast, { errand }: Planned): readonly Ride[] {
  if (errand.rides.length <= MOST_CANDIDATES) return errand.rides;
  const timed = errand.rides.map((ride) => ({
    ride,
    atPick: forecast.atPick(errand, ride),
    atStation: forecast.atStation(errand, ride),
  }));
  const firstBy = (key: "atPick" | "atStation") =>
    timed
      .toSorted((first, second) => first[key] - second[key] || first.atStation - second.atStation)
      .filter(({ atStation }, rank, sorted) => atStation !== sorted[rank - 1]?.atStation)
      .slice(0, MOST_CANDIDATES / 2);
  return [...new Set([...firstBy("atStation"), ...firstBy("atPick")])].map(({ ride }) => ride);
}

/** The plans that differ in where one entry stands or who carries it, or by an exchange with a later entry. */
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
    const other = item(plan, later);
    const [own, theirs] = [onRunnerOf(other, entry), onRunnerOf(entry, other)];
    if (!own || !theirs) continue;
    yield plan.with(position, theirs).with(later, own);
    if (other.ride.runner !== entry.ride.runner) yield plan.with(position, own).with(later, theirs);
  }
}

/** An entry's order on another entry's robot, if that can carry it. */
function onRunnerOf({ ride: { runner } }: Match<Planned>, { stake }: Match<Planned>): Match<Planned> | undefined {
  const ride = stake.errand.rides.find((each) => each.runner === runner);
  return ride && { stake, ride };
}

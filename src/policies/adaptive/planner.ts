import { item } from "../../support/item.ts";
import type { Horizon, Planned } from "./horizon.ts";
import type { Rehearsal } from "./rehearsal.ts";

/** A planned order on a runner, by the runner's place in the rehearsal. */
export interface Entry {
  readonly planned: Planned;
  readonly runner: number;
}

export type Plan = readonly Entry[];

/** Rides looked at in one decision. Counting them and not time makes a run repeat exactly. */
const BUDGET = 400_000;
const MOST_CANDIDATES = 8;
/** A plan must be better by more than rounding to replace another. */
const LEAST_GAIN = 1e-9;

/** Starts from the greedy plan, and takes every small change that lowers the expected cost until none does. */
export function bestPlan(rehearsal: Rehearsal, horizon: Horizon): Plan {
  const start = rehearsal.mark();
  const candidates = new Map(horizon.planned.map((planned) => [planned, candidatesFor(planned)]));
  const leastLaterCost = laterCost(rehearsal, horizon);
  let plan: Plan = horizon.planned.map((planned) => {
    const ride = rehearsal.quickest(planned.job);
    rehearsal.play(planned.job, ride);
    return { planned, runner: planned.job.rides.indexOf(ride) };
  });
  rehearsal.rewind(start);

  let cost = Infinity;
  const adopts = (other: Plan): boolean => {
    let total = 0;
    for (const { planned, runner } of other) total += rehearsal.play(planned.job, item(planned.job.rides, runner));
    // More work ahead of them hardly ever helps later orders, so most plans fall without playing those.
    if (total + leastLaterCost < cost) total += laterCost(rehearsal, horizon);
    else total = Infinity;
    rehearsal.rewind(start);
    if (total >= cost - LEAST_GAIN * Math.abs(total)) return false;
    [plan, cost] = [other, total];
    return true;
  };

  adopts(plan);
  for (let position = 0, unchanged = 0; unchanged < plan.length; position = (position + 1) % plan.length) {
    unchanged++;
    for (const other of neighbours(plan, position, candidates.get(item(plan, position).planned) ?? [])) {
      if (rehearsal.steps > BUDGET) return plan;
      if (adopts(other)) unchanged = 0;
    }
  }
  return plan;
}

function laterCost(rehearsal: Rehearsal, { following, futures, prices }: Horizon): number {
  const start = rehearsal.mark();
  let cost = rehearsal.playGreedily(following);
  for (const [runner, price] of prices.entries()) cost += price * item(rehearsal.runners, runner).freeAt;
  const present = rehearsal.mark();
  for (const future of futures) {
    cost += rehearsal.playGreedily(future);
    rehearsal.rewind(present);
  }
  rehearsal.rewind(start);
  return cost;
}

/** The runners worth trying for an order: the quickest, and those that are free first. Equal ones count once. */
function candidatesFor({ job: { rides } }: Planned): number[] {
  const runners = [...rides.keys()];
  if (runners.length <= MOST_CANDIDATES) return runners;
  const startOf = (runner: number) => item(rides, runner).runner.freeAt + item(rides, runner).approach;
  const arrivalOf = (runner: number) => startOf(runner) + item(rides, runner).outward;
  const firstBy = (key: (runner: number) => number) =>
    runners
      .toSorted((first, second) => key(first) - key(second) || arrivalOf(first) - arrivalOf(second))
      .filter((runner, rank, sorted) => rank === 0 || arrivalOf(runner) !== arrivalOf(item(sorted, rank - 1)))
      .slice(0, MOST_CANDIDATES / 2);
  return [...new Set([...firstBy(arrivalOf), ...firstBy(startOf)])];
}

/** The plans that differ in where one entry stands or who carries it, or by an exchange with a later entry. */
function* neighbours(plan: Plan, position: number, runners: readonly number[]): Generator<Plan> {
  const entry = item(plan, position);
  const rest = plan.toSpliced(position, 1);
  for (const runner of runners) {
    const moved = { planned: entry.planned, runner };
    if (runner !== entry.runner) yield plan.with(position, moved);
    for (let place = 0; place <= rest.length; place++) {
      // Only the sequence on each robot matters much, so try the ends, and before each of that robot's own orders.
      const matters = place === 0 || place === rest.length || item(rest, place).runner === runner;
      if (matters && place !== position) yield rest.toSpliced(place, 0, moved);
    }
  }
  for (let later = position + 1; later < plan.length; later++) {
    const other = item(plan, later);
    yield plan.with(position, { ...entry, planned: other.planned }).with(later, { ...other, planned: entry.planned });
    if (other.runner !== entry.runner) {
      yield plan.with(position, { ...entry, runner: other.runner }).with(later, { ...other, runner: entry.runner });
    }
  }
}

import { sampleFutures } from "../../estimation/demand.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import { type Order, taskOf } from "../../model/order.ts";
import { item } from "../../support/item.ts";
import { seededRandom } from "../../support/random.ts";
import type { Situation } from "../policy.ts";
import type { Job, Rehearsal } from "./rehearsal.ts";

/** For each loading station of the plant, this many later orders may pass one that waits. */
export const MOST_OVERTAKERS = 12;
const MOST_PLANNED = 12;
const MOST_FOLLOWING = 40;
const TRIPS_AHEAD = 3;
/** Guesses get worse with distance, so a future order's weight falls to 1/e in this many typical trips. */
const TRIPS_TRUSTED = 2;
const MOST_FUTURES = 24;
/** How many rides one look at all the futures may cost, which leaves a large fleet fewer of them. */
const RIDES_IN_FUTURES = 4000;
const FOLLOWING_PER_ROBOT = 2;

export interface Planned {
  readonly order: Order;
  readonly job: Job;
}

/** What a plan is judged on, from the nearest to the farthest. */
export interface Horizon {
  /** The orders that may go now, in any sequence. */
  readonly planned: readonly Planned[];
  /** Waiting orders after those. */
  readonly following: readonly Job[];
  /** Orders that may come. */
  readonly futures: readonly (readonly Job[])[];
  /** For each runner, what each second of its time costs the orders that wait beyond all these. */
  readonly prices: readonly number[];
}

/** Only the first `punctual` runners may be waited for. The others count for later orders, when they may be back. */
export function horizonOf(situation: Situation, rehearsal: Rehearsal, punctual: number): Horizon {
  const { model, queue, estimates, now } = situation;
  const fleetSize = rehearsal.runners.length;
  const mostFollowing = Math.min(MOST_FOLLOWING, FOLLOWING_PER_ROBOT * fleetSize + 2);
  const { free, others } = splitQueue(situation, mostFollowing);
  const lowest = [...free, ...others].reduce((least, { priority }) => Math.min(least, priority), Infinity);
  const jobOf = (order: Order) => {
    const turn = queue.turnOf({ ...order, priority: order.priority - lowest });
    return rehearsal.job(taskOf(model, order), { countsFrom: Math.min(order.at, turn) });
  };

  const mostOrders = mostFollowing - others.length;
  const count = Math.min(MOST_FUTURES, Math.ceil(RIDES_IN_FUTURES / (mostOrders * fleetSize)));
  const request = { now, until: now + TRIPS_AHEAD * typicalTripOf(model), mostOrders, count };
  const futures = mostOrders > 0 ? sampleFutures(estimates.demand, request, seededRandom(item(free, 0).number)) : [];
  const weightOf = (at: number) => Math.exp((now - at) / (TRIPS_TRUSTED * typicalTripOf(model))) / futures.length;
  const planned = free.map((order) => {
    const job = jobOf(order);
    return { order, job: { ...job, rides: job.rides.slice(0, punctual) } };
  });
  const following = others.map(jobOf);
  const known = [...planned.map(({ job }) => job), ...following];
  return {
    planned,
    following,
    futures: futures.map((future) => future.map((task) => rehearsal.job(task, { weight: weightOf(task.at) }))),
    prices: pricesOfTime(known, queue.size - known.length, now - item([...free, ...others], known.length - 1).at),
  };
}

/** An order is free to go unless it would pass one of higher priority, or one placed too many orders before it. */
function splitQueue({ model, queue }: Situation, mostOthers: number) {
  const lines = model.loadingStations.ids.map((from) => queue.first(MOST_PLANNED, from));
  const reach = MOST_OVERTAKERS * lines.length;
  const depth = Math.max(2, Math.ceil(MOST_PLANNED / lines.filter((line) => line.length > 0).length));
  const free = lines.flatMap((line) =>
    line
      .slice(0, depth)
      .filter((order, position) =>
        line
          .slice(0, position)
          .every((ahead) => ahead.priority <= order.priority && order.number - ahead.number <= reach),
      ),
  );
  free.sort((first, second) => queue.turnOf(first) - queue.turnOf(second));
  const others = queue.first(free.length + mostOthers).filter((order) => !free.includes(order));
  return { free, others: others.slice(0, mostOthers) };
}

/** A second of a robot's time delays the far end of the queue by that robot's share of the fleet's throughput. */
function pricesOfTime(known: readonly Job[], ordersBeyond: number, ageOfLast: number): number[] {
  const rates = item(known, 0).rides.map((_, runner) => {
    let seconds = 1;
    for (const { rides, unloadTime } of known) {
      const { approach, outward, back } = item(rides, runner);
      seconds += approach + outward + unloadTime + back;
    }
    return known.length / seconds;
  });
  const throughput = rates.reduce((sum, rate) => sum + rate, 0);
  const meanWait = ageOfLast / 2 + (known.length + ordersBeyond / 2) / throughput;
  return rates.map((rate) => (2 * meanWait * ordersBeyond * rate) / throughput);
}

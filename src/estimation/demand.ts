import { type Order, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Task } from "../model/step.ts";
import { item } from "../support/item.ts";
import type { Random } from "../support/random.ts";

export const ORDERS_REMEMBERED = 64;

/** The latest orders, oldest first. */
export type Demand = readonly Task[];

export function pastOrder(model: PlantModel, order: Order): Task {
  return { ...taskOf(model, order), ...(order.load !== undefined && { load: order.load }) };
}

export function withOrder(demand: Demand, task: Task): Demand {
  return [...demand.slice(1 - ORDERS_REMEMBERED), task];
}

/**
 * By loading station, the chance that the next order starts there. The latest orders count only as far as they differ
 * from an even spread by more than chance would (the estimator of James and Stein).
 */
export function chancesOfPicks(demand: Demand, places: number): number[] {
  const counts = new Array<number>(places).fill(0);
  for (const { from } of demand) counts[from] = item(counts, from) + 1;
  const even = demand.length / places;
  const chiSquared = counts.reduce((sum, count) => sum + (count - even) ** 2 / even, 0);
  const trust = chiSquared > places - 1 ? 1 - (places - 1) / chiSquared : 0;
  return counts.map((count) => (1 - trust) / places + (trust > 0 ? (trust * count) / demand.length : 0));
}

export interface FutureRequest {
  readonly now: number;
  readonly until: number;
  readonly mostOrders: number;
  readonly count: number;
}

/**
 * Likely futures, with no model of demand. Each replays a stretch of past orders. If the last order came 40 s ago, the
 * stretch starts at a past gap of more than 40 s. So a steady beat, bursts and pure chance all carry on as they were.
 */
export function sampleFutures(
  demand: Demand,
  { now, until, mostOrders, count }: FutureRequest,
  random: Random,
): Task[][] {
  const gaps = demand.slice(1).map(({ at }, index) => at - item(demand, index).at);
  const last = demand.at(-1);
  if (!last) return [];
  const longEnough = [...gaps.keys()].filter((index) => last.at + item(gaps, index) > now);
  if (longEnough.length === 0) return [];
  const offset = random.uniform();
  return Array.from({ length: count }, (_, sample) => {
    const start = item(longEnough, Math.floor(((sample + offset) / count) * longEnough.length));
    const future: Task[] = [];
    for (let gap = start, at = last.at + item(gaps, gap); at <= until && future.length < mostOrders; ) {
      future.push({ ...item(demand, random.index(demand.length)), at });
      // The past ends in the present pause, so from there it is taken up anew.
      gap = gap + 1 < gaps.length ? gap + 1 : item(longEnough, random.index(longEnough.length));
      at += item(gaps, gap);
    }
    return future;
  });
}

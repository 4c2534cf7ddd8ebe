import { z } from "zod";
import { idSchema, positiveSchema } from "../model/fields.ts";
import { completeOrder, type ListedOrder, orderRequestSchema } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../support/input-error.ts";
import type { Random } from "../support/random.ts";

export const HOUR = 3600;
const MOST_ORDERS = 2_000_000;
const MOST_FLOWS = 100_000;
const HOURS_IN_A_WEEK = 168;
const LONGEST_DURATION = 366 * 24 * HOUR;

const rateSchema = z.number().min(0);

const flowSchema = orderRequestSchema.pick({ from: true, station: true, priority: true }).extend({
  /** A list gives one rate for each hour, and begins again when it runs out. */
  perHour: z.union([rateSchema, z.array(rateSchema).min(1).max(HOURS_IN_A_WEEK)]),
  load: idSchema.optional(),
  /** An order is due this many seconds after it is placed. */
  dueIn: positiveSchema.optional(),
});

/** A from-to table. Each row is a Poisson stream of orders. */
export const flowsSchema = z.strictObject({
  generate: z.literal("flows"),
  duration: z.number().positive().max(LONGEST_DURATION),
  flows: z.array(flowSchema).min(1).max(MOST_FLOWS),
});

export type Flow = z.output<typeof flowSchema>;
export type Flows = z.output<typeof flowsSchema>;

/** Throws an InputError, with a path from `generate`'s level down. */
export function checkFlows(model: PlantModel, demand: Flows): void {
  for (const [index, { from, station, load }] of demand.flows.entries())
    completeOrder(model, { id: "flow", at: 0, from, station, load }, ["flows", index]);
  const expected = expectedOrders(demand);
  if (expected === 0) throw new InputError("place no orders, since every rate is 0", ["flows"]);
  if (expected > MOST_ORDERS) {
    const [given, most] = [expected, MOST_ORDERS].map((count) => Math.round(count).toLocaleString("en"));
    throw new InputError(`would place about ${given} orders, and a run takes at most ${most}`, ["flows"]);
  }
}

export function expectedOrders({ flows, duration }: Flows): number {
  let count = 0;
  for (const { perHour } of flows) {
    const rates = [perHour].flat();
    const cycles = Math.floor(duration / (HOUR * rates.length));
    const hoursLeft = duration / HOUR - cycles * rates.length;
    for (const [hour, rate] of rates.entries()) count += rate * (cycles + Math.min(1, Math.max(0, hoursLeft - hour)));
  }
  return count;
}

/** In the sequence of their times. */
export function ordersOfFlows({ flows, duration }: Flows, random: Random): ListedOrder[] {
  const orders = flows.flatMap(({ perHour, dueIn, ...request }) =>
    arrivalTimes([perHour].flat(), duration, random).map((at) => ({
      ...request,
      at,
      ...(dueIn !== undefined && { due: at + dueIn }),
    })),
  );
  return orders.sort((first, second) => first.at - second.at);
}

/** Gaps are drawn in expected orders, and each hour uses up as many of those as its rate. */
function arrivalTimes(rates: readonly number[], duration: number, random: Random): number[] {
  const times: number[] = [];
  let gap = random.exponential();
  for (let hour = 0; hour * HOUR < duration; hour++) {
    const rate = rates[hour % rates.length] ?? 0;
    for (; gap < rate; gap += random.exponential()) times.push((hour + gap / rate) * HOUR);
    gap -= rate;
  }
  return times.filter((time) => time < duration);
}

import { z } from "zod";
import { canCarry } from "../model/capability.ts";
import { positiveSchema, secondsSchema } from "../model/fields.ts";
import type { ListedOrder } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../support/input-error.ts";
import type { Random } from "../support/random.ts";
import { flowsSchema, ordersOfFlows } from "./flows.ts";

const MOST_DRAWS = 100_000;
const countSchema = z.int().min(1).max(2_000_000);

export const orderGeneratorSchema = z.discriminatedUnion("generate", [
  z.strictObject({
    generate: z.literal("periodic"),
    count: countSchema,
    interval: secondsSchema,
    jitter: secondsSchema.default(0),
    size: countSchema.default(1),
  }),
  z.strictObject({ generate: z.literal("poisson"), count: countSchema, interval: positiveSchema }),
  flowsSchema,
]);

export type OrderGenerator = z.output<typeof orderGeneratorSchema>;

/** Orders in the sequence of their times. Except in flows, stations and loading stations are drawn uniformly. */
export function generateOrders(model: PlantModel, generator: OrderGenerator, random: Random): ListedOrder[] {
  if (generator.generate === "flows") return ordersOfFlows(generator, random);
  let previous = 0;
  const timeOf = (index: number) =>
    generator.generate === "poisson"
      ? previous + generator.interval * random.exponential()
      : Math.max(0, Math.floor(index / generator.size) * generator.interval + generator.jitter * random.normal());
  const orders = Array.from({ length: generator.count }, (_, index) => {
    previous = timeOf(index);
    return { at: previous, ...drawPlaces(model, random) };
  });
  return orders.sort((first, second) => first.at - second.at);
}

/** Draws again until some robot can make the trip. */
export function drawPlaces(model: PlantModel, random: Random): { station: string; from: string } {
  const { stations, loadingStations } = model;
  for (let draws = 0; draws < MOST_DRAWS; draws++) {
    const station = stations.idAt(random.index(stations.ids.length));
    const from = loadingStations.idAt(random.index(loadingStations.ids.length));
    if (from !== station && model.robots.ids.some((_, robot) => canCarry(model, robot, { from, station })))
      return { station, from };
  }
  throw new InputError("cannot be generated, since no robot can go from one place to another", ["orders"]);
}

import { z } from "zod";
import { completeOrders, listedOrderSchema, type Order } from "../model/order.ts";
import { plantSchema } from "../model/plant.ts";
import { completePlant } from "../model/plant-checks.ts";
import { modelOf, type PlantModel } from "../model/plant-model.ts";
import { InputError, placedAt } from "../support/input-error.ts";
import { seededRandom } from "../support/random.ts";
import { validate } from "../support/validate.ts";
import { checkFault, faultSchema } from "./fault.ts";
import { checkFlows } from "./flows.ts";
import { generateOrders, orderGeneratorSchema } from "./order-generator.ts";

export const scenarioSchema = z.strictObject({
  plant: plantSchema,
  orders: z.union([z.array(listedOrderSchema), orderGeneratorSchema]),
  faults: z.array(faultSchema).default([]),
  stationOrder: z.enum(["arrival", "dispatch"]).default("arrival"),
  foresight: z.boolean().default(false),
  travelNoise: z.number().min(0).max(10).default(0),
});

/** A scenario as a file holds it, with the plant and the orders in place of their paths. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
/** A scenario that has been checked. It is plain data, and is itself a valid ScenarioInput. */
export type Scenario = z.output<typeof scenarioSchema>;

export const seedSchema = z.int().min(0).max(0xffffffff).default(1);
const seededSchema = z.object({ seed: seedSchema });

export function seedOf(options: { readonly seed?: number | undefined }): number {
  return validate(seededSchema, options).seed;
}

/** Each use of chance has its own stream, so that every policy meets the same orders and the same noise. */
export const RANDOM_STREAMS = { orders: 0, travelNoise: 1 } as const;

/** Throws an InputError that names the place and the cause. */
export function parseScenario(input: unknown): Scenario {
  const given = validate(scenarioSchema, input);
  const scenario = { ...given, plant: placedAt(["plant"], () => completePlant(given.plant)) };
  const model = modelOf(scenario.plant);
  const { orders, faults } = scenario;
  if (Array.isArray(orders)) placedAt(["orders"], () => completeOrders(model, orders));
  else if (orders.generate === "flows") placedAt(["orders"], () => checkFlows(model, orders));
  if (model.traffic && scenario.stationOrder === "dispatch") {
    throw new InputError("cannot be `dispatch` in a plant with `traffic`, which decides who goes first", [
      "stationOrder",
    ]);
  }
  for (const [index, fault] of faults.entries()) {
    placedAt(["faults", index], () => checkFault(model, fault));
    if (fault.kind === "stop" && fault.until === undefined) {
      throw new InputError("a stop needs an `until`, or the run might never end", ["faults", index]);
    }
  }
  return scenario;
}

/** The scenario's orders: a list in its given sequence, or a generator's for this seed. */
export function ordersOf(model: PlantModel, { orders }: Scenario, seed: number): Order[] {
  const listed = Array.isArray(orders)
    ? orders
    : generateOrders(model, orders, seededRandom(seed, RANDOM_STREAMS.orders));
  return completeOrders(model, listed);
}

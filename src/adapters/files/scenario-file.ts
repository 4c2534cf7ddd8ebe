import { dirname, isAbsolute, join } from "node:path";
import { type Plant, plantSchema } from "../../model/plant.ts";
import { parsePlant } from "../../model/plant-checks.ts";
import { parseScenario, type Scenario } from "../../simulation/scenario.ts";
import { placedAt } from "../../support/input-error.ts";
import { UnreadableFile } from "./bytes.ts";
import { isKeyed, readDocument } from "./document.ts";
import { readOrders } from "./orders-file.ts";
import { readPlant } from "./plant-file.ts";
import type { ReadOptions } from "./read-options.ts";
import { checked, faultIn, type Source } from "./source.ts";

/**
 * Reads a YAML or JSON scenario file, and the files that it names. `options.orders` names a file to take the orders
 * from instead; then a plant file is scenario enough. Throws an InputError that names the file, place and cause.
 */
export async function readScenario(
  path: string,
  options: ReadOptions & { orders?: string | undefined } = {},
): Promise<Scenario> {
  const document = await readDocument(path, options);
  const given = document.value;
  if (!isKeyed(given)) {
    throw faultIn(path, "is not a scenario file, which is YAML or JSON; a file of orders goes after --orders");
  }
  if (isPlant(given)) {
    if ("orders" in given) throw document.faultAt(["orders"], "belongs in a scenario, with the plant under `plant`");
    if (options.orders === undefined) throw faultIn(path, "is a plant file, with no orders; add --orders FILE");
    const plant = checked(document, parsePlant);
    return withOrders({ ...document, value: { plant } }, await readOrders(options.orders, plant, options));
  }

  const readNamed = async <Part>(key: string, read: (file: string) => Promise<Part>) => {
    const name = given[key];
    if (typeof name !== "string") return undefined;
    return read(isAbsolute(name) ? name : join(dirname(path), name)).catch((error) => {
      throw error instanceof UnreadableFile ? document.faultAt([key], error.message) : error;
    });
  };
  const plant = (await readNamed("plant", (file) => readPlant(file, options))) ?? inlinePlant(document, given);
  const ordersIn = (file: string) => readOrders(file, plant, options);
  const orders = await (options.orders === undefined ? readNamed("orders", ordersIn) : ordersIn(options.orders));
  const scenario = { ...document, value: { ...given, plant } };
  return orders ? withOrders(scenario, orders) : checked(scenario, parseScenario);
}

function isPlant(keys: Record<string, unknown>): boolean {
  return !("plant" in keys) && Object.keys(plantSchema.shape).some((key) => key in keys);
}

function inlinePlant(document: Source, given: Record<string, unknown>): Plant {
  // Only the whole scenario's check can tell a misspelt `plant` from a missing one.
  if (!("plant" in given)) return checked(document, parseScenario).plant;
  return checked(document, () => placedAt(["plant"], () => parsePlant(given.plant)));
}

function withOrders(scenario: Source<object>, orders: Source): Scenario {
  const faultAt: Source["faultAt"] = (path, problem) =>
    path[0] === "orders" ? orders.faultAt(path.slice(1), problem) : scenario.faultAt(path, problem);
  return checked({ value: { ...scenario.value, orders: orders.value }, faultAt }, parseScenario);
}

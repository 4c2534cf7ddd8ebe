import { dirname, isAbsolute, join } from "node:path";
import { type Plant, plantSchema } from "../../model/plant.ts";
import { parsePlant } from "../../model/plant-checks.ts";
import { HOUR } from "../../simulation/flows.ts";
import { parseScenario, type Scenario } from "../../simulation/scenario.ts";
import { type InputPath, placedAt } from "../../support/input-error.ts";
import { UnreadableFile } from "./bytes.ts";
import { isKeyed, readDocument } from "./document.ts";
import { readFlows } from "./flows-file.ts";
import { readOrders } from "./orders-file.ts";
import { readPlant } from "./plant-file.ts";
import { type ReadOptions, warnOf } from "./read-options.ts";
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

  const readNamed = async <Part>(keys: InputPath, name: unknown, read: (file: string) => Promise<Part>) => {
    if (typeof name !== "string") return undefined;
    return read(besides(path, name)).catch((error) => {
      throw error instanceof UnreadableFile ? document.faultAt(keys, error.message) : error;
    });
  };
  const plant =
    (await readNamed(["plant"], given.plant, (file) => readPlant(file, options))) ?? inlinePlant(document, given);
  const ordersIn = (file: string) => readOrders(file, plant, options);
  const orders = await (options.orders === undefined
    ? readNamed(["orders"], given.orders, ordersIn)
    : ordersIn(options.orders));
  const scenario = { ...document, value: { ...given, plant } };
  if (orders) return withOrders(scenario, orders);
  const generator = isKeyed(given.orders) ? given.orders : {};
  const flows = await readNamed(["orders", "flows"], generator.flows, (file) => readFlows(file, plant, options));
  const read = flows ? withFlows(scenario, generator, flows) : checked(scenario, parseScenario);
  const unused = unusedHours(read);
  if (unused) warnOf(options)(document.faultAt(["orders", "duration"], unused).message);
  return read;
}

/** The IDs of the plant's entries that have a `count`, which a scenario that has been read no longer shows. */
export async function countedRobotsIn(path: string, options: ReadOptions): Promise<string[]> {
  const { value } = await readDocument(path, options);
  if (!isKeyed(value)) return [];
  if (typeof value.plant === "string") return countedRobotsIn(besides(path, value.plant), options);
  const { robots = [] } = plantSchema.safeParse(value.plant ?? value).data ?? {};
  return robots.flatMap(({ id, count }) => (count === undefined ? [] : id));
}

function besides(path: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(path), name);
}

function unusedHours({ orders }: Scenario): string | undefined {
  if (!("flows" in orders)) return undefined;
  const given = orders.flows.reduce((most, { perHour }) => Math.max(most, [perHour].flat().length), 0);
  const used = Math.ceil(orders.duration / HOUR);
  return given > used ? `covers only the first ${used} of the ${given} hours that the flows have rates for` : undefined;
}

function withFlows(scenario: Source<object>, generator: object, flows: Source): Scenario {
  const faultAt: Source["faultAt"] = (path, problem) =>
    path[0] === "orders" && path[1] === "flows"
      ? flows.faultAt(path.slice(2), problem)
      : scenario.faultAt(path, problem);
  return checked(
    { value: { ...scenario.value, orders: { ...generator, flows: flows.value } }, faultAt },
    parseScenario,
  );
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

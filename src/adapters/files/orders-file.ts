import type { Plant } from "../../model/plant.ts";
import { readDocument } from "./document.ts";
import { readOrdersTable } from "./orders-table.ts";
import type { ReadOptions } from "./read-options.ts";
import { faultIn, type Source } from "./source.ts";

/** The orders of a table or of a YAML or JSON list, in the file's sequence. The scenario's check is still to come. */
export async function readOrders(path: string, plant: Plant, options: ReadOptions): Promise<Source> {
  const read = /\.(ya?ml|json)$/i.test(path) ? readDocument(path, options) : readOrdersTable(path, plant, options);
  const orders: Source = await read;
  if (!Array.isArray(orders.value)) throw faultIn(path, "must hold a list of orders, and nothing around it");
  if (orders.value.length === 0) throw faultIn(path, "holds no orders");
  return orders;
}

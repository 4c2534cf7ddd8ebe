import type { ListedOrder } from "../../model/order.ts";
import type { Plant } from "../../model/plant.ts";
import { item } from "../../support/item.ts";
import { readDocument } from "./document.ts";
import type { ReadOptions } from "./read-options.ts";
import { faultIn, type Source } from "./source.ts";
import { idsIn } from "./tables/id-column.ts";
import { numbersIn } from "./tables/number-column.ts";
import { readTable } from "./tables/table.ts";
import { secondsIn } from "./tables/time-columns.ts";

const COLUMNS = { required: ["at", "station"], optional: ["id", "from", "priority"] } as const;

/** The orders of a table or of a YAML or JSON list, in the file's sequence. The scenario's check is still to come. */
export async function readOrders(path: string, plant: Plant, options: ReadOptions): Promise<Source> {
  const read = /\.(ya?ml|json)$/i.test(path) ? readDocument(path, options) : readOrdersTable(path, plant, options);
  const orders: Source = await read;
  if (!Array.isArray(orders.value)) throw faultIn(path, "must hold a list of orders, and nothing around it");
  if (orders.value.length === 0) throw faultIn(path, "holds no orders");
  return orders;
}

async function readOrdersTable(path: string, plant: Plant, options: ReadOptions): Promise<Source> {
  const table = await readTable(path, COLUMNS, options);
  const times = item(secondsIn(table, ["at"], options), 0);
  const stations = idsIn(table, "station", plant.stations);
  const ids = idsIn(table, "id");
  const froms = idsIn(table, "from", plant.loadingStations);
  const priorities = numbersIn(table, "priority", options);
  const value = times.map((at, row) => {
    const order: Partial<ListedOrder> = { at, station: stations[row] };
    if (ids[row] !== undefined) order.id = ids[row];
    if (froms[row] !== undefined) order.from = froms[row];
    if (priorities[row] !== undefined) order.priority = priorities[row];
    return order;
  });
  return { value, faultAt: ([row, column], problem) => table.faultAt(Number(row), String(column), problem) };
}

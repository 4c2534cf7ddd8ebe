import { z } from "zod";
import type { InputPath } from "../support/input-error.ts";
import { checkUniqueIds, idSchema, secondsSchema } from "./fields.ts";
import type { PlantModel } from "./plant-model.ts";
import type { Task } from "./step.ts";

/** A request to carry one load: the paper's task. */
export interface Order {
  readonly id: string;
  /** u(k): when it is placed. */
  readonly at: number;
  /** The loading station. */
  readonly from: string;
  readonly station: string;
  /** Higher goes first; 0 is ordinary. */
  readonly priority: number;
}

/** An order that the dispatcher has taken on. */
export interface AcceptedOrder extends Order {
  /** Counts the plant's orders from 1. */
  readonly number: number;
  readonly failedLoads: number;
  /** It has been taken back from a robot that did not come to load, which is done only once. */
  readonly wasWithdrawn?: boolean | undefined;
}

export const orderRequestSchema = z.strictObject({
  station: idSchema,
  id: idSchema.optional(),
  from: idSchema.optional(),
  priority: z.int().min(-1000).max(1000).optional(),
});
export type OrderRequest = z.output<typeof orderRequestSchema>;

export const listedOrderSchema = orderRequestSchema.extend({ at: secondsSchema });
export type ListedOrder = z.output<typeof listedOrderSchema>;

/** Checks a request against the plant and fills in what it leaves out. */
export function completeOrder(model: PlantModel, request: ListedOrder & { id: string }, path: InputPath = []): Order {
  const { id, at, station, from = model.loadingStations.idAt(0), priority = 0 } = request;
  model.stations.indexOf(station, [...path, "station"]);
  model.loadingStations.indexOf(from, [...path, "from"]);
  return { id, at, from, station, priority };
}

/** Completes a list, keeping its sequence. Orders without an ID are numbered by their place in it. */
export function completeOrders(model: PlantModel, listed: readonly ListedOrder[]): Order[] {
  const taken = new Set<string>();
  checkUniqueIds(listed, taken);
  const freeId = (index: number) => {
    let id = `O${index + 1}`;
    while (taken.has(id)) id += "+";
    return id;
  };
  return listed.map((order, index) => completeOrder(model, { ...order, id: order.id ?? freeId(index) }, [index]));
}

export function taskOf(model: PlantModel, { at, from, station }: Pick<Order, "at" | "from" | "station">): Task {
  return { at, from: model.loadingStations.indexOf(from), station: model.stations.indexOf(station) };
}

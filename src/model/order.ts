import { z } from "zod";
import { InputError, type InputPath } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import { whyNoRobotCan } from "./capability.ts";
import { checkUniqueIds, idSchema, secondsSchema } from "./fields.ts";
import type { PlantModel } from "./plant-model.ts";
import type { Task } from "./step.ts";

/** Sums of times in another sequence differ in their last digits. */
const ROUNDING = 1e-6;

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
  /** The kind of load, which a robot's `carries` must list. */
  readonly load?: string | undefined;
  readonly onlyRobot?: string | undefined;
  /** It is not loaded before this time. */
  readonly notBefore?: number | undefined;
  /** It should be delivered by this time. */
  readonly due?: number | undefined;
  /** It is not loaded before the order with this ID is delivered. */
  readonly after?: string | undefined;
  /** @internal Where those times were given as dates: milliseconds since 1970, which hold across a restart. */
  readonly dates?: { readonly notBefore?: number | undefined; readonly due?: number | undefined } | undefined;
}

/** An order that the dispatcher has taken on. */
export interface AcceptedOrder extends Order {
  /** Counts the plant's orders from 1. */
  readonly number: number;
  readonly failedLoads: number;
  /** @internal It has been taken back from a robot that did not come to load, which is done only once. */
  readonly wasWithdrawn?: boolean | undefined;
  /** @internal How often a policy has taken it from a robot for a better match. A restart may forget that. */
  readonly robotsChanged?: number | undefined;
  /** @internal Its due time or its booked time is near, which brings its turn forward. */
  readonly isPressing?: boolean | undefined;
}

export const orderRequestSchema = z.strictObject({
  station: idSchema,
  id: idSchema.optional(),
  from: idSchema.optional(),
  priority: z.int().min(-1000).max(1000).optional(),
  load: idSchema.optional(),
  onlyRobot: idSchema.optional(),
  notBefore: secondsSchema.optional(),
  due: secondsSchema.optional(),
  after: idSchema.optional(),
});

export const listedOrderSchema = orderRequestSchema.extend({ at: secondsSchema });
export type ListedOrder = z.output<typeof listedOrderSchema>;

/** Checks a request against the plant and fills in what it leaves out. */
export function completeOrder(
  model: PlantModel,
  request: ListedOrder & Pick<Order, "id" | "dates">,
  path: InputPath = [],
): Order {
  const {
    id,
    at,
    station,
    from = model.loadingStations.idAt(0),
    priority = 0,
    notBefore = 0,
    due = Infinity,
  } = request;
  model.stations.indexOf(station, [...path, "station"]);
  model.loadingStations.indexOf(from, [...path, "from"]);
  if (request.onlyRobot !== undefined) model.robots.indexOf(request.onlyRobot, [...path, "onlyRobot"]);
  if (from === station)
    throw new InputError(`the load is at ${quote(from)} already; say where it is \`from\``, [...path, "station"]);
  if (due < notBefore) throw new InputError("is earlier than notBefore", [...path, "due"]);
  if (request.after === id) throw new InputError("names the order itself", [...path, "after"]);
  const order = { ...request, id, at, from, station, priority };
  const obstacle = whyNoRobotCan(model, order);
  if (obstacle) throw new InputError(obstacle.problem, [...path, obstacle.key]);
  return order;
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
  const orders = listed.map((order, index) =>
    completeOrder(model, { ...order, id: order.id ?? freeId(index) }, [index]),
  );
  if (orders.some(({ after }) => after !== undefined)) checkPredecessors(orders);
  return orders;
}

function checkPredecessors(orders: readonly Order[]): void {
  const byId = new Map(orders.map((order) => [order.id, order]));
  const sound = new Set<Order>();
  for (const [index, first] of orders.entries()) {
    if (first.after !== undefined && !byId.has(first.after)) {
      throw new InputError(`there is no order ${quote(first.after)}`, [index, "after"]);
    }
    const chain = new Set<Order>();
    for (let order = byId.get(first.id); order && !sound.has(order); order = byId.get(order.after ?? "")) {
      if (chain.has(order)) throw new InputError(`leads in a circle through ${quote(order.id)}`, [index, "after"]);
      chain.add(order);
    }
    for (const order of chain) sound.add(order);
  }
}

/** The plant's time at a date, given what it is at another and how fast it runs. Dates are milliseconds since 1970. */
export function timeOfDate(
  { now, unixMs, timeScale }: Readonly<Record<"now" | "unixMs" | "timeScale", number>>,
  date: number,
): number {
  return Math.max(0, now + ((date - unixMs) / 1000) * timeScale);
}

/** A `notBefore` that had passed when the order was placed promises nothing. */
export function isBooking({ at, notBefore = at }: Order): boolean {
  return notBefore > at;
}

export function mayPick({ notBefore = 0 }: Order, now: number): boolean {
  return now >= notBefore;
}

export function isLate({ due = Infinity }: { readonly due?: number | undefined }, delivered: number): boolean {
  return delivered > due + ROUNDING;
}

export function taskOf(model: PlantModel, { at, from, station }: Pick<Order, "at" | "from" | "station">): Task {
  return { at, from: model.loadingStations.indexOf(from), station: model.stations.indexOf(station) };
}

import { InputError } from "../support/input-error.ts";
import { hasTypedEdges } from "./capability.ts";
import type { Order } from "./order.ts";
import type { PlantModel } from "./plant-model.ts";

/** What in a plant lies beyond the paper's model, where any robot takes any order and then goes home. */
export function plantBeyondPaper(model: PlantModel): string | undefined {
  if (!model.returnsHome) return "returnHome: false";
  if (hasTypedEdges(model)) return "edges with `types`";
  if (model.charging) return "robots with a `battery`";
  return model.plant.robots.some(({ carries }) => carries) ? "robots with `carries`" : undefined;
}

/** The first key of an order that the paper's model has no place for. A due time only ranks it, as a priority does. */
export function orderBeyondPaper(order: Omit<Order, "at">): string | undefined {
  return (["onlyRobot", "notBefore", "after"] as const).find((key) => order[key] !== undefined);
}

/** A plant over HTTP, Blender's too, is told only a robot and two places, and sends the robot home by itself. */
export function checkTakesWholeTrips(model: PlantModel): void {
  if (model.traffic) throw new InputError("a plant over HTTP routes its robots itself, and cannot obey `traffic`");
  if (model.returnsHome && !hasTypedEdges(model) && !model.charging) return;
  throw new InputError(
    `a plant over HTTP drives the paper's trips, home after every drop, and cannot do ${plantBeyondPaper(model)}`,
  );
}

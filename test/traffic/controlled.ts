import { waitOf } from "../../src/dispatch/traffic/waits.ts";
import { workshop } from "../vda5050/workshop.ts";

export const positionOf = ({ state }) => state.agvPosition;
export const metresApart = (first, second) => Math.hypot(first.x - second.x, first.y - second.y);
export const THERE = { from: "A", station: "B" };
export const BACK = { from: "B", station: "A" };

/** A workshop in which the vehicles' own positions are checked after every step. */
export function controlled(plant, options) {
  const shop = workshop(plant, options);
  const nodeAt = (id) => plant.layout.nodes.find((node) => node.id === id);
  shop.afterStep = () => {
    const points = Object.values(shop.vehicles).flatMap((vehicle) => (vehicle.isGone ? [] : positionOf(vehicle)));
    for (const [index, point] of points.entries()) {
      for (const other of points.slice(0, index))
        if (metresApart(point, other) < shop.leastGap - 1e-6) throw new Error(`Too close at ${JSON.stringify(point)}`);
    }
  };
  /** It forgets its order, and its last node stays what it was. */
  const carry = (id, to) => {
    const [vehicle, { x, y }] = [shop.vehicles[id], typeof to === "string" ? nodeAt(to) : to];
    vehicle.body = vehicle.body.restartedAt({ id: vehicle.state.lastNodeId, x, y });
  };
  const waits = (id) => waitOf(shop.dispatcher, shop.loop.state, shop.robot(id));
  return Object.assign(shop, { carry, waits, leastGap: plant.traffic.clearance });
}

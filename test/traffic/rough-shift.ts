import assert from "node:assert/strict";
import { seededRandom } from "../../src/support/random.ts";
import { controlled, metresApart, positionOf } from "./controlled.ts";
import { randomTrafficPlant, SHAPE_NAMES } from "./random-layouts.ts";

/** A person puts a vehicle down only so far from the others that those can still be stopped. */
const METRES_TO_REACT = 3.5;

/**
 * Vehicles in a random hall reboot, stall, fall silent and are carried about, while the dispatcher restarts and lanes
 * close. Throws if two come too close, or an order stays open though nothing is wrong any more.
 */
export function runRoughShift(seed) {
  const random = seededRandom(seed);
  const pick = (list) => list[random.index(list.length)];
  const plant = randomTrafficPlant(random, SHAPE_NAMES[seed % SHAPE_NAMES.length]);
  const shop = controlled(plant, { policy: pick(["adaptive", "fifo", "matching"]) });
  const [vehicles, { nodes, edges }] = [Object.values(shop.vehicles), plant.layout];
  const [orders, silent] = [[], new Set()];
  const mend = (vehicle) => {
    vehicle.mend();
    silent.delete(vehicle);
  };
  const mishaps = {
    order() {
      const from = pick(plant.stations);
      orders.push(`O${orders.length}`);
      shop.place(orders.at(-1), { from: from.id, station: pick(plant.stations.filter((each) => each !== from)).id });
    },
    cancel: () => orders.length > 0 && shop.cancel(pick(orders)),
    reboot: (vehicle) => vehicle.reboot(),
    stall: (vehicle) => Object.assign(vehicle, { isHalted: true }),
    silence: (vehicle) => silent.add(vehicle) && vehicle.cutOff(),
    mend,
    mendAll: () => vehicles.forEach(mend),
    restart: () => shop.restart(),
    close() {
      const { from, to } = pick(edges);
      shop.send({ type: "lane-closed", closure: { id: "works", between: [from, to] } });
    },
    open: () => shop.send({ type: "lane-opened", closure: "works" }),
    carry(vehicle) {
      const isFree = (node) =>
        vehicles.every((other) => other === vehicle || metresApart(node, positionOf(other)) > METRES_TO_REACT);
      const node = pick(nodes.filter(isFree));
      if (!node || silent.size > 0) return;
      shop.carry(vehicle.id, node);
      shop.run(3);
    },
  };
  const kinds = [...Object.keys(mishaps), "order", "order", "order", "mendAll"];
  for (let step = 0; step < 25; step++) {
    mishaps[pick(kinds)](pick(vehicles));
    shop.run(0.1 + 8 * random.uniform() ** 2);
  }

  mishaps.mendAll();
  mishaps.open();
  const isClosed = (order) => shop.orders.get(order).closedAt !== undefined;
  const isDone = () => orders.every(isClosed);
  const saysWhomToMove = () => vehicles.some(({ id }) => `${shop.waits(id)} ${shop.whyNot(id)}`.includes("by hand"));
  const giveUpAt = shop.clock.now + 400;
  shop.until(() => isDone() || (shop.clock.now > giveUpAt && saysWhomToMove()), 1500);
  const delivered = orders.filter((order) => shop.status(order) === "delivered").length;
  assert.ok(shop.drops().length >= delivered);
  return { delivered, jammed: Number(!isDone()) };
}

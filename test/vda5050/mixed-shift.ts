import assert from "node:assert/strict";
import { seededRandom } from "../../src/support/random.ts";
import { controlled } from "../traffic/controlled.ts";
import { randomTrafficPlant, SHAPE_NAMES } from "../traffic/random-layouts.ts";
import { InOrbitClient } from "./clients/inorbit.ts";
import { IsaacClient } from "./clients/isaac.ts";
import { LibVda5050ppClient } from "./clients/libvda5050pp.ts";

export const CLIENTS = { inorbit: InOrbitClient, isaac: IsaacClient, libvda5050pp: LibVda5050ppClient };

/** Puts limits into a stand-in's factsheet of version 2. */
export const limited = (protocolLimits) => (sheet) => ({
  ...sheet,
  protocolLimits: { ...sheet.protocolLimits, ...protocolLimits },
});

export const KINDS = {
  ...Object.fromEntries(
    Object.keys(CLIENTS).map((profile) => [profile, { settings: { profile }, Client: CLIENTS[profile] }]),
  ),
  "2.0": { settings: { version: "2.0.0" } },
  "3.0": { settings: { version: "3.0.0" } },
  narrow: {
    describes: limited({
      maxArrayLens: { "order.nodes": 3 },
      maxStringLens: { idLen: 6, idNumericalOnly: true },
      timing: { minOrderInterval: 1 },
    }),
  },
};

/** A workshop under traffic control whose robots are of these kinds, in turn. */
export function fleetOf(plant, kinds, options = {}) {
  const kindOf = new Map(plant.robots.map(({ id }, index) => [id, KINDS[kinds[index % kinds.length]]]));
  const robots = plant.robots.map((robot) => ({ vda5050: kindOf.get(robot.id).settings, ...robot }));
  const bodies = Object.fromEntries(
    [...kindOf].map(([id, { Client }]) => [id, Client && ((standIn) => new Client(standIn))]),
  );
  const prepare = (vehicles) => {
    for (const [id, { describes }] of kindOf) if (describes) vehicles[id].describes = describes;
  };
  return controlled({ ...plant, robots }, { bodies, prepare, ...options });
}

/**
 * Vehicles of these kinds work a random hall through lost messages, cancellations, pauses and restarts. Throws if two
 * come too close, a paused one moves, a client is sent what it cannot take, or an order is not carried exactly once.
 */
export function runMixedShift(seed, kinds) {
  const random = seededRandom(seed);
  const pick = (list) => list[random.index(list.length)];
  const plant = randomTrafficPlant(random, SHAPE_NAMES[seed % SHAPE_NAMES.length]);
  const shop = fleetOf(plant, kinds, { policy: pick(["adaptive", "fifo"]), keepsHistory: false });
  const [vehicles, orders, cancelled] = [Object.values(shop.vehicles), [], new Set()];
  const pause = (robots, isPaused) => shop.send({ type: "pause-changed", robots, isPaused });
  const mishaps = {
    order() {
      const from = pick(plant.stations);
      orders.push(`O${orders.length}`);
      shop.place(orders.at(-1), { from: from.id, station: pick(plant.stations.filter((each) => each !== from)).id });
    },
    cancel: () => orders.length > 0 && cancelled.add(orders.at(-1)) && shop.cancel(orders.at(-1)),
    restart: () => shop.restart(),
    badRadio: (vehicle) => Object.assign(vehicle, { loses: () => random.uniform() < 0.2 }),
    pause(vehicle) {
      vehicle.mend();
      pause([vehicle.id], true);
      shop.run(6);
      const { agvPosition } = vehicle.state;
      shop.run(10 * random.uniform());
      assert.deepEqual(vehicle.state.agvPosition, agvPosition, `${vehicle.id} has moved in its pause`);
    },
    mendAll() {
      for (const vehicle of vehicles) vehicle.mend();
      pause(Object.keys(shop.vehicles), false);
    },
  };
  const choices = [...Object.keys(mishaps), "order", "order", "order", "mendAll"];
  for (let step = 0; step < 16; step++) {
    mishaps[pick(choices)](pick(vehicles));
    shop.run(0.1 + 8 * random.uniform() ** 2);
  }

  mishaps.mendAll();
  shop.until(() => orders.every((order) => shop.orders.get(order).closedAt !== undefined), 1500);
  const delivered = orders.filter((order) => shop.status(order) === "delivered");
  const undelivered = orders.filter((order) => !delivered.includes(order) && shop.status(order) !== "cancelled");
  assert.deepEqual(
    undelivered.map((order) => shop.orders.get(order).reason),
    [],
  );
  assert.equal(shop.picks(), shop.drops().length);
  assert.ok(shop.picks() >= delivered.length && shop.picks() <= delivered.length + cancelled.size);
  assert.deepEqual(
    vehicles.flatMap(({ body }) => body.crashes ?? []),
    [],
  );
  return { delivered: delivered.length, rejections: vehicles.flatMap(({ body }) => body.rejections ?? []) };
}

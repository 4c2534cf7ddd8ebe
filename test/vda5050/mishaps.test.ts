import fc from "fast-check";
import { expect, it } from "vitest";
import { seededRandom } from "../../src/support/random.ts";
import { sized } from "../helpers/thorough.ts";
import { hall } from "./hall.ts";
import { isCancel, workshop } from "./workshop.ts";

const ORDERS = ["A", "B", "C", "D", "E", "F"];

const MISHAPS = {
  cancel: (shop, index) => shop.cancel(ORDERS[index]),
  restart(shop, index) {
    shop.kill();
    shop.run(index * 3);
    shop.restart();
  },
  brokerOutage(shop, index) {
    const vehicles = Object.values(shop.vehicles);
    for (const vehicle of vehicles) vehicle.cutOff();
    shop.master.setConnected(false);
    shop.run(index * 5);
    for (const vehicle of vehicles) vehicle.mend();
    shop.master.setConnected(true);
  },
  reboot: (_shop, _index, vehicle) => vehicle.reboot(),
  cutOff: (_shop, _index, vehicle) => vehicle.cutOff(),
  mend: (_shop, _index, vehicle) => vehicle.mend(),
  block(_shop, _index, vehicle) {
    vehicle.isHalted = true;
  },
  longWait: (shop) => shop.run(40),
  deaf(_shop, _index, vehicle) {
    vehicle.loses = (topic) => topic !== "state";
  },
  mute(_shop, _index, vehicle) {
    vehicle.loses = (topic) => topic === "state";
  },
  ignoreCancels(_shop, _index, vehicle) {
    vehicle.loses = isCancel;
  },
  badRadio(_shop, index, vehicle) {
    const random = seededRandom(index);
    vehicle.loses = () => random.uniform() < 0.4;
  },
};

const mishap = fc.record({
  after: fc.integer({ min: 0, max: 200 }).map((tenths) => tenths / 10),
  kind: fc.constantFrom(...Object.keys(MISHAPS)),
  index: fc.nat(ORDERS.length - 1),
});

it.each(["fifo", "adaptive"])(
  "Under %s, whatever goes wrong, each load is accounted for, no station is shared, and the fleet comes to rest",
  (policy) => {
    fc.assert(
      fc.property(fc.array(mishap, { minLength: 3, maxLength: 14, size: "max" }), (mishaps) => {
        const shop = workshop(hall({ robots: 3 }), { policy });
        const vehicles = Object.values(shop.vehicles);
        shop.afterStep = () => {
          const shared = ["L", "S1", "S2"].find((node) => shop.holdersOf(node).length > 1);
          if (shared) throw new Error(`${shop.holdersOf(shared)} share ${shared} at ${shop.clock.now}`);
        };
        for (const [index, id] of ORDERS.entries()) shop.place(id, { station: index % 2 ? "S2" : "S1" });
        for (const { after, kind, index } of mishaps) {
          shop.run(after);
          MISHAPS[kind](shop, index, vehicles[index % 3]);
        }
        for (const vehicle of vehicles) vehicle.mend();
        shop.until(() => ORDERS.every((id) => shop.orders.get(id).closedAt !== undefined));
        shop.untilDocked();

        const orders = [...shop.orders.values()];
        const delivered = orders.filter(({ status }) => status === "delivered").map(({ station }) => station);
        // A load whose order failed is on a vehicle that is out of service, or its fate is for a person to see to.
        const doubtful = orders
          .filter(({ reason }) => reason?.includes("see whether the load is there"))
          .map(({ station }) => station);
        expect(
          shop
            .drops()
            .filter((node) => node !== "L")
            .sort(),
        ).toEqual([...delivered, ...doubtful].sort());
        for (const { id, body } of vehicles) if (body.isLoaded) expect(shop.robot(id).inService).toBe(false);
        expect(shop.picks()).toBeLessThanOrEqual(ORDERS.length);
        expect(shop.warnings).toEqual([]);
      }),
      { numRuns: Number(process.env.PROPERTY_RUNS ?? sized(6, 15)) },
    );
  },
  600_000,
);

import { describe, expect, it } from "vitest";
import { hall } from "./hall.ts";
import { isCancel, workshop } from "./workshop.ts";

const adaptively = (plant = hall()) => workshop(plant, { policy: "adaptive" });
const outcome = (shop) => [shop.status("A"), shop.picks(), shop.drops()];

/** A vehicle that was sent for an order, and is blocked once the condition holds. */
function blocked(when) {
  const shop = adaptively();
  shop.place("A");
  const vehicle = shop.carrierOf("A");
  shop.until(() => when(vehicle.state));
  vehicle.isHalted = true;
  return { shop, vehicle, untilWithdrawn: () => shop.until(() => shop.robot(vehicle.id).trip.withdrawn) };
}

const atOnce = () => true;
const pickIsReleased = ({ nodeStates }) => nodeStates.some(({ nodeId, released }) => nodeId === "L" && released);

describe("An order that the policy withdraws", () => {
  it.each([
    ["before", atOnce],
    ["after", pickIsReleased],
  ])("moves on from a vehicle that is blocked %s its pick is released", (_, when) => {
    const { shop, vehicle } = blocked(when);
    shop.untilIs("A", "delivered");
    vehicle.mend();
    shop.untilDocked();
    expect([...outcome(shop), vehicle.handled.picks]).toEqual(["delivered", 1, ["S1"], 0]);
  });

  it("is delivered, and not taken back, by a vehicle that gets to pick all the same", () => {
    const { shop, vehicle, untilWithdrawn } = blocked(pickIsReleased);
    vehicle.loses = isCancel;
    untilWithdrawn();
    vehicle.isHalted = false;
    shop.untilIs("A", "delivered");
    expect([...outcome(shop), vehicle.handled.picks]).toEqual(["delivered", 1, ["S1"], 1]);
  });

  it("stays open with an unheard vehicle that may hold it, also once that is disabled", () => {
    const { shop, vehicle, untilWithdrawn } = blocked(pickIsReleased);
    vehicle.cutOff();
    vehicle.isHalted = false;
    untilWithdrawn();
    shop.run(60);
    shop.send({ type: "service-changed", robot: vehicle.id, inService: false });
    shop.run(60);
    expect(shop.orders.get("A")).toMatchObject({ status: "assigned", robot: vehicle.id });
    vehicle.mend();
    shop.untilDocked();
    expect(outcome(shop)).toEqual(["delivered", 1, ["S1"]]);
  });

  it("stays with a vehicle that only queues for the loading station", () => {
    const shop = adaptively();
    shop.place("A");
    const holder = shop.carrierOf("A");
    shop.untilIs("A", "carrying");
    // It is done loading, but has not left the station.
    holder.isHalted = true;
    shop.place("B");
    shop.run(200);
    const waiter = shop.carrierOf("B");
    holder.mend();
    shop.untilIs("B", "delivered");
    expect([shop.counts.abortedTrips, waiter.handled.picks, shop.orders.get("B").failedLoads]).toEqual([0, 1, 0]);
  });

  it("stays with a vehicle that was only held up by the broker", () => {
    const shop = adaptively();
    shop.place("A");
    const [vehicle, all] = [shop.carrierOf("A"), Object.values(shop.vehicles)];
    for (const each of all) each.cutOff();
    shop.master.setConnected(false);
    shop.run(300);
    shop.master.setConnected(true);
    for (const each of all) each.mend();
    shop.untilIs("A", "delivered");
    expect([shop.counts.abortedTrips, vehicle.handled.picks]).toEqual([0, 1]);
  });
});

describe("A flaky network", () => {
  it.each([
    ["whose will is sent", (shop) => shop.publish("R1", "connection", { connectionState: "CONNECTIONBROKEN" })],
    ["that drops out too briefly to count as silent", () => {}],
  ])("fails no order, however often it is taken from a vehicle %s", (_, announce) => {
    const shop = workshop(hall({ robots: 1 }));
    const { R1 } = shop.vehicles;
    shop.place("A");
    for (let round = 1; round <= 4; round++) {
      shop.until(() => shop.robot("R1").trip?.stage === "sent");
      R1.cutOff();
      announce(shop);
      shop.run(20);
      R1.mend();
      shop.until(() => shop.counts.abortedTrips === round);
    }
    shop.untilIs("A", "delivered");
    expect([shop.picks(), shop.orders.get("A").failedLoads]).toEqual([1, 0]);
  });
});

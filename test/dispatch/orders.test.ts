import { describe, expect, it } from "vitest";
import { transition } from "../../src/dispatch/transition.ts";
import { simulate } from "../../src/index.ts";
import { rig } from "../helpers/rig.ts";
import { simplePlant } from "../helpers/scenarios.ts";

it("an order and its robot go through their states", () => {
  const plant = rig(simplePlant());
  plant.place("A");
  const seen = [0, 6, 36, 41, 71].map((time) => {
    plant.runTo(time);
    return `${plant.status("A")} ${plant.stateOf("R1")}`;
  });
  expect(seen).toEqual([
    "assigned loading",
    "carrying moving",
    "carrying unloading",
    "delivered returning",
    "delivered docked",
  ]);
});

it("a transition leaves the state that it was given as it was", () => {
  const plant = rig(simplePlant({ callBoxes: [{ id: "box" }] }), { manual: true });
  for (let number = 0; number < 100; number++) plant.place(`O${number}`);
  const { state } = plant.loop;
  const snapshot = () => JSON.stringify({ ...state, queue: state.queue.first(1000) });
  const before = snapshot();
  const events = [
    ...["loading", "loaded", "back"].map((milestone) => ({
      type: "milestone-reached",
      robot: "R1",
      trip: 1,
      milestone,
    })),
    { type: "cancel-requested", order: "O50" },
    ...[1, 2].map((button) => ({ type: "button-pressed", box: "box", button, orderId: "new" })),
  ];
  const [first, second] = [0, 1].map(() => transition(plant.dispatcher, state, 99, events));
  expect(snapshot()).toBe(before);
  expect(first.state.queue.size).toBe(98);
  expect(second.changes).toEqual(first.changes);
});

describe("the queue", () => {
  const sequence = (orders, options) =>
    simulate(
      { plant: simplePlant(), orders: orders.map((order) => ({ station: "S1", ...order })) },
      { policy: "fifo", ...options },
    )
      .trips.toSorted((first, second) => first.loadStart - second.loadStart)
      .map(({ order }) => order);

  it("serves higher priority first, even among orders of the same instant, and equals as they came", () => {
    const orders = [0, -1, 2, 0].map((priority, index) => ({ id: "ABCD"[index], at: 0, priority }));
    expect(sequence(orders)).toEqual(["C", "A", "D", "B"]);
  });

  it.each([300, 100])("lets urgent orders pass an old one for %d s a level, and no longer", (ageing) => {
    const urgent = Array.from({ length: 50 }, (_, index) => ({ at: index * 20, priority: 2 }));
    expect(sequence([...urgent, { id: "old", at: 1 }], { ageing }).indexOf("old")).toBe((2 * ageing) / 20 + 1);
  });

  it("tells whether an order is behind a number of others, across loading stations", () => {
    const loadingStations = ["L1", "L2"].map((id) => ({ id, loadTime: 5 }));
    const plant = rig(simplePlant({ loadingStations }), { manual: true });
    for (const [index, id] of [..."ZABCDE"].entries()) plant.place(id, { from: `L${1 + (index % 2)}` });
    expect([..."ZABCDE"].filter((id) => plant.loop.state.queue.isBehind(id, 3))).toEqual(["D", "E"]);
  });

  it("refuses the ID of an open order", () => {
    const plant = rig(simplePlant());
    expect(["A", "B", "A", "B"].map((id) => plant.place(id))).toEqual([
      undefined,
      undefined,
      'Order "A" exists already.',
      'Order "B" exists already.',
    ]);
  });
});

describe("cancelling", () => {
  it("takes a queued order out at once", () => {
    const plant = rig(simplePlant());
    for (const id of "ABC") plant.place(id);
    plant.cancel("B");
    expect(plant.status("B")).toBe("cancelled");
    plant.runTo(1000);
    expect(plant.trips.map(({ order }) => order)).toEqual(["A", "C"]);
  });

  it("frees a robot that was promised to the order", () => {
    const plant = rig(simplePlant({ speeds: [1, 0.1] }), { policy: "mpc-tree" });
    for (const id of "AB") plant.place(id);
    expect(plant.robot("R1").booked.id).toBe("B");
    plant.cancel("B");
    plant.runTo(1000);
    expect([plant.status("A"), plant.status("B"), plant.trips.length]).toEqual(["delivered", "cancelled", 1]);
  });

  it("breaks off loading, and the robot takes the next order", () => {
    const plant = rig(simplePlant());
    for (const id of "AB") plant.place(id);
    plant.runTo(2);
    plant.cancel("A");
    expect(plant.status("A")).toBe("cancelled");
    plant.runTo(1000);
    expect(plant.trips).toMatchObject([{ order: "B", loadStart: 2 }]);
  });

  it("turns a robot back on its way to another loading station", () => {
    const loadingStations = [
      { id: "L1", loadTime: 5 },
      { id: "L2", loadTime: 5 },
    ];
    const plant = rig(simplePlant({ loadingStations }));
    plant.place("A", { from: "L2" });
    plant.runTo(10);
    plant.cancel("A");
    expect([plant.status("A"), plant.stateOf("R1")]).toEqual(["cancelled", "returning"]);
    plant.runTo(1000);
    expect(plant.robot("R1").dockedAt).toBe(20);
  });

  it("takes a load back, and the robot is not empty until it has put it down", () => {
    const plant = rig(simplePlant());
    for (const id of "AB") plant.place(id);
    plant.runTo(25);
    plant.cancel("A");
    plant.runTo(49);
    expect([plant.status("A"), plant.status("B")]).toEqual(["carrying", "queued"]);
    plant.runTo(1000);
    expect(plant.orders.get("A")).toMatchObject({ status: "cancelled", closedAt: 50 });
    expect(plant.trips).toMatchObject([{ order: "B", loadStart: 50 }]);
  });

  it("is refused once the load has reached its station", () => {
    const plant = rig(simplePlant());
    plant.place("A");
    plant.runTo(36);
    expect(plant.cancel("A")).toMatch(/too late.*will be delivered/);
    plant.runTo(41);
    expect(plant.status("A")).toBe("delivered");
    expect(plant.cancel("A")).toMatch(/not open/);
  });

  it("ends in a delivery when the robot ignores it", () => {
    const plant = rig(simplePlant(), { manual: true });
    plant.place("A");
    plant.cancel("A");
    plant.reach("R1", "loading", "loaded", "arrived", "unloaded", "back");
    expect([plant.status("A"), plant.trips.length]).toEqual(["delivered", 1]);
  });
});

describe("reports", () => {
  it("that are repeated, late, or of an earlier trip change nothing", () => {
    const plant = rig(simplePlant(), { manual: true });
    for (const id of "AB") plant.place(id);
    plant.reach("R1", "loading", "unloaded", "loaded", "unloaded");
    expect(plant.status("A")).toBe("delivered");
    plant.reach("R1", "back");
    plant.send({ type: "milestone-reached", robot: "R1", trip: 1, milestone: "back" });
    expect([plant.status("B"), plant.trips.length]).toEqual(["assigned", 1]);
  });

  it("of failed loading lead to another try, and at the third to failure with the reason", () => {
    const plant = rig(simplePlant(), { manual: true });
    plant.place("A");
    const statuses = [1, 2, 3].map(() => {
      plant.report("R1", { type: "trip-failed", reason: "no pallet" });
      const status = plant.status("A");
      plant.reach("R1", "back");
      return status;
    });
    expect(statuses).toEqual(["queued", "queued", "failed"]);
    expect(plant.orders.get("A").reason).toBe("Loading failed 3 times: no pallet");
    expect(plant.trips).toEqual([]);
  });

  it.each(["fifo", "adaptive", "ft-tree"])(
    "of failed loading send the order to another robot under %s, and rest the first",
    (policy) => {
      const plant = rig(simplePlant({ speeds: [2, 1] }), { manual: true, policy });
      plant.place("A");
      plant.report("R1", { type: "trip-failed", reason: "lift jammed" });
      plant.reach("R1", "back");
      plant.reach("R2", "loading", "loaded");
      plant.place("B");
      expect([plant.orders.get("A").robot, plant.status("B")]).toEqual(["R2", "queued"]);
      plant.runTo(60);
      expect(plant.orders.get("B")).toMatchObject({ status: "assigned", robot: "R1" });
    },
  );

  it("of a failed drop are no delivery, and take the robot out of service since it may hold the load", () => {
    const plant = rig(simplePlant(), { manual: true });
    for (const id of "AB") plant.place(id);
    plant.reach("R1", "loading", "loaded", "arrived");
    plant.report("R1", { type: "trip-failed", reason: "fork jammed" });
    plant.reach("R1", "unloaded", "back");
    expect(plant.orders.get("A")).toMatchObject({ status: "failed", reason: "fork jammed" });
    expect([plant.robot("R1").inService, plant.status("B"), plant.trips]).toEqual([false, "queued", []]);
  });
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ledOf } from "../../src/dispatch/call-boxes.ts";
import { expectedDeliveries } from "../../src/dispatch/outlook.ts";
import { POLICY_NAMES, paperPlant } from "../../src/index.ts";
import { rig } from "../helpers/rig.ts";
import { anyScenario, simplePlant } from "../helpers/scenarios.ts";

const service = (robot, inService) => ({ type: "service-changed", robot, inService });

describe("a robot taken out of service", () => {
  it("finishes its trip, takes no other, and goes on when it is put back", () => {
    const plant = rig(simplePlant());
    for (const id of "AB") plant.place(id);
    plant.send(service("R1", false));
    plant.runTo(500);
    expect([plant.status("A"), plant.status("B")]).toEqual(["delivered", "queued"]);
    expect(plant.waitingFor("B")).toMatch(/out of service/);
    plant.send(service("R1", true));
    expect(plant.status("B")).toBe("assigned");
  });

  it("passes on the order that it was promised", () => {
    const plant = rig(simplePlant({ speeds: [1, 0.1] }), { policy: "mpc-tree" });
    for (const id of "AB") plant.place(id);
    plant.send(service("R1", false));
    expect(plant.orders.get("B")).toMatchObject({ status: "assigned", robot: "R2" });
  });
});

it("a robot with a fault keeps its load, and that trip teaches no delay", () => {
  const plant = rig(simplePlant({ speeds: [1, 1] }), {
    faults: [{ kind: "stop", robot: "R1", from: 10, until: 500, reported: true }],
  });
  plant.place("A");
  plant.runTo(100);
  expect([plant.stateOf("R1"), plant.status("A"), plant.waitingFor("A")]).toEqual([
    "fault",
    "carrying",
    "robot R1, which has a fault: stopped",
  ]);
  plant.runTo(1000);
  expect(plant.trips).toMatchObject([{ order: "A", robot: "R1" }]);
  expect(plant.loop.state.estimates.delays).toEqual([[0], [0]]);
});

it("the longer a blocked robot is overdue, the later its delivery is expected", () => {
  const plant = rig(simplePlant(), { faults: [{ kind: "stop", robot: "R1", from: 30, until: 5000 }] });
  plant.place("A");
  const remaining = [20, 100, 200].map((now) => {
    plant.runTo(now);
    return expectedDeliveries(plant.dispatcher, { ...plant.loop.state, now }).get("A") - now;
  });
  expect(remaining).toEqual([20, 70, 170]);
});

describe("a waiting order", () => {
  it.each([
    ["fifo", [1], 6, "a robot: all that are in service are busy"],
    ["fifo", [1, 1], 1, "loading station L1, where R1 is loading"],
    ["earliest-finish", [1, 0.1], 6, "robot R1, which the plan prefers to those that are docked"],
    ["mpc-tree", [1, 0.1], 6, "robot R1 to come back"],
  ])("under %s with speeds %j at %d s waits for %s", (policy, speeds, time, reason) => {
    const plant = rig(simplePlant({ speeds }), { policy });
    for (const id of "AB") plant.place(id);
    plant.runTo(time);
    expect([plant.waitingFor("A"), plant.waitingFor("B")]).toEqual([undefined, reason]);
  });

  it.each(POLICY_NAMES)("always has a reason under %s, and ends whatever is cancelled or disabled", (policy) => {
    const meddling = fc.array(
      fc.record({ what: fc.constantFrom("cancel", "disable"), which: fc.nat(30), after: fc.nat(40) }),
      { size: "max", maxLength: 25 },
    );
    fc.assert(
      fc.property(anyScenario, meddling, ({ plant: plantInput, orders, faults }, steps) => {
        const plant = rig(plantInput, { policy, faults });
        orders.forEach(({ id, from, station, priority }, index) => {
          const { what, which = 0, after = 3 } = steps[index] ?? {};
          plant.place(id, { from, station, priority });
          plant.runTo(plant.clock.now + after);
          if (what === "cancel") plant.cancel(orders[which % orders.length].id);
          if (what === "disable") plant.send(service(`R${(which % plantInput.robots.length) + 1}`, which % 3 === 0));
          for (const { id: open, status } of plant.orders.values()) {
            const isBooked = plant.loop.state.robots.some(({ booked }) => booked?.id === open);
            if (status === "queued" || isBooked)
              expect(plant.waitingFor(open)).toMatch(/^(a robot|robot|loading|station|its turn)/);
          }
        });
        for (const { id } of plantInput.robots) plant.send(service(id, true));
        plant.runTo(1e6);
        const withStatus = (wanted) =>
          [...plant.orders.values()].filter(({ status }) => status === wanted).map(({ id }) => id);
        expect(withStatus("delivered").length + withStatus("cancelled").length).toBe(orders.length);
        expect(plant.trips.map(({ order }) => order).sort()).toEqual(withStatus("delivered").sort());
      }),
      { numRuns: 80 },
    );
  });
});

describe("a call box", () => {
  function boxes() {
    const plant = rig(paperPlant);
    let presses = 0;
    const press = (button, box = "box1") =>
      plant.send({ type: "button-pressed", box, button, orderId: `P${++presses}` });
    const led = () => Object.values(ledOf(plant.dispatcher.model, plant.loop.state.callBoxes[0])).join(" ");
    return { ...plant, press, led };
  }

  it("starts white and cycles through the stations' colours", () => {
    const { press, led } = boxes();
    const colours = Array.from({ length: 7 }, () => [led().split(" ")[0], press(1)][0]);
    expect(colours).toEqual(["white", "red", "blue", "green", "yellow", "purple", "red"]);
  });

  it("places nothing on white", () => {
    const { press, orders } = boxes();
    expect(press(2)).toMatch(/No station is selected/);
    expect(orders.size).toBe(0);
  });

  it("flashes green and stays locked until its robot is back, while other boxes work", () => {
    const { press, led, orders, runTo } = boxes();
    for (const button of [1, 1, 2]) press(button);
    expect([press(1), press(2)]).toEqual([expect.stringMatching(/locked/), expect.stringMatching(/locked/)]);
    for (const button of [1, 2]) press(button, "box2");
    expect([...orders.values()].map(({ station }) => station)).toEqual(["S2", "S1"]);
    runTo(59);
    expect([orders.get("P3").status, led()]).toEqual(["delivered", "green true"]);
    runTo(60);
    expect(led()).toBe("white false");
  });

  it("unlocks when its order is cancelled", () => {
    const { press, led, cancel } = boxes();
    for (const button of [1, 2]) press(button);
    cancel("P2");
    expect(led()).toBe("white false");
  });
});

import { describe, expect, it, onTestFinished, vi } from "vitest";
import { hall } from "./hall.ts";
import { failing, isCancel, workshop } from "./workshop.ts";

/** One order, with its vehicle brought to a node. */
function underWay(node, { robots = 1, says = (state) => state } = {}) {
  const shop = workshop(hall({ robots }));
  shop.place("A");
  const vehicle = shop.carrierOf("A");
  vehicle.says = says;
  shop.until(() => vehicle.state.lastNodeId === node);
  shop.run(0.5);
  return { shop, vehicle };
}

const withoutLoads = ({ loads: _, ...state }) => state;
const outcome = (shop) => [shop.status("A"), shop.picks(), shop.drops()];

describe("A vehicle that falls silent", () => {
  it("loses an order that it cannot have begun, and rejoins later", () => {
    const shop = workshop(hall());
    shop.place("A");
    const first = shop.carrierOf("A");
    // It gets the order and drives off, but nobody hears of that.
    first.loses = (topic) => topic === "state";
    shop.untilIs("A", "delivered");
    expect([first.state.lastNodeId, first.handled.picks, shop.picks()]).toEqual(["a", 0, 1]);
    first.mend();
    shop.untilDocked();
    shop.until(() => shop.whyNot(first.id) === undefined);
    for (const id of "BC") shop.place(id);
    shop.until(() => shop.trips.length === 3);
    expect([first.handled.picks, shop.picks()]).toEqual([1, 3]);
  });

  it.each(["a", "L", "b", "S1"])("at %s keeps an order that it may hold, which is delivered once", (node) => {
    const { shop, vehicle } = underWay(node, { robots: 2 });
    vehicle.cutOff();
    shop.run(300);
    expect(shop.orders.get("A")).toMatchObject({ robot: vehicle.id, closedAt: undefined });
    expect(shop.whyNot(vehicle.id)).toBe("silent for over 45 s");
    vehicle.mend();
    shop.untilDocked();
    expect(outcome(shop)).toEqual(["delivered", 1, ["S1"]]);
  });

  it("is known to be gone at once by its will, and to be back by its state alone", () => {
    const shop = workshop(hall({ robots: 1 }));
    shop.vehicles.R1.cutOff();
    shop.publish("R1", "connection", { connectionState: "CONNECTIONBROKEN" });
    expect(shop.whyNot("R1")).toBe("connection lost");
    shop.vehicles.R1.mend();
    shop.run(1);
    expect(shop.whyNot("R1")).toBeUndefined();
  });

  it("for good has its order closed once an operator has disabled it and cancelled the order", () => {
    const { shop, vehicle } = underWay("b");
    vehicle.cutOff();
    shop.cancel("A");
    shop.run(100);
    expect(shop.status("A")).toBe("carrying");
    shop.send({ type: "service-changed", robot: vehicle.id, inService: false });
    shop.run(1);
    expect(shop.orders.get("A")).toMatchObject({
      status: "failed",
      reason: expect.stringContaining("see where the load is"),
    });
  });
});

describe("A lost command", () => {
  it("is sent again with the same IDs, whichever it was", () => {
    const shop = workshop(hall({ robots: 1 }));
    let count = 0;
    shop.vehicles.R1.loses = (topic) => topic === "order" && count++ % 2 === 0;
    shop.place("A");
    shop.untilDocked();
    const sent = shop.ordersTo("R1");
    const contents = sent.map(({ headerId: _id, timestamp: _time, ...content }) => JSON.stringify(content));
    expect(sent.map(({ headerId }) => headerId)).toEqual([...Array(12).keys()]);
    expect(new Set(contents).size).toBe(6);
    expect([...outcome(shop), shop.trips[0].disturbed]).toEqual(["delivered", 1, ["S1"], true]);
  });

  it("times out visibly, and another vehicle takes the order", () => {
    const shop = workshop(hall());
    shop.place("A");
    const deaf = shop.carrierOf("A");
    deaf.loses = (topic) => topic !== "state";
    shop.until(() => shop.carrierOf("A") !== deaf);
    expect(shop.whyNot(deaf.id)).toBe("did not confirm its order within 15 s");
    expect(shop.ordersTo(deaf.id).length).toBeGreaterThan(5);
    shop.untilDocked();
    expect(outcome(shop)).toEqual(["delivered", 1, ["S1"]]);
  });

  it("does not keep the order from being cancelled", () => {
    const shop = workshop(hall({ robots: 1 }));
    shop.vehicles.R1.loses = (topic) => topic !== "state";
    shop.place("A");
    shop.run(5);
    shop.cancel("A");
    shop.run(0.2);
    expect(shop.status("A")).toBe("cancelled");
    shop.vehicles.R1.mend();
    shop.untilDocked();
    expect(shop.picks()).toBe(0);
  });

  it("that turns up after its trip is called off, and leads to no pick", () => {
    const shop = workshop(hall({ robots: 1 }));
    const { R1 } = shop.vehicles;
    R1.loses = (topic) => topic === "order";
    shop.place("A");
    shop.run(1);
    shop.cancel("A");
    shop.untilDocked();
    R1.mend();
    R1.body.takeOrder(shop.ordersTo("R1")[0]);
    shop.run(30);
    expect([shop.picks(), R1.state.nodeStates, shop.whyNot("R1")]).toEqual([0, [], undefined]);
  });

  it("is told from a rejected one, whose reason is shown, and from an old rejection that lingers", () => {
    const shop = workshop(hall({ robots: 1 }));
    const { R1 } = shop.vehicles;
    R1.loses = (topic, { orderId }) => {
      if (topic !== "order") return false;
      const errorReferences = [{ referenceKey: "orderId", referenceValue: orderId }];
      const errors = [
        { errorType: "orderError", errorLevel: "WARNING", errorDescription: "no such map", errorReferences },
      ];
      R1.says = (state) => ({ ...state, errors });
      return true;
    };
    shop.place("A");
    shop.untilIs("A", "failed");
    expect(shop.orders.get("A").reason).toBe("Loading failed 3 times: the vehicle rejected its order: no such map");
    expect(shop.whyNot("R1")).toBe("rejected its order: no such map");
    R1.loses = () => false;
    shop.place("B");
    shop.untilIs("B", "delivered");
  });
});

describe("Cancelling", () => {
  it.each([
    ["on the way to the pick", "a", 0, []],
    ["during the pick", "L", 0, []],
    ["between two nodes after the pick", "b", 1, ["L"]],
    ["with the station released", "c", 1, ["L"]],
  ])("%s leaves the vehicle empty and parked", (_when, node, picks, drops) => {
    const { shop, vehicle } = underWay(node);
    shop.run(1);
    shop.cancel("A");
    shop.untilIs("A", "cancelled");
    expect(vehicle.body.isLoaded).toBe(false);
    shop.untilDocked();
    expect([...outcome(shop), vehicle.state.lastNodeId]).toEqual(["cancelled", picks, drops, "P1"]);
  });

  it("is refused if the vehicle reaches the station first", () => {
    const { shop, vehicle } = underWay("c");
    vehicle.loses = isCancel;
    shop.cancel("A");
    shop.untilDocked();
    expect(shop.sent.filter(({ kind, message }) => isCancel(kind, message))).not.toEqual([]);
    expect(outcome(shop)).toEqual(["delivered", 1, ["S1"]]);
  });

  it("goes on after a restart", () => {
    const { shop } = underWay("b");
    shop.kill();
    shop.cancel("A");
    shop.restart();
    shop.untilDocked();
    expect(outcome(shop)).toEqual(["cancelled", 1, ["L"]]);
  });
});

describe("A failed pick", () => {
  const emptyStation = (actionId) => [
    {
      ...{ errorType: "pickError", errorLevel: "WARNING", errorDescription: "no pallet" },
      errorReferences: [{ referenceKey: "actionId", referenceValue: actionId }],
    },
  ];

  it("never sends the vehicle to deliver, and at the third the order fails with the reason", () => {
    const shop = workshop(hall({ robots: 1 }));
    failing(shop.vehicles.R1, "pick", emptyStation);
    shop.place("A");
    shop.untilIs("A", "failed");
    expect(shop.orders.get("A").reason).toBe("Loading failed 3 times: the pick at L1 failed: no pallet");
    expect(JSON.stringify(shop.ordersTo("R1"))).not.toContain('"drop"');
  });

  it("is tried again", () => {
    const shop = workshop(hall({ robots: 1 }));
    const repair = failing(shop.vehicles.R1, "pick", emptyStation);
    shop.place("A");
    shop.untilIs("A", "queued");
    repair();
    shop.untilIs("A", "delivered");
    expect(shop.picks()).toBe(1);
  });
});

describe("A vehicle that reboots", () => {
  it.each(["a", "L", "b", "c", "S1", "e"])("at %s goes on by what it reports", (node) => {
    const { shop, vehicle } = underWay(node);
    vehicle.reboot();
    shop.place("B");
    shop.untilIs("B", "delivered");
    expect([...outcome(shop), shop.trips[0].disturbed]).toEqual(["delivered", 2, ["S1", "S1"], node !== "a"]);
  });

  it("and has lost the load fails its order, and later orders flow", () => {
    const { shop, vehicle } = underWay("b");
    vehicle.body.isLoaded = false;
    vehicle.reboot();
    shop.place("B");
    shop.untilIs("B", "delivered");
    expect(shop.orders.get("A")).toMatchObject({
      status: "failed",
      reason: expect.stringContaining("no longer has the load"),
    });
  });

  it.each([
    ["L", "the vehicle lost its order at L1; see whether it took the load"],
    ["S1", "the vehicle lost its order at S1; see whether the load is there"],
  ])("at %s and cannot say whether it is loaded waits for a person", (node, reason) => {
    const { shop, vehicle } = underWay(node, { robots: 2, says: withoutLoads });
    vehicle.reboot();
    shop.untilDocked();
    expect(shop.orders.get("A")).toMatchObject({ status: "failed", reason });
    expect(shop.whyNot(vehicle.id)).toBe("out of service");
  });

  it("while the dispatcher is down is not sent its old order again", () => {
    const { shop, vehicle } = underWay("a");
    shop.kill();
    shop.run(30);
    vehicle.reboot();
    shop.restart();
    shop.untilDocked();
    expect(outcome(shop)).toEqual(["delivered", 1, ["S1"]]);
  });
});

describe("A vehicle whose order is wiped by manual mode", () => {
  it("has not delivered, and goes on once it is back in automatic", () => {
    const { shop, vehicle } = underWay("c");
    vehicle.body.takeInstantActions({ actions: [{ actionId: "by hand", actionType: "cancelOrder" }] });
    vehicle.says = (state) => ({ ...state, operatingMode: "MANUAL", actionStates: [] });
    shop.run(60);
    expect([shop.status("A"), shop.whyNot("R1")]).toEqual(["carrying", "in manual mode"]);
    vehicle.mend();
    shop.untilDocked();
    expect(outcome(shop)).toEqual(["delivered", 1, ["S1"]]);
  });
});

describe("A vehicle that ignores a cancel", () => {
  it.each([
    ["before its station is released has its horizon taken away", "S2", "L"],
    ["and picks takes the load back", "S1", "a"],
  ])("%s, and later orders flow", (_what, station, node) => {
    const shop = workshop(hall({ robots: 1 }));
    const { R1 } = shop.vehicles;
    R1.loses = isCancel;
    shop.place("A", { station });
    shop.until(() => (node === "a" ? R1.state.lastNodeId === "a" : shop.status("A") === "carrying"));
    shop.run(0.5);
    shop.cancel("A");
    shop.untilDocked();
    expect(outcome(shop)).toEqual(["cancelled", 1, ["L"]]);
    shop.place("B");
    shop.untilIs("B", "delivered");
  });
});

describe("A vehicle that ignores a cancel and has missed an update", () => {
  it("is brought back all the same", () => {
    const shop = workshop(hall({ robots: 1 }));
    const { R1 } = shop.vehicles;
    R1.loses = (_topic, { orderUpdateId, nodes }) => nodes && orderUpdateId > 0;
    shop.place("A");
    shop.run(5);
    R1.loses = isCancel;
    shop.cancel("A");
    shop.untilDocked();
    expect([shop.status("A"), R1.body.isLoaded]).toEqual(["cancelled", false]);
  });
});

describe("Retained and repeated messages", () => {
  it("of any age make nothing happen twice", () => {
    const shop = workshop(hall({ robots: 1 }));
    const { R1 } = shop.vehicles;
    let count = 0;
    shop.afterStep = () => {
      const old = R1.told[(++count * 7919) % R1.told.length];
      shop.publish("R1", "state", old, count % 2 === 0);
      shop.publish("R1", "connection", { headerId: 0, connectionState: "CONNECTIONBROKEN" }, true);
    };
    for (const id of "AB") shop.place(id);
    shop.until(() => shop.trips.length === 2);
    expect([shop.picks(), shop.ordersTo("R1").length]).toEqual([2, 12]);
    expect(shop.trips.map(({ disturbed }) => disturbed)).toEqual([false, false]);
  });

  it("do not pass for a sign of life after a restart", () => {
    const { shop, vehicle } = underWay("b");
    vehicle.cutOff();
    shop.restart();
    shop.publish("R1", "state", vehicle.told[0], true);
    shop.publish("R1", "connection", { connectionState: "ONLINE" }, true);
    shop.run(30);
    expect([shop.status("A"), shop.whyNot("R1")]).toEqual(["carrying", "not heard from yet (serial number R1)"]);
  });

  it.each([0, -3600])(
    "are told from those of a vehicle whose counters were reset and whose clock moved by %i s",
    (jump) => {
      const { shop, vehicle } = underWay("b");
      vehicle.headerId = 0;
      vehicle.clockError = jump;
      shop.untilDocked();
      expect(outcome(shop)).toEqual(["delivered", 1, ["S1"]]);
    },
  );

  it("that cannot be read are named once and change nothing", () => {
    const { shop } = underWay("b");
    for (const text of ["{", "null", "[]", "{}", '{"orderId":"","operatingMode":"AUTOMATIC","nodeStates":3}']) {
      for (const kind of ["state", "connection", "visualization"])
        shop.master.receive(`uagv/v2/Acme/R1/${kind}`, text, false);
    }
    shop.untilDocked();
    expect([shop.trips[0].disturbed, shop.warnings.length]).toEqual([false, 1]);
  });
});

describe("The clocks of the vehicles and the server", () => {
  it("move no estimate, whether they are an hour off or are set on the way", () => {
    onTestFinished(() => vi.useRealTimers());
    const run = (errorAt) => {
      const shop = workshop(hall());
      shop.afterStep = () => {
        for (const vehicle of Object.values(shop.vehicles)) vehicle.clockError = errorAt(shop.clock.now);
        vi.setSystemTime((1e9 - errorAt(shop.clock.now)) * 1000);
      };
      for (const id of "ABCD") shop.place(id);
      shop.until(() => shop.trips.length === 4);
      return [shop.trips, shop.loop.state.estimates];
    };
    const right = run(() => 0);
    expect(run(() => 3600)).toEqual(right);
    expect(run((now) => (Math.floor(now / 7) % 2 === 0 ? 3600 : -3600))).toEqual(right);
  });
});

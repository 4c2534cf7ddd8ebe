import { describe, expect, it } from "vitest";
import { hall } from "./hall.ts";
import { failing, workshop } from "./workshop.ts";

const outline = ({ orderUpdateId, nodes }) =>
  `${orderUpdateId}: ${nodes
    .map(
      ({ nodeId, released, actions }) =>
        (released ? nodeId : `(${nodeId})`) + actions.map(({ actionType }) => `+${actionType}`),
    )
    .join(" ")}`;

describe("A trip", () => {
  it("is a pick, a drive, a drop and a return, with each station in the horizon until it is near", () => {
    const shop = workshop(hall({ robots: 1 }));
    shop.place("A");
    shop.untilDocked();
    expect(shop.ordersTo("R1").map(outline)).toEqual([
      "0: P1 a (L)+pick",
      "1: a L+pick",
      "0: L b c (S1)+drop",
      "1: c S1+drop",
      "0: S1 d e (S2) (f) (g) (P1)",
      "1: e S2 f g P1",
    ]);
    const [{ sent, loadStart, loaded, arrived, delivered, returned }] = shop.trips;
    const times = [sent, loadStart, loaded, arrived, delivered, returned];
    expect(times.slice(1).filter((time, index) => time > times[index] + 2)).toHaveLength(5);
    expect([shop.status("A"), shop.drops(), shop.vehicles.R1.state.lastNodeId]).toEqual(["delivered", ["S1"], "P1"]);
  });

  it("is timed as it was driven", () => {
    const shop = workshop(hall({ robots: 1 }));
    shop.place("A");
    shop.untilDocked();
    const [{ loaded, arrived, delivered, returned, disturbed }] = shop.trips;
    const { nominal } = shop.dispatcher.model;
    expect(Math.abs(arrived - loaded - nominal.out(0, 0, 0))).toBeLessThan(0.4);
    expect(Math.abs(returned - delivered - nominal.back(0, 0))).toBeLessThan(0.4);
    expect(disturbed).toBe(false);
  });

  it.each([
    ["counts if the vehicle drove all through an outage", 1, false],
    ["does not count if it came to a stop unheard", 20, true],
  ])("%s", (_what, seconds, disturbed) => {
    const shop = workshop(hall({ robots: 1 }));
    const { R1 } = shop.vehicles;
    shop.place("A");
    shop.until(() => R1.state.lastNodeId === "b");
    shop.run(0.5);
    R1.cutOff();
    shop.master.setConnected(false);
    shop.run(seconds);
    R1.mend();
    shop.master.setConnected(true);
    shop.untilDocked();
    expect(shop.trips).toMatchObject([{ disturbed }]);
  });

  it("has order IDs of its own, whatever the user's IDs hold", () => {
    const shop = workshop(hall({ robots: 1 }));
    for (const id of ["größe/#+ 1", "x".repeat(200)]) {
      shop.place(id);
      shop.untilDocked();
      shop.restart();
      shop.run(2);
    }
    const ids = shop.ordersTo("R1").flatMap(({ orderId, orderUpdateId }) => (orderUpdateId === 0 ? [orderId] : []));
    expect(new Set(ids).size).toBe(6);
    for (const id of ids) expect(id).toMatch(/^[\w.:-]{1,40}$/);
  });

  it("costs the disk nothing for states that bring no news", () => {
    const shop = workshop(hall());
    const before = shop.counts.commits;
    for (const vehicle of Object.values(shop.vehicles)) {
      vehicle.says = (state) => ({
        ...state,
        batteryState: { batteryCharge: 90 - state.headerId / 10, charging: false },
      });
    }
    shop.run(100);
    expect(shop.counts.commits).toBe(before);
    expect(shop.master.telemetryOf("R1")).toEqual({ position: { x: -2, y: 5 }, battery: expect.closeTo(80, 0) });
  });

  it("releases no station while nothing can be saved, and goes on when it can", () => {
    const shop = workshop(hall({ robots: 1 }));
    shop.place("A");
    shop.isDiskFull = true;
    shop.run(30);
    expect(shop.ordersTo("R1").map(outline)).toEqual(["0: P1 a (L)+pick"]);
    shop.isDiskFull = false;
    shop.untilIs("A", "delivered");
  });

  it("works for vehicles that give neither position, loads nor horizon", () => {
    const shop = workshop(hall());
    for (const vehicle of Object.values(shop.vehicles)) {
      vehicle.says = ({ agvPosition: _position, loads: _loads, ...state }) => ({
        ...state,
        nodeStates: state.nodeStates.filter(({ released }) => released),
        edgeStates: state.edgeStates.filter(({ released }) => released),
      });
    }
    for (const id of "ABCD") shop.place(id);
    shop.until(() => shop.trips.length === 4);
    expect([shop.picks(), shop.drops().length]).toEqual([4, 4]);
  });
});

describe("A station", () => {
  const watch = (shop, nodes = ["L", "S1", "S2"]) => {
    shop.afterStep = () => {
      for (const node of nodes) expect(shop.holdersOf(node).length, node).toBeLessThan(2);
    };
  };

  it("is released to one vehicle at a time, also to those that only pass it", () => {
    const shop = workshop(hall({ robots: 3 }));
    watch(shop);
    for (let number = 0; number < 12; number++) shop.place(`O${number}`, { station: number % 3 ? "S2" : "S1" });
    shop.until(() => shop.trips.length === 12);
    expect(shop.warnings).toEqual([]);
  });

  it("is waited for without making the vehicle look slow or fast", () => {
    const plant = hall();
    plant.stations[0].unloadTime = 30;
    const shop = workshop(plant);
    for (const id of "AB") shop.place(id);
    shop.until(() => shop.trips.length === 2);
    const { loaded, arrived, delivered, disturbed } = shop.trips[1];
    expect(delivered - arrived).toBeGreaterThan(45);
    expect(Math.abs(arrived - loaded - shop.dispatcher.model.nominal.out(1, 0, 0))).toBeLessThan(0.4);
    expect(disturbed).toBe(false);
  });

  it("that is waited for on the way back spoils that trip's times", () => {
    const plant = hall();
    plant.stations[1].unloadTime = 60;
    const shop = workshop(plant);
    shop.place("A", { station: "S2" });
    shop.untilIs("A", "carrying");
    shop.place("B", { station: "S1" });
    shop.until(() => shop.trips.length === 2);
    expect(shop.trips.map(({ order, disturbed }) => `${order} ${disturbed}`)).toEqual(["A false", "B true"]);
  });

  it("stays with its holder across a restart, though that vehicle is not heard again", () => {
    const shop = workshop(hall());
    watch(shop);
    shop.place("A");
    const holder = shop.carrierOf("A");
    shop.until(() => holder.state.lastNodeId === "S1");
    holder.cutOff();
    shop.restart();
    shop.place("B");
    shop.run(120);
    expect(shop.waitingFor("B")).toContain(`waits for station S1, which ${holder.id} holds`);
    holder.mend();
    shop.untilIs("B", "delivered");
    expect([shop.status("A"), shop.drops()]).toEqual(["delivered", ["S1", "S1"]]);
  });

  it("is freed when an operator takes its unheard holder out of service", () => {
    const shop = workshop(hall());
    shop.place("A");
    const holder = shop.carrierOf("A");
    shop.until(() => holder.state.lastNodeId === "S1");
    holder.cutOff();
    shop.place("B");
    shop.run(120);
    shop.send({ type: "service-changed", robot: holder.id, inService: false });
    shop.untilIs("B", "delivered");
    expect(shop.status("A")).toBe("carrying");
  });

  it("is cleared by an idle vehicle that stands on it", () => {
    const shop = workshop(hall());
    const { R2 } = shop.vehicles;
    R2.body = new R2.body.constructor({ ...R2.body.build, start: { id: "S1", x: 17, y: 14 } });
    R2.says = (state) => ({ ...state, batteryState: { batteryCharge: 10 } });
    watch(shop);
    shop.run(2);
    shop.place("A");
    shop.untilIs("A", "delivered");
    shop.until(() => R2.state.lastNodeId === "P2");
    expect(shop.orders.get("A").robot).toBe("R1");
  });

  it("that is next to another is taken together with it, so that two vehicles never block each other", () => {
    const plant = hall({ robots: 3 });
    plant.layout.edges.push(
      { from: "L", to: "S1" },
      { from: "S1", to: "L" },
      { from: "L", to: "a" },
      { from: "a", to: "g" },
    );
    const shop = workshop(plant);
    watch(shop);
    for (let number = 0; number < 9; number++) shop.place(`O${number}`);
    shop.until(() => shop.trips.length === 9);
    expect(shop.warnings).toEqual([]);
  });

  it("serves one vehicle at a time even if all of them are parked on it", () => {
    const plant = hall({ robots: 3 });
    for (const robot of plant.robots) robot.parking = undefined;
    const shop = workshop(plant);
    const isPicking = ({ state }) =>
      state.actionStates.some(({ actionType, actionStatus }) => actionType === "pick" && actionStatus === "RUNNING");
    shop.afterStep = () => expect(Object.values(shop.vehicles).filter(isPicking).length).toBeLessThan(2);
    for (let number = 0; number < 9; number++) shop.place(`O${number}`);
    shop.until(() => shop.trips.length === 9);
    expect(shop.picks()).toBe(9);
  });
});

describe("A vehicle's availability", () => {
  const fatal = { errorType: "motor", errorLevel: "FATAL", errorDescription: "Left motor\nis hot" };
  it.each([
    [{ batteryState: { batteryCharge: 19.9, charging: false } }, "battery below 20 %"],
    [{ batteryState: { batteryCharge: 60, charging: true } }, "charging"],
    [{ operatingMode: "MANUAL" }, "in manual mode"],
    [{ paused: true }, "paused"],
    [{ safetyState: { eStop: "REMOTE", fieldViolation: false } }, "emergency stop"],
    [{ safetyState: { eStop: "NONE", fieldViolation: true } }, "something is in its protective field"],
    [{ errors: [fatal] }, "fault: Left motor is hot"],
    [{ loads: [{}] }, "carries a load that belongs to no order"],
    [{ agvPosition: { x: 0, y: 0, positionInitialized: false } }, "does not know where it is"],
    [{ agvPosition: { x: 90, y: 90, positionInitialized: true } }, "not on a node or an edge of the layout"],
    [
      { orderId: "theirs", nodeStates: [{ nodeId: "a", sequenceId: 2, released: true }] },
      "busy with an order that belongs to no trip",
    ],
  ])("follows %j", (change, reason) => {
    const shop = workshop(hall({ robots: 1 }));
    shop.vehicles.R1.says = (state) => ({ ...state, ...change });
    shop.run(2);
    shop.place("A");
    shop.run(30);
    expect([shop.whyNot("R1"), shop.status("A")]).toEqual([reason, "queued"]);
    expect(shop.sent.filter(({ message }) => !message.actions?.[0].actionType.endsWith("Request"))).toEqual([]);
    shop.vehicles.R1.mend();
    shop.untilIs("A", "delivered");
  });

  it("is not touched by a warning", () => {
    const shop = workshop(hall({ robots: 1 }));
    shop.vehicles.R1.says = (state) => ({ ...state, errors: [{ ...fatal, errorLevel: "WARNING" }] });
    shop.run(2);
    expect(shop.whyNot("R1")).toBeUndefined();
  });

  it("lets a vehicle that runs low finish its trip, and no more", () => {
    const shop = workshop(hall({ robots: 1, vda5050: { leastCharge: 35 } }));
    for (const id of "AB") shop.place(id);
    shop.untilIs("A", "carrying");
    shop.vehicles.R1.says = (state) => ({ ...state, batteryState: { batteryCharge: 34.5 + (state.headerId % 2) } });
    shop.untilDocked();
    shop.run(10);
    expect([shop.status("A"), shop.status("B"), shop.whyNot("R1")]).toEqual([
      "delivered",
      "queued",
      "battery below 35 %",
    ]);
  });

  it("is cleared of a fault that was mended while the dispatcher was down", () => {
    const shop = workshop(hall({ robots: 1 }));
    shop.vehicles.R1.says = (state) => ({ ...state, errors: [fatal] });
    shop.run(2);
    shop.kill();
    shop.vehicles.R1.mend();
    shop.restart();
    expect(shop.robot("R1").fault).toBeDefined();
    shop.run(2);
    expect(shop.whyNot("R1")).toBeUndefined();
  });

  it("comes back after a fatal error on the way, though the vehicle does not go on by itself", () => {
    const shop = workshop(hall({ robots: 1 }));
    const { R1 } = shop.vehicles;
    shop.place("A");
    shop.until(() => R1.state.lastNodeId === "b");
    const { orderId } = R1.state;
    R1.isHalted = true;
    R1.says = (state) => ({ ...state, driving: false, errors: [fatal] });
    shop.run(60);
    R1.says = (state) => ({ ...state, driving: false });
    shop.until(() => R1.state.orderId !== orderId);
    R1.mend();
    shop.untilDocked();
    expect([shop.status("A"), shop.picks(), shop.trips[0].disturbed]).toEqual(["delivered", 1, true]);
  });
});

describe("A failed drop", () => {
  it("is no delivery: the order fails with the reason, and the vehicle clears the station but takes no other", () => {
    const shop = workshop(hall({ robots: 1 }));
    failing(shop.vehicles.R1, "drop");
    for (const id of "AB") shop.place(id);
    shop.untilDocked();
    expect(shop.orders.get("A")).toMatchObject({ status: "failed", reason: "the drop at S1 failed" });
    expect([shop.trips, shop.status("B"), shop.vehicles.R1.state.lastNodeId]).toEqual([[], "queued", "P1"]);
    expect(shop.whyNot("R1")).toBe("out of service; carries a load that belongs to no order");
  });
});

import { describe, expect, it } from "vitest";
import { expectedDeliveries } from "../../src/dispatch/outlook.ts";
import { modelOf, parsePlant, plan, simulate } from "../../src/index.ts";
import { rig } from "../helpers/rig.ts";
import { aisle, LIVE_POLICIES, simplePlant } from "../helpers/scenarios.ts";

const order = (at, [from, station], more = {}) => ({ at, from, station, ...more });
const times = ({ trips }) => trips.map(({ loadStart, delivered }) => [loadStart, delivered]);
const pair = [
  { id: "F", speed: 1, carries: ["pallet"] },
  { id: "T", speed: 2, carries: ["box"] },
];

describe.each(LIVE_POLICIES)("Under %s", (policy) => {
  const run = (plant, ...orders) => simulate({ plant, orders }, { policy, moves: true });

  it("a robot goes from a drop straight to its next pick", () => {
    const { trips } = run(aisle(), order(0, "AB"), order(1, "CA"));
    expect(trips).toMatchObject([
      { loadStart: 0, delivered: 110, returned: 110 },
      { sent: 110, approach: 100, nominalApproach: 100, loadStart: 210, delivered: 420 },
    ]);
  });

  it("one on its way to park turns back for an order", () => {
    expect(times(run(aisle(), order(0, "AC"), order(230, "CB")))[1]).toEqual([250, 360]);
  });

  it("the robot is there when a booked time comes, and works until it must leave", () => {
    const { trips } = run(aisle([0, 20, 200]), order(0, "CA", { notBefore: 3000 }), order(2500, "AB"));
    expect(trips.map(({ loadStart }) => loadStart)).toEqual([3000, 2500]);
  });

  it("a booking does not wait for a backlog, and one whose time has passed jumps no queue", () => {
    const backlog = Array.from({ length: 20 }, () => order(0, "AB"));
    const { trips } = run(
      aisle([0, 20]),
      ...backlog,
      order(1, "AB", { notBefore: 400 }),
      order(2, "AB", { notBefore: 0 }),
    );
    expect(trips.at(-2).loadStart).toBe(400);
    expect(trips.at(-1).loadStart).toBe(Math.max(...trips.map(({ loadStart }) => loadStart)));
  });

  it("a follower is loaded only when its predecessor is delivered, though a robot is idle", () => {
    const plant = aisle([0, 100, 200], [{ id: "R", count: 2, speed: 1 }]);
    const [first, second] = run(plant, order(0, "AB", { id: "1" }), order(0, "AC", { after: "1" })).trips;
    expect(second.loadStart).toBe(first.delivered);
  });

  it("a backlog of pallets hides no box from the robot that takes boxes", () => {
    const pallets = Array.from({ length: 60 }, () => order(0, "AB", { load: "pallet" }));
    const { trips } = run(aisle([0, 100], pair), ...pallets, order(10, "AB", { load: "box" }));
    expect(trips.at(-1)).toMatchObject({ robot: "T", loadStart: 10 });
  });

  it("`onlyRobot` holds though a faster one is idle", () => {
    expect(run(aisle([0, 100], pair), order(0, "AB", { onlyRobot: "F" })).trips[0].robot).toBe("F");
  });

  it("an order that is nearly due passes older ones, and a late one is counted", () => {
    const backlog = Array.from({ length: 30 }, (_, index) => order(0, index % 2 ? "AB" : "BA"));
    expect(run(aisle([0, 100]), ...backlog, order(50, "AB", { due: 700 }), order(50, "AB", { due: 51 })).late).toBe(1);
  });
});

describe("An order is refused with the reason", () => {
  const gated = {
    returnHome: false,
    stations: ["A", "B"].map((id) => ({ id, node: id, loadTime: 0, unloadTime: 0 })),
    robots: [{ ...pair[0], type: "forklift" }, pair[1]],
    layout: {
      nodes: [
        { id: "A", x: 0, y: 0 },
        { id: "B", x: 9, y: 0 },
      ],
      edges: [
        { from: "A", to: "B", types: ["forklift"] },
        { from: "B", to: "A" },
      ],
    },
  };

  it.each([
    [{ load: "coil" }, /orders\[0\].load: no robot carries "coil", only pallet/],
    [{ load: "box", onlyRobot: "F" }, /F does not carry "box"/],
    [{ load: "box" }, /the edges open to T make no round trip by A and B/],
    [{ onlyRobot: "X" }, /onlyRobot: unknown robot "X"/],
    [{ station: "A" }, /the load is at "A" already/],
    [{ notBefore: 9, due: 8 }, /due: is earlier than notBefore/],
    [{ after: "nothing" }, /after: there is no order "nothing"/],
  ])("for %j", (more, reason) => {
    expect(() => simulate({ plant: gated, orders: [order(0, "AB", more)] })).toThrow(reason);
  });

  it("for orders that follow each other in a circle", () => {
    const orders = [order(0, "AB", { id: "1", after: "2" }), order(0, "AB", { id: "2", after: "1" })];
    expect(() => simulate({ plant: aisle(), orders })).toThrow(/leads in a circle/);
  });
});

describe("What keeps to the paper refuses", () => {
  const booked = { plant: simplePlant(), orders: [{ at: 0, station: "S1", notBefore: 9 }] };
  const chained = { plant: aisle(), orders: [order(0, "AB")] };

  it.each(["paper-fifo", "hungarian", "mpc-tree", "ft-tree"])("as the policy %s", (policy) => {
    expect(() => simulate(chained, { policy })).toThrow(/cannot serve a plant with returnHome: false/);
    expect(() => simulate(booked, { policy })).toThrow(/which has `notBefore`/);
  });

  it("as `plan`", () => {
    expect(() => plan(chained)).toThrow(/returnHome: false; use simulate/);
    expect(() => plan(booked)).toThrow(/orders\[0\].notBefore/);
  });

  it("as a plant over HTTP", () => {
    expect(() => rig(aisle(), { manual: true })).toThrow(/cannot do returnHome: false/);
  });
});

describe("In a running plant", () => {
  const AB = { from: "A", station: "B" };

  it("an order whose robots are all out of service waits, and says so", () => {
    const { send, place, waitingFor, status, runTo } = rig(aisle([0, 100], pair));
    send({ type: "service-changed", robot: "F", inService: false });
    place("1", { ...AB, load: "pallet" });
    expect(waitingFor("1")).toBe("a robot that can carry it: none can take orders (out of service)");
    send({ type: "service-changed", robot: "F", inService: true });
    runTo(200);
    expect(status("1")).toBe("delivered");
  });

  it("a call box does not offer the place that it orders from", () => {
    const { send, loop } = rig({ ...aisle(), callBoxes: [{ id: "box", from: "B" }] });
    const press = () => send({ type: "button-pressed", box: "box", button: 1 }) ?? loop.state.callBoxes[0].selected;
    expect([press(), press(), press()]).toEqual(["A", "C", "A"]);
  });

  it("each booking and follower is expected at its own time, in whatever sequence they were placed", () => {
    const { place, dispatcher, loop } = rig(aisle());
    for (const [id, more] of Object.entries({
      far: { notBefore: 86_400 },
      near: { notBefore: 3600 },
      now: {},
      next: { after: "now" },
    })) {
      place(id, { ...AB, ...more });
    }
    expect(Object.fromEntries(expectedDeliveries(dispatcher, loop.state))).toEqual({
      now: 110,
      next: 320,
      near: 3710,
      far: 86_510,
    });
  });

  it("a reason does not grow along a chain of orders that each follow one that has ended", () => {
    const { place, cancel, send, orders } = rig(aisle());
    place("0", { ...AB, notBefore: 9999 });
    cancel("0");
    for (const [after, id] of ["01", "12", "23"]) {
      send({ type: "order-placed", order: { id, ...AB, priority: 0, after }, predecessor: orders.get(after) });
    }
    expect(orders.get("3").reason).toBe('It was to follow order "2", which was cancelled.');
  });

  it("followers end with an order that is cancelled, and say why", () => {
    const { place, cancel, runTo, orders, waitingFor } = rig(aisle());
    place("1", AB);
    place("2", { ...AB, after: "1" });
    place("3", { ...AB, after: "2" });
    expect(waitingFor("3")).toBe("order 2 to be delivered");
    runTo(20);
    cancel("1");
    runTo(100);
    expect([orders.get("2"), orders.get("3")]).toMatchObject([
      { status: "cancelled", reason: 'It was to follow order "1", which was cancelled.' },
      { status: "cancelled", reason: 'It was to follow order "2", which was cancelled.' },
    ]);
  });

  it("a follower fails with an order that fails, and has its reason", () => {
    const { place, reach, report, orders } = rig(simplePlant(), { manual: true });
    place("1");
    place("2", { after: "1" });
    reach("R1", "loaded");
    report("R1", { type: "trip-failed", reason: "the pallet fell" });
    expect(orders.get("2")).toMatchObject({
      status: "failed",
      reason: expect.stringMatching(/"1", which has failed: the pallet fell/),
    });
  });

  it("a policy may give a robot an order while it is still carrying", () => {
    const decide = ({ queue, robots: [robot] }) => ({
      assignments: robot.booked ? [] : [{ order: queue.first(1)[0].id, robot: "R1" }],
    });
    const { place, runTo, status, trips } = rig(aisle(), { policy: { name: "eager", decide } });
    place("1", AB);
    runTo(50);
    place("2", { from: "B", station: "C" });
    expect([status("1"), status("2")]).toEqual(["carrying", "assigned"]);
    runTo(300);
    expect(trips[1].loadStart).toBe(trips[0].delivered);
  });
});

describe("A plant file", () => {
  const machine = (id, more) => ({ id, loadTime: 0, unloadTime: 0, ...more });
  const metres = (stations, from, to) => {
    const model = modelOf(parsePlant({ stations, robots: [{ id: "R", speed: 1 }] }));
    return model.nominal.out(0, model.loadingStations.indexOf(from), model.stations.indexOf(to));
  };

  it("needs only enough distances for the others to follow", () => {
    const stations = [
      machine("A"),
      machine("B", { distance: { A: 10 } }),
      machine("C", { distance: { B: { out: 5, back: 7 } } }),
    ];
    expect([metres(stations, "A", "C"), metres(stations, "C", "A")]).toEqual([15, 17]);
  });

  it("may give positions for the distances that it lacks", () => {
    const at = (x, y) => ({ position: { x, y } });
    const stations = [
      machine("A", at(0, 0)),
      machine("B", at(3, 4)),
      machine("C", { ...at(0, 9), distance: { A: 50 } }),
    ];
    expect([metres(stations, "A", "B"), metres(stations, "A", "C")]).toEqual([5, 50]);
  });

  it("is refused if no way to a place follows", () => {
    expect(() => metres([machine("A"), machine("B", { distance: { A: 1 } }), machine("C")], "A", "B")).toThrow(
      /stations\[2\]/,
    );
  });

  it("numbers the robots of a `count`", () => {
    expect(parsePlant(aisle([0, 9], [{ id: "T", count: 3, speed: 1 }])).robots.map(({ id }) => id)).toEqual([
      "T1",
      "T2",
      "T3",
    ]);
  });
});

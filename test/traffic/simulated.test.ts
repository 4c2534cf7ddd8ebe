import { describe, expect, it } from "vitest";
import { expectedDeliveries, outlookOf } from "../../src/dispatch/outlook.ts";
import { waitOf } from "../../src/dispatch/traffic/waits.ts";
import { InputError, isIdle, POLICY_NAMES, simulate } from "../../src/index.ts";
import { viewsOfRunningTrips } from "../../src/server/views/schedule.ts";
import { viewsOfSlowLanes } from "../../src/server/views/traffic.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { rig } from "../helpers/rig.ts";
import { LIVE_POLICIES } from "../helpers/scenarios.ts";
import { singleLane } from "../helpers/single-lane.ts";
import { breachIn } from "./checker.ts";
import { hallOf, openGrid, twoWays } from "./plants.ts";

function run(scenario, options = {}) {
  let last = {};
  const result = runScenario(parseScenario(scenario), { moves: true, ...options }, ({ state }) => {
    last = state;
  });
  expect(breachIn(scenario.plant, result.moves)).toBeUndefined();
  const wayOf = (robot) => result.moves.flatMap((move) => (move.robot === robot ? move.to : [])).join(" ");
  return { ...result, wayOf, state: last };
}

const there = (id, at, more) => ({ id, at, from: "A", station: "B", ...more });
const back = (id, at, more) => ({ id, at, from: "B", station: "A", ...more });
const shuttle = (count, interval, more) =>
  Array.from({ length: count }, (_, index) => (index % 2 ? back : there)(`O${index}`, index * interval, more));
const waits = (hall, id) => waitOf(hall.dispatcher, { ...hall.loop.state, now: hall.clock.now }, hall.robot(id));

describe("Routes", () => {
  it.each(LIVE_POLICIES)("let two robots change places in a single lane, under %s", (policy) => {
    const orders = [there("1", 0, { onlyRobot: "R1" }), back("2", 0, { onlyRobot: "R2" })];
    expect(run({ plant: singleLane(), orders }, { policy }).trips).toHaveLength(2);
  });

  it.each(POLICY_NAMES)("end at home where robots must go home, under %s", (policy) => {
    const { wayOf, trips } = run({ plant: twoWays({ returnHome: true }), orders: shuttle(6, 3) }, { policy });
    expect([wayOf("R1").slice(-2), wayOf("R2").slice(-2)]).toEqual(["p1", "p2"]);
    for (const { delivered, returned } of trips) expect(returned).toBeGreaterThanOrEqual(delivered + 8);
  });

  it("go round an edge whose speed limit makes it slower", () => {
    const plant = twoWays();
    for (const edge of plant.layout.edges) if (edge.to === "m") edge.maxSpeed = 0.1;
    expect(run({ plant, orders: [there("1", 0)] }).wayOf("R1")).toBe("b a b u v c d");
  });

  const crossing = (clearance) =>
    hallOf({
      points: { a: [0, 0], b: [10, 10], c: [0, 10], d: [10, 0], p1: [-3, 0], p2: [-3, 10] },
      ways: ["p1 a b", "p2 c d", "> b d", "> d b"],
      stations: { A: "a", B: "b", C: "c", D: "d" },
      robots: { R1: "p1", R2: "p2" },
      traffic: { clearance },
    });
  const acrossEachOther = [there("1", 0), { id: "2", at: 0, from: "C", station: "D" }];

  it("take turns where two lanes cross without sharing a node", () => {
    const gap = (clearance) => {
      const [first, second] = run({ plant: crossing(clearance), orders: acrossEachOther }).trips;
      return Math.abs(first.delivered - second.delivered);
    };
    expect(gap(0)).toBe(0);
    expect(gap(1)).toBeGreaterThanOrEqual(Math.hypot(10, 10));
  });

  it("do not take turns where lanes cross on different maps", () => {
    const plant = crossing(1);
    for (const node of plant.layout.nodes) node.map = ["a", "b", "p1"].includes(node.id) ? "ground" : "upstairs";
    const [first, second] = simulate({ plant, orders: acrossEachOther }).trips;
    expect(first.delivered).toBe(second.delivered);
  });

  it("are the same in each run", () => {
    const scenario = { plant: openGrid(), orders: { generate: "poisson", count: 40, interval: 5 }, travelNoise: 0.3 };
    expect(run(scenario).moves).toEqual(run(scenario).moves);
  });
});

describe("A closed lane", () => {
  it("is driven round, and used again once it opens", () => {
    const faults = [{ kind: "closure", between: ["c", "m"], until: 100 }];
    const orders = [there("1", 0), back("2", 200)].map((order) => ({ ...order, onlyRobot: "R1" }));
    const plant = twoWays({ traffic: { waitAtStations: false } });
    expect(run({ plant, orders, faults }).wayOf("R1")).toBe("b a b u v c d c v u b p1 b m c d c m b a");
  });

  it.each(LIVE_POLICIES)("sets aside the orders whose station it cuts off, and no others, under %s", (policy) => {
    const hall = rig(twoWays({ stations: { A: "a", B: "d", U: "u" } }), { policy });
    hall.send({ type: "lane-closed", closure: { id: "works", between: ["d", "c"] } });
    hall.place("1", { from: "A", station: "B" });
    hall.place("2", { from: "A", station: "U" });
    hall.runTo(100);
    expect([hall.status("1"), hall.status("2")]).toEqual(["queued", "delivered"]);
    expect(hall.waitingFor("1")).toBe("station B, which is cut off: the lane between d and c is closed");
    hall.send({ type: "lane-opened", closure: "works" });
    hall.runTo(200);
    expect(hall.status("1")).toBe("delivered");
  });

  it("leaves each part of a hall that it divides to the robots there", () => {
    const plant = openGrid({ robots: 2 });
    plant.robots[1].parking = "8/0";
    const faults = [0, 1, 2, 3].map((y) => ({ kind: "closure", between: [`4/${y}`, `5/${y}`], until: 1000 }));
    const orders = [
      { at: 1, from: "S5", station: "S8" },
      { at: 1, from: "S4", station: "S0" },
    ];
    const { trips } = run({ plant, orders, faults }, { policy: "fifo" });
    expect(trips.map(({ robot, delivered }) => [robot, delivered < 40])).toEqual([
      ["R2", true],
      ["R1", true],
    ]);
  });

  it("makes a loaded robot wait out of the way, and say why", () => {
    const hall = rig(twoWays({ stations: { A: "a", B: "d", U: "u" } }));
    hall.place("1", { from: "A", station: "B", onlyRobot: "R1" });
    hall.runTo(15);
    hall.send({ type: "lane-closed", closure: { id: "works", between: ["c", "d"] } });
    hall.place("2", { from: "U", station: "A" });
    hall.runTo(150);
    expect([hall.status("1"), hall.status("2")]).toEqual(["carrying", "delivered"]);
    expect(waits(hall, "R1")).toMatch(/^waits at \w+ for a way to B: the lane between c and d is closed$/);
  });

  it("does not keep a robot from work by cutting off its parking place", () => {
    const faults = [{ kind: "closure", between: ["b", "p1"], from: 6, until: 5000 }];
    const plant = twoWays({ returnHome: true });
    const { trips } = run({ plant, orders: shuttle(4, 0, { onlyRobot: "R1" }), faults });
    expect(Math.max(...trips.map(({ delivered }) => delivered))).toBeLessThan(200);
  });

  it("that never opens ends a run with the reason", () => {
    const scenario = { plant: twoWays(), orders: [there("1", 1)], faults: [{ kind: "closure", between: ["c", "d"] }] };
    expect(() => simulate(scenario)).toThrow(InputError);
    expect(() => simulate(scenario)).toThrow(/no `until`.*station B, which is cut off/);
  });
});

describe("A robot that stops silently", () => {
  const stop = { kind: "stop", robot: "R1", from: 16, until: 500 };

  it("is driven round by one that was to follow it, which would wait if the first passing order were kept", () => {
    const orders = [
      { at: 0, from: "S0", station: "S8", onlyRobot: "R1" },
      { at: 4, from: "S0", station: "S7", onlyRobot: "R2" },
    ];
    const scenario = { plant: openGrid({ robots: 2 }), orders, faults: [stop] };
    expect(run(scenario).trips[1].delivered).toBeLessThan(50);
    expect(run(scenario, { keepsFirstOrder: true }).trips[1].delivered).toBeGreaterThan(stop.until);
  });

  it("keeps what it holds, so that a station behind it is cut off", () => {
    const hall = rig(singleLane(), { faults: [stop] });
    hall.place("1", { from: "A", station: "B", onlyRobot: "R1" });
    hall.runTo(40);
    hall.place("2", { from: "B", station: "A" });
    expect(hall.waitingFor("1")).toBe("robot R1 (is long overdue at n3)");
    expect(hall.waitingFor("2")).toBe("station A, which is cut off: R1 is held up at n3");
    expect([...expectedDeliveries(hall.dispatcher, hall.loop.state)]).toEqual([]);
    expect(outlookOf(hall.dispatcher, hall.loop.state).planned).toEqual([]);
    const [running] = viewsOfRunningTrips(hall.dispatcher.model, hall.loop.state);
    expect([running.overdue, running.delivered < 100]).toEqual([true, true]);
    hall.runTo(700);
    expect([hall.status("1"), hall.status("2")]).toEqual(["delivered", "delivered"]);
  });

  it("loses an order that it has not loaded", () => {
    const faults = [{ ...stop, from: 1 }];
    const { trips } = run(
      { plant: openGrid(), orders: [{ at: 0, from: "S0", station: "S8" }], faults },
      { policy: "nearest" },
    );
    expect(trips[0].robot).not.toBe("R1");
    expect(trips[0].delivered).toBeLessThan(80);
  });
});

describe("What is learned", () => {
  const slowLanes = (scenario) => {
    const { state, ...rest } = run(scenario);
    return { ...rest, lanes: viewsOfSlowLanes(rig(scenario.plant).dispatcher.model, state) };
  };

  it("names a slow lane, and no robot, and routes go round it", () => {
    const faults = [{ kind: "slow-lane", between: ["m", "c"], factor: 8 }];
    const { lanes, moves } = slowLanes({ plant: twoWays({ robots: { R1: "p1" } }), orders: shuttle(10, 70), faults });
    expect(lanes).toMatchObject([{ between: ["m", "c"], factor: expect.closeTo(8) }]);
    expect(moves.filter(({ from, to }) => [from, to].sort().join() === "c,m")).toHaveLength(3);
  });

  it("does not count a slow lane against the robot too, once it is known", () => {
    const faults = [{ kind: "slow-lane", between: ["n3", "n4"], factor: 10 }];
    const { trips } = slowLanes({ plant: singleLane(), orders: shuttle(8, 150, { onlyRobot: "R1" }), faults });
    expect(trips.at(-1).delivered - trips.at(-1).loaded).toBeCloseTo(36);
    expect(Math.abs(trips.at(-1).arrived - trips.at(-1).loaded - 16)).toBeLessThan(1);
  });

  it("blames no lane for a slow robot", () => {
    const faults = [{ kind: "slowdown", robot: "R1", factor: 0.3 }];
    const { lanes, estimates } = slowLanes({ plant: twoWays(), orders: shuttle(10, 100, { onlyRobot: "R1" }), faults });
    expect(lanes).toEqual([]);
    expect(Math.exp(estimates.speeds.robots[0].logMean)).toBeCloseTo(1 / 0.3, 0);
  });

  it("blames nobody for waits and detours", () => {
    const { lanes, estimates, trips } = slowLanes({ plant: singleLane(), orders: shuttle(40, 5) });
    expect(trips.filter(({ loaded, delivered }) => delivered - loaded > 25).length).toBeGreaterThan(3);
    expect(lanes).toEqual([]);
    for (const { loaded, arrived } of trips) expect(arrived - loaded).toBeCloseTo(16);
    for (const { changed } of [...estimates.speeds.robots, ...estimates.speeds.routes])
      expect(changed).toBeLessThan(0.05);
  });
});

describe("An idle robot", () => {
  const fromTheEast = Array.from({ length: 8 }, (_, index) => ({ at: 100 * index, from: "S8", station: "S0" }));

  it("waits near the likely next order", () => {
    const { trips } = run({ plant: openGrid(), orders: fromTheEast });
    expect(trips.map(({ at, loadStart }) => loadStart - at).slice(-3)).toEqual([0, 0, 0]);
  });

  it("keeps to the parking places if the plant says so", () => {
    const { trips } = run({ plant: openGrid({ traffic: { waitAtStations: false } }), orders: fromTheEast });
    for (const { at, loadStart } of trips) expect(loadStart - at).toBeGreaterThanOrEqual(16);
  });

  it("does not wait on a station that others must pass", () => {
    const hall = rig(
      hallOf({
        ...{ points: { a: [0, 0], m: [5, 0], b: [10, 0], p: [0, 5] }, ways: ["p a m b"] },
        stations: { B: "b", M: "m" },
        robots: { R1: "p" },
      }),
    );
    hall.place("1", { from: "B", station: "M" });
    hall.runTo(100);
    expect(waits(hall, "R1")).toMatch(/^waits at [pB] for an order$/);
  });

  it("makes room at a dead end", () => {
    const { trips, wayOf } = run({
      plant: twoWays(),
      orders: [there("1", 0, { onlyRobot: "R1" }), there("2", 40, { onlyRobot: "R2" })],
    });
    expect(trips[1].delivered).toBeLessThan(110);
    expect(wayOf("R1")).toMatch(/ d c /);
  });

  it("goes to its parking place when it is taken out of service", () => {
    const hall = rig(twoWays());
    hall.place("1", { from: "A", station: "B", onlyRobot: "R1" });
    hall.runTo(100);
    hall.send({ type: "service-changed", robot: "R1", inService: false });
    hall.runTo(200);
    expect(hall.robot("R1").spot).toEqual({ node: "p1" });
  });
});

it("a robot that stands says for whom it waits, and how long", () => {
  const hall = rig(singleLane());
  hall.place("1", { from: "A", station: "B", onlyRobot: "R1" });
  hall.place("2", { from: "A", station: "B", onlyRobot: "R2" });
  const said = [];
  for (let time = 0.5; hall.status("2") === "assigned"; time++) {
    hall.runTo(time);
    said.push(waits(hall, "R2"));
  }
  const [first] = said.filter(Boolean);
  const [, seconds] = /^waits at \w+ for R1, about (\d+) s$/.exec(first);
  const stoodFor = said.slice(said.indexOf(first)).indexOf(undefined);
  expect(Math.abs(stoodFor - Number(seconds))).toBeLessThanOrEqual(1);
});

it.each(["adaptive", "matching"])("%s gives a robot on its way a nearer order that has just come", (policy) => {
  const plant = openGrid({ robots: 2 });
  plant.robots[1].parking = "8/0";
  const orders = [
    { id: "far", at: 0, from: "S3", station: "S4" },
    { id: "near", at: 0.5, from: "S0", station: "S1" },
  ];
  const { trips, abortedTrips } = run({ plant, orders }, { policy, cost: "j1" });
  expect(trips.map(({ robot }) => robot)).toEqual(["R2", "R1"]);
  expect(abortedTrips).toMatchObject([{ order: "far", robot: "R1" }]);
});

it("a policy of your own is not shown an order whose station is cut off", () => {
  const shown = [];
  const decide = ({ queue, robots, now }) => {
    const [[order], robot] = [queue.first(1), robots.findLast(isIdle)];
    shown.push([order.id, now >= 100]);
    return { assignments: robot ? [{ order: order.id, robot: robot.id }] : [] };
  };
  const scenario = {
    plant: twoWays(),
    orders: [there("1", 1)],
    faults: [{ kind: "closure", between: ["c", "d"], until: 100 }],
  };
  expect(run(scenario, { policy: { name: "mine", decide } }).trips[0].robot).toBe("R2");
  expect(shown).toEqual([["1", true]]);
});

it("what is kept of the robots and their itineraries does not grow with the nodes passed", () => {
  const largest = (count) => {
    let bytes = 0;
    const scenario = parseScenario({ plant: openGrid(), orders: { generate: "periodic", count, interval: 8 } });
    runScenario(scenario, { policy: "nearest" }, ({ state: { robots, traffic } }) => {
      bytes = Math.max(bytes, JSON.stringify([robots, traffic.itineraries]).length);
    });
    return bytes;
  };
  expect(largest(300)).toBeLessThan(1.5 * largest(30));
});

describe("After a restart", () => {
  const begun = (plant) => {
    const hall = rig(plant);
    hall.place("1", { from: "A", station: "B", onlyRobot: "R1" });
    hall.place("2", { from: "B", station: "A", onlyRobot: "R2" });
    hall.runTo(15);
    return hall;
  };
  const wider = () => ({
    ...twoWays(),
    traffic: { clearance: 1, zones: [{ id: "all", nodes: ["a", "b", "m", "c", "d"] }] },
  });
  const withoutTheMiddle = () => twoWays({ ways: ["a b", "c d", "b u v c", "b p1", "c p2"] });

  it.each([
    ["the same plant", twoWays, twoWays],
    ["a new zone", twoWays, wider],
    ["a lane less", twoWays, withoutTheMiddle],
    ["traffic control switched on", () => ({ ...twoWays(), traffic: undefined }), twoWays],
    ["traffic control switched off", twoWays, () => ({ ...twoWays(), traffic: undefined })],
  ])("with %s, the loads on board are delivered", (_, before, after) => {
    const hall = begun(before());
    hall.restartWith(after());
    hall.runTo(400);
    expect([hall.status("1"), hall.status("2")]).toEqual(["delivered", "delivered"]);
  });
});

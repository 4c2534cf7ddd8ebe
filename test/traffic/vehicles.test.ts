import { describe, expect, it } from "vitest";
import { waitOf } from "../../src/dispatch/traffic/waits.ts";
import { seededRandom } from "../../src/support/random.ts";
import { singleLane } from "../helpers/single-lane.ts";
import { loop } from "../vda5050/loop.ts";
import { workshop } from "../vda5050/workshop.ts";
import { hallOf, twoWays } from "./plants.ts";
import { randomTrafficPlant, SHAPE_NAMES } from "./random-layouts.ts";

const positionOf = ({ state }) => state.agvPosition;
const metresApart = (first, second) => Math.hypot(first.x - second.x, first.y - second.y);
const THERE = { from: "A", station: "B" };
const BACK = { from: "B", station: "A" };

/** A workshop in which the vehicles' own positions are checked after every step. */
function controlled(plant, options) {
  const shop = workshop(plant, options);
  const nodeAt = (id) => plant.layout.nodes.find((node) => node.id === id);
  shop.afterStep = () => {
    const points = Object.values(shop.vehicles).flatMap((vehicle) => (vehicle.isGone ? [] : positionOf(vehicle)));
    for (const [index, point] of points.entries()) {
      for (const other of points.slice(0, index))
        if (metresApart(point, other) < shop.leastGap - 1e-6) throw new Error(`Too close at ${JSON.stringify(point)}`);
    }
  };
  /** It forgets its order, and its last node stays what it was. */
  const carry = (id, to) => {
    const [vehicle, { x, y }] = [shop.vehicles[id], typeof to === "string" ? nodeAt(to) : to];
    const { build, isLoaded, state } = vehicle.body;
    vehicle.body = new vehicle.body.constructor({ ...build, start: { id: state.lastNodeId, x, y } });
    vehicle.body.isLoaded = isLoaded;
  };
  const waits = (id) => waitOf(shop.dispatcher.model, shop.loop.state, shop.robot(id));
  return Object.assign(shop, { carry, waits, leastGap: plant.traffic.clearance });
}

function straight(traffic) {
  const line = [...Array(21).keys()];
  return hallOf({
    points: { p: [0, -2], ...Object.fromEntries(line.map((x) => [`n${x}`, [x, 0]])) },
    ways: [`p n${line.join(" n")}`],
    stations: { A: "n0", B: "n20" },
    robots: { R1: "p" },
    traffic: { clearance: 0.5, ...traffic },
  });
}

describe("The base of a vehicle", () => {
  it("reaches a few seconds ahead on a free lane, so that it never has to brake", () => {
    const shop = controlled(straight());
    shop.place("1", THERE);
    shop.untilIs("1", "carrying");
    shop.until(() => shop.vehicles.R1.state.driving);
    const leads = [];
    shop.until(() => {
      const { agvPosition, nodeStates } = shop.vehicles.R1.state;
      if (nodeStates.at(-1).released) return true;
      leads.push(Number(nodeStates.findLast(({ released }) => released).nodeId.slice(1)) - agvPosition.x);
    });
    expect(Math.min(...leads)).toBeGreaterThan(1.5);
    expect(Math.max(...leads)).toBeLessThanOrEqual(3);
  });

  it("grows when the vehicle asks for more", () => {
    const shop = controlled(straight({ releaseAhead: 0 }));
    const base = () => shop.vehicles.R1.state.nodeStates.filter(({ released }) => released).length;
    shop.place("1", THERE);
    shop.until(() => positionOf(shop.vehicles.R1).x > 3.2);
    expect(base()).toBe(1);
    shop.vehicles.R1.says = (state) => ({ ...state, newBaseRequest: base() < 3 });
    shop.run(2);
    expect(base()).toBeGreaterThanOrEqual(2);
  });

  it("is never taken back when its order is cancelled: the load goes back with no stop", () => {
    const shop = controlled(straight());
    shop.place("1", THERE);
    shop.until(() => positionOf(shop.vehicles.R1).x > 5);
    shop.cancel("1");
    shop.untilIs("1", "cancelled");
    expect(shop.drops()).toEqual(["n0"]);
    expect(JSON.stringify(shop.sent)).not.toContain("cancelOrder");
  });
});

describe("A vehicle that cannot be heard", () => {
  const silentInTheLane = (isLoaded) => {
    const shop = controlled(singleLane());
    const { R1 } = shop.vehicles;
    shop.place("1", { ...(isLoaded ? THERE : BACK), onlyRobot: isLoaded ? "R1" : undefined });
    shop.until(() => positionOf(R1).x > 5 && shop.status("1") === (isLoaded ? "carrying" : "assigned"));
    R1.cutOff();
    R1.isHalted = true;
    shop.place("2", { ...BACK, onlyRobot: "R2" });
    shop.run(200);
    return shop;
  };

  it("keeps all that it holds, out of service too, until it is heard again", () => {
    const shop = silentInTheLane(true);
    shop.send({ type: "service-changed", robot: "R1", inService: false });
    shop.run(100);
    expect(shop.waitingFor("2")).toMatch(/R1 is held up at n\d/);
    shop.vehicles.R1.mend();
    shop.untilIs("1", "delivered");
    shop.untilIs("2", "delivered");
  });

  it("frees it when an operator clears it, and works again once it is back", () => {
    const shop = silentInTheLane(true);
    const { R1 } = shop.vehicles;
    R1.isGone = true;
    shop.send({ type: "robot-cleared", robot: "R1" });
    expect(shop.orders.get("1")).toMatchObject({
      status: "failed",
      reason: expect.stringContaining("see where the load is"),
    });
    shop.untilIs("2", "delivered");

    shop.carry("R1", "p1");
    R1.body.isLoaded = R1.isGone = false;
    R1.mend();
    shop.send({ type: "service-changed", robot: "R1", inService: true });
    shop.place("3", { ...THERE, onlyRobot: "R1" });
    shop.untilIs("3", "delivered");
  });
});

describe("Vehicles that are moved by hand", () => {
  const both = (shop) => {
    shop.place("1", { ...THERE, onlyRobot: "R1" });
    shop.place("2", { ...BACK, onlyRobot: "R2" });
    shop.untilIs("1", "delivered");
    shop.untilIs("2", "delivered");
  };

  it.each([
    ["into the lane, facing each other", "n5", "n3"],
    ["between nodes", { x: 7, y: 0 }, { x: 12.9, y: 0 }],
    ["onto one edge", { x: 6.5, y: 0 }, { x: 7.4, y: 0 }],
    ["onto an edge and its end", { x: 7, y: 0 }, "n4"],
    ["into one dead end", "n0", "n1"],
  ])("%s, go on from there", (_, first, second) => {
    const shop = controlled({ ...singleLane(), traffic: { clearance: 0.3 } });
    shop.carry("R1", first);
    shop.carry("R2", second);
    shop.run(1);
    both(shop);
  });

  it("onto each other's parking places change places (case 21)", () => {
    const shop = controlled({ ...singleLane(), returnHome: true });
    shop.carry("R1", "p2");
    shop.carry("R2", "p1");
    shop.until(() => shop.vehicles.R1.state.lastNodeId === "p1" && positionOf(shop.vehicles.R1).x === 4);
    shop.untilDocked();
    expect(positionOf(shop.vehicles.R2)).toMatchObject({ x: 12, y: -2 });
  });

  it("into another's base have that one stopped", () => {
    const shop = controlled({ ...singleLane(), traffic: { clearance: 0.3, releaseAhead: 10 } });
    shop.place("1", { ...THERE, onlyRobot: "R1" });
    shop.until(() => shop.status("1") === "carrying" && positionOf(shop.vehicles.R1).x > 1);
    shop.carry("R2", "n4");
    shop.untilIs("1", "delivered");
    expect(JSON.stringify(shop.sent)).toContain("cancelOrder");
  });

  it("beside a lane shut it, as long as they are within the clearance", () => {
    const shop = controlled(twoWays());
    shop.carry("R2", { x: 9.5, y: -0.8 });
    shop.run(1);
    shop.place("1", THERE);
    shop.untilIs("1", "delivered");
    expect(shop.vehicles.R1.told.map(({ lastNodeId }) => lastNodeId)).toContain("v");
  });

  it("too close together say which one to move", () => {
    const shop = controlled(twoWays());
    shop.leastGap = 0;
    shop.carry("R1", "m");
    shop.carry("R2", { x: 8.7, y: 0 });
    shop.run(30);
    expect(shop.whyNot("R2")).toMatch(/too close to R1.*move R2 by hand/);
    expect(shop.ordersTo("R1").length + shop.ordersTo("R2").length).toBe(0);
    shop.carry("R2", "p2");
    both(shop);
  });

  it("past each other where there is no room to turn say which one to move", () => {
    const plant = hallOf({
      points: { p1: [0, 0], a: [3, 0], b: [6, 0], p2: [9, 0] },
      ways: ["p1 a b p2"],
      stations: { A: "a", B: "b" },
      robots: { R1: "p1", R2: "p2" },
    });
    const shop = controlled(plant);
    shop.carry("R1", "b");
    shop.carry("R2", "a");
    shop.run(1);
    shop.place("0", { ...THERE, onlyRobot: "R1" });
    shop.run(60);
    expect(shop.waits("R1")).toMatch(/cannot get past R2 at \w+, which cannot make room; move R2 by hand/);
    expect(shop.warnings.join()).toContain("by hand");
    shop.carry("R1", "p1");
    shop.carry("R2", "p2");
    both(shop);
  });

  it.each(SHAPE_NAMES)("anywhere in a random %s keep the clearance, and deliver or say whom to move", (shape) => {
    let delivered = 0;
    const seeds = Number(process.env.SEEDS ?? 6);
    for (let seed = 1; seed <= seeds; seed++) {
      const random = seededRandom(seed);
      const plant = randomTrafficPlant(random, shape);
      const shop = controlled(plant);
      const taken = [];
      for (const { id } of plant.robots) {
        const free = plant.layout.nodes.filter((node) => taken.every((other) => metresApart(node, other) > 1.3));
        taken.push(free[random.index(free.length)]);
        shop.carry(id, taken.at(-1));
      }
      shop.run(1);
      const orders = plant.robots.map(({ id }) => id);
      for (const id of orders) shop.place(id, { from: "S0", station: "S1", onlyRobot: id });
      const isDone = () => orders.every((id) => shop.status(id) === "delivered");
      const isJammed = () =>
        shop.loop.state.robots.some(({ id }) => `${shop.waits(id)} ${shop.whyNot(id)}`.includes("by hand"));
      shop.until(() => isDone() || (shop.clock.now > 500 && isJammed()), 1000);
      if (isDone()) delivered++;
    }
    expect(delivered).toBeGreaterThanOrEqual(seeds / 2);
  });
});

describe("Field case", () => {
  it("17: a loaded vehicle that warns of a pallet in the lane goes round it, and the operator sees its words", () => {
    const plant = loop({ traffic: { clearance: 1 } });
    plant.layout.nodes.push({ id: "e", x: 32, y: 5 });
    plant.layout.edges.push({ from: "b", to: "e" }, { from: "e", to: "c" });
    const shop = controlled(plant);
    const { R1 } = shop.vehicles;
    const pallet = { errorType: "blocked", errorLevel: "WARNING", errorDescription: "a pallet stands in the lane" };
    const facesIt = () => R1.state.lastNodeId === "b" && R1.state.nodeStates[0]?.nodeId === "c";
    R1.says = (state) => (facesIt() ? { ...state, driving: false, errors: [pallet] } : state);
    const { advance } = R1;
    R1.advance = (seconds) => facesIt() || advance.call(R1, seconds);
    shop.place("1");
    shop.until(() => shop.notes.includes("R1 reports: a pallet stands in the lane"));
    shop.untilIs("1", "delivered");
    expect(R1.told.map(({ lastNodeId }) => lastNodeId)).toContain("e");
  });

  it("18: of two vehicles for a dock at a dead end, the second waits clear of the way out", () => {
    const plant = hallOf({
      points: { P1: [0, 0], P2: [0, -6], a: [8, 0], j: [16, 0], L: [16, 8], S1: [26, 0], r: [26, -12], q: [-6, -12] },
      ways: ["> P1 a j S1 r q P1", "> q P2 a", "j L"],
      stations: { L1: "L", S1: "S1" },
      robots: { R1: "P1", R2: "P2" },
      speed: 8,
      handling: 5,
      returnHome: true,
    });
    const shop = controlled(plant, { policy: "adaptive" });
    shop.place("1");
    shop.place("2");
    shop.until(() => shop.waits(shop.orders.get("2").robot ?? "R2")?.startsWith("waits at a for R"));
    shop.untilIs("1", "delivered");
    shop.untilIs("2", "delivered");
  });

  it("21: a vehicle whose parking place cannot be reached waits at another", () => {
    const plant = twoWays({ parkingPlaces: ["v2"], traffic: { waitAtStations: false } });
    plant.layout.nodes.push({ id: "v2", x: 12, y: 12 });
    plant.layout.edges.push({ from: "v", to: "v2" }, { from: "v2", to: "v" });
    const shop = controlled(plant);
    shop.place("1", { ...BACK, onlyRobot: "R1" });
    shop.untilIs("1", "carrying");
    shop.send({ type: "lane-closed", closure: { id: "works", between: ["b", "p1"] } });
    shop.untilIs("1", "delivered");
    shop.place("2", { ...THERE, onlyRobot: "R2" });
    shop.untilIs("2", "delivered");
  });
});

import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/support/random.ts";
import { singleLane } from "../helpers/single-lane.ts";
import { sized } from "../helpers/thorough.ts";
import { BACK, controlled, metresApart, positionOf, THERE } from "./controlled.ts";
import { hallOf, twoWays } from "./plants.ts";
import { randomTrafficPlant, SHAPE_NAMES } from "./random-layouts.ts";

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
      returnHome: true,
    });
    const shop = controlled(plant);
    shop.carry("R1", "b");
    shop.carry("R2", "a");
    shop.run(60);
    expect(shop.waits("R1")).toMatch(/cannot get past R2 at \w+, which cannot make room; move R2 by hand/);
    expect(shop.warnings.join()).toContain("by hand");
    shop.carry("R1", "p1");
    shop.carry("R2", "p2");
    both(shop);
  });

  it("beside a lane keep it shut when they fall silent, and over a restart", () => {
    const shop = controlled(twoWays());
    shop.carry("R2", { x: 9.5, y: -0.8 });
    shop.run(2);
    shop.vehicles.R2.cutOff();
    shop.run(60);
    shop.restart();
    shop.place("1", THERE);
    shop.untilIs("1", "delivered");
  });

  it("a little off their node shut the lanes that they are then too near", () => {
    const shop = controlled({ ...singleLane(), traffic: { clearance: 1.2 } });
    shop.vehicles.R2.isHalted = true;
    shop.carry("R2", { x: 11, y: -0.7 });
    shop.run(2);
    shop.place("1", { ...THERE, onlyRobot: "R1" });
    shop.run(60);
    expect(shop.waitingFor("1")).toMatch(/cut off: R2/);
  });

  it("on another floor shut no lane on this one", () => {
    const plant = twoWays();
    for (const node of plant.layout.nodes) node.map = "map";
    plant.layout.nodes.push({ id: "up", x: 30, y: 30, map: "upstairs" });
    plant.layout.edges.push({ from: "v", to: "up" }, { from: "up", to: "v" });
    const shop = controlled(plant);
    shop.vehicles.R2.says = (state) => ({
      ...state,
      agvPosition: { ...state.agvPosition, x: 2, y: 0, mapId: "upstairs" },
    });
    shop.run(2);
    shop.place("1", THERE);
    shop.untilIs("1", "delivered");
  });

  it("onto a closed lane leave it", () => {
    const shop = controlled(twoWays());
    shop.send({ type: "lane-closed", closure: { id: "works", between: ["u", "v"] } });
    shop.carry("R1", { x: 8, y: 8 });
    both(shop);
  });

  it("onto a node with no way out take no order, and say so", () => {
    const plant = twoWays();
    plant.layout.nodes.push({ id: "w", x: 0, y: 4 });
    plant.layout.edges.push({ from: "a", to: "w" });
    const shop = controlled(plant);
    shop.carry("R1", "w");
    shop.run(2);
    shop.place("1", THERE);
    shop.untilIs("1", "delivered");
    expect(shop.whyNot("R1")).toBe("no way leads from where it stands; move R1 by hand");
  });

  it("while the dispatcher is down are heard before another sets off", () => {
    const shop = controlled(twoWays({ returnHome: true }));
    shop.place("0", { ...BACK, onlyRobot: "R2" });
    shop.untilIs("0", "delivered");
    shop.untilDocked();
    shop.kill();
    shop.carry("R2", "b");
    shop.vehicles.R2.cutOff();
    shop.restart();
    shop.place("1", { ...THERE, onlyRobot: "R1" });
    shop.run(5);
    expect(shop.waitingFor("1")).toBe("robot R1, which waits at p1 for R2 to say where it is");
    shop.vehicles.R2.mend();
    shop.untilIs("1", "delivered");
  });

  it("onto two edges of one node do not stop each other after a restart", () => {
    const shop = controlled(twoWays({ ways: ["m b a", "m c d", "b u v c", "b p1", "c p2"] }));
    shop.carry("R1", { x: 6.5, y: 0 });
    shop.carry("R2", { x: 9.5, y: 0 });
    shop.until(() => shop.robot("R1").drive?.reached === 0);
    shop.restart();
    both(shop);
  });

  it.each(SHAPE_NAMES)(
    "anywhere in a random %s keep the clearance, and nearly always sort themselves out",
    (shape) => {
      const seeds = Number(process.env.SEEDS ?? sized(2, 6));
      const jammed = Array.from({ length: seeds }, (_, seed) => seed + 1).filter(
        (seed) => !deliverFromAnywhere(shape, seed),
      );
      expect(jammed.length, `seeds ${jammed}`).toBeLessThanOrEqual(seeds / 6);
    },
    600_000,
  );
});

/** Each vehicle is put on a node or an edge, and the dispatcher restarts soon after. False if one must be moved again. */
function deliverFromAnywhere(shape, seed) {
  const random = seededRandom(seed);
  const plant = randomTrafficPlant(random, shape);
  const { nodes, edges } = plant.layout;
  const ends = edges.map(({ from, to }) => nodes.filter(({ id }) => id === from || id === to));
  const points = [...nodes, ...nodes, ...ends.map(([a, b]) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }))];
  const [shop, taken, robots] = [controlled(plant), [], plant.robots.map(({ id }) => id)];
  for (const id of robots) {
    const free = points.filter((point) => taken.every((other) => metresApart(point, other) > 1.9));
    taken.push(free[random.index(free.length)]);
    if (!taken.at(-1)) return true;
    shop.carry(id, taken.at(-1));
  }
  shop.run(1 + random.index(4));
  shop.restart();
  for (const id of robots) shop.place(id, { from: "S0", station: "S1", onlyRobot: id });
  const isDone = () => robots.every((id) => shop.status(id) === "delivered");
  const saysWhomToMove = () => robots.some((id) => `${shop.waits(id)} ${shop.whyNot(id)}`.includes("by hand"));
  shop.until(() => isDone() || (shop.clock.now > 600 && saysWhomToMove()), 1200);
  return isDone();
}

describe("A vehicle that cannot tell where it is", () => {
  const withoutPosition = ({ agvPosition: _, ...state }) => state;

  it.each([
    [
      "has lost its position",
      7.5,
      (state) => ({ ...state, agvPosition: { ...state.agvPosition, positionInitialized: false } }),
    ],
    ["tells only its last node", 11.4, (state) => ({ ...withoutPosition(state), operatingMode: "MANUAL" })],
    ["names no node either", 7.9, (state) => ({ ...withoutPosition(state), lastNodeId: "" })],
  ])("and %s keeps all that it may be on, over a restart too", (_, x, says) => {
    const shop = controlled(twoWays());
    const { R1 } = shop.vehicles;
    shop.place("1", { ...BACK, onlyRobot: "R1" });
    shop.until(() => positionOf(R1).x > x);
    R1.reboot();
    R1.says = says;
    shop.run(60);
    shop.restart();
    shop.place("2", { ...THERE, onlyRobot: "R2" });
    shop.run(100);
    expect(shop.waitingFor("2")).toMatch(/cut off: R1/);
    expect(positionOf(R1).x).toBeLessThan(x + 0.2);
  });

  it("stays cleared, though it goes on naming its old place, until it names another", () => {
    const shop = controlled(singleLane());
    const { R1 } = shop.vehicles;
    shop.place("1", { ...BACK, onlyRobot: "R1" });
    shop.until(() => positionOf(R1).x > 8);
    R1.isHalted = R1.isGone = true;
    R1.says = (state) => ({ ...state, driving: false, operatingMode: "SERVICE" });
    shop.run(30);
    shop.send({ type: "robot-cleared", robot: "R1" });
    shop.run(5);
    shop.restart();
    shop.place("2", { ...THERE, onlyRobot: "R2" });
    shop.untilIs("2", "delivered");
    shop.carry("R1", "p1");
    R1.isGone = false;
    R1.mend();
    shop.untilIs("1", "delivered");
  });
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { initialState } from "../../src/dispatch/state.ts";
import { hallOf } from "../../src/drawing/hall.ts";
import { metresApart } from "../../src/drawing/plan.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { viewsOfProgress } from "../../src/server/views/progress.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { shareDrawn } from "../../web/hall/course.ts";
import { Motion } from "../../web/hall/motion.ts";
import { battery, corridor, machines, withChargers } from "./plants.ts";

const overHttp = createDispatcher(modelOf(paperPlant), {}, { kind: "whole-trips" });
const hall = hallOf(overHttp.model);
const [loading, station, dock] = [hall.loadingStations[0], hall.stations[0], hall.robots[0]];
const FRAME = 1 / 60;

/** Draws R1 of a plant over HTTP frame by frame, in real time, and notes its longest step. */
function film() {
  const motion = new Motion(hall, 0);
  const scene = { motion, now: 0, longestStep: 0 };
  const order = { from: "L1", station: "S1" };
  scene.play = (seconds, stage, { since = scene.now, recalled = false, ...robot } = {}) => {
    const trip = stage && { number: 1, order, ...order, stage, since, seenAt: {}, recalled };
    const [progress] = viewsOfProgress(overHttp, { ...initialState(overHttp), robots: [{ id: "R1", trip }] });
    for (const end = scene.now + seconds; scene.now < end; scene.now += FRAME) {
      const before = { x: motion.x, y: motion.y };
      motion.advance({ trip, progress, ...robot }, { now: scene.now, plantSeconds: FRAME, realSeconds: FRAME });
      scene.longestStep = Math.max(scene.longestStep, metresApart(before, motion));
    }
  };
  return scene;
}

/** Where the first robot of a simulated run is drawn in each frame, by a page that reads the plant each second. */
function filmOfRun(input, seconds) {
  const scenario = parseScenario(input);
  const dispatcher = createDispatcher(modelOf(scenario.plant));
  const states = [];
  runScenario(scenario, { policy: "fifo" }, ({ state }) => states.push({ ...state, robots: [...state.robots] }));
  const hall = hallOf(dispatcher.model);
  const motion = new Motion(hall, 0);
  const frames = [];
  for (let read = 0; read < seconds; read++) {
    const [progress] = viewsOfProgress(dispatcher, { ...states.findLast(({ now }) => now <= read), now: read });
    for (let frame = 0; frame < 60; frame++) {
      motion.advance({ progress }, { now: read + frame * FRAME, plantSeconds: FRAME, realSeconds: FRAME });
      frames.push({ x: motion.x, y: motion.y });
    }
  }
  const longestStep = Math.max(...frames.slice(1).map((frame, index) => metresApart(frame, frames[index])));
  return { hall, frames, longestStep, at: (second) => frames[second * 60] };
}

describe("a robot that goes to charge", () => {
  const onCorridor = (returnHome) => ({
    ...corridor,
    returnHome,
    robots: [{ ...corridor.robots[0], battery: battery(20, { chargeTime: 100 }) }],
    chargers: [{ id: "C1", node: "n26" }],
  });
  const quickly = (plant) => ({
    ...plant,
    robots: [{ ...plant.robots[0], battery: battery(20, { chargeTime: 100 }) }],
  });

  it.each([true, false])(
    "is drawn on its way, on the charger, and on to its order, with returnHome: %s",
    (returnHome) => {
      const orders = [{ at: 200, from: "A", station: "B" }];
      const { hall, at, longestStep } = filmOfRun({ plant: onCorridor(returnHome), orders }, 220);
      expect(hall.chargers).toMatchObject([{ x: 26, y: 0 }]);
      for (const second of [6, 13, 20]) expect(Math.abs(at(second).x - second)).toBeLessThan(0.7);
      for (const second of [30, 60, 100]) expect(metresApart(at(second), hall.chargers[0])).toBeLessThan(0.1);
      // It loads at A, which is 16 m from the charger.
      expect(Math.abs(at(208).x - 18)).toBeLessThan(0.7);
      expect(Math.abs(at(219).x - 10)).toBeLessThan(0.2);
      expect(longestStep).toBeLessThan(0.3);
    },
  );

  it.each([
    ["at another station", "S2", 45],
    ["where it parks", "L1", 5],
  ])("is drawn on a charger %s, in a plant without a layout", (_, node, arrived) => {
    const plant = quickly(withChargers([20], { C1: node }));
    const { hall, at, frames } = filmOfRun({ plant, orders: [{ at: 300, station: "S1" }] }, 70);
    const [charger] = hall.chargers;
    for (const second of [arrived, 69]) expect(metresApart(at(second), charger)).toBeLessThan(0.1);
    // It does not turn toward its dock at the end of the drive.
    const gaps = frames.slice(60 * Math.max(0, arrived - 15)).map((frame) => metresApart(frame, charger));
    expect(Math.max(...gaps)).toBeLessThan(gaps[0] + 0.5);
  });
});

describe("a robot that need not go home", () => {
  // It loads at A from 10 s to 15 s, and unloads at B from 25 s to 30 s.
  const first = { at: 0, from: "A", station: "B" };

  it("is drawn from its drop straight to its next pick, node by node", () => {
    const { at, frames, longestStep } = filmOfRun(
      { plant: corridor, orders: [first, { at: 1, from: "C", station: "B" }] },
      50,
    );
    expect([5, 14, 20, 29, 35, 44].map((second) => Math.round(at(second).x))).toEqual([5, 10, 15, 20, 25, 30]);
    expect(Math.min(...frames.slice(29 * 60).map(({ x }) => x))).toBeGreaterThan(19.9);
    expect(longestStep).toBeLessThan(0.2);
  });

  it("is drawn on its way to park, and turning round for a new order", () => {
    const { at, longestStep } = filmOfRun(
      { plant: corridor, orders: [first, { at: 42, from: "C", station: "B" }] },
      70,
    );
    expect([35, 41, 50, 68].map((second) => Math.round(at(second).x))).toEqual([15, 9, 16, 30]);
    expect(longestStep).toBeLessThan(0.2);
  });

  it("is not drawn past a node that it has failed to reach", () => {
    const faults = [{ kind: "stop", robot: "R1", from: 3, until: 30 }];
    expect(filmOfRun({ plant: corridor, orders: [first], faults }, 30).at(29).x).toBeLessThan(5);
  });

  it("comes to each place and back to its own spot in a plant with distances alone", () => {
    const plant = { ...machines, robots: [{ id: "R1", speed: 1 }] };
    const orders = [0, 200].map((at) => ({ at, from: "saw", station: "mill" }));
    const { hall, at } = filmOfRun({ plant, orders }, 200);
    expect(metresApart(at(37), hall.stations[1])).toBeLessThan(0.1);
    expect(metresApart(at(70), hall.stations[2])).toBeLessThan(0.1);
    expect(metresApart(at(199), hall.robots[0])).toBeLessThan(0.1);
  });
});

describe("a robot in the hall", () => {
  it("is never drawn at the end of a leg, nor moving backwards, by time alone", () => {
    fc.assert(
      fc.property(
        fc.double({ min: -1, max: 1e6, noNaN: true }),
        fc.double({ min: 0, max: 9, noNaN: true }),
        (elapsed, more) => {
          expect(shareDrawn(elapsed)).toBeLessThan(1);
          expect(shareDrawn(elapsed + more)).toBeGreaterThanOrEqual(shareDrawn(elapsed));
        },
      ),
    );
  });

  it("stops short of its station while it is overdue, and gets there and home without a jump", () => {
    const scene = film();
    scene.play(5, "loading");
    expect(metresApart(scene.motion, loading)).toBeLessThan(0.05);
    scene.play(200, "loaded");
    expect(metresApart(scene.motion, station)).toBeGreaterThan(0.5);
    expect(scene.motion.carryingTo).toBe("S1");
    scene.play(5, "arrived");
    expect(metresApart(scene.motion, station)).toBeLessThan(0.05);
    scene.play(25, "unloaded");
    scene.play(5, undefined);
    expect(metresApart(scene.motion, dock)).toBeLessThan(0.05);
    expect(scene.motion.carryingTo).toBeUndefined();
    expect(scene.longestStep).toBeLessThan(1);
  });

  it("stands still while it reports a fault, and turns back when it is recalled", () => {
    const scene = film();
    scene.play(10, "loaded");
    scene.play(60, "loaded", { since: 0, state: "fault" });
    expect(scene.motion.x).toBeCloseTo(10, 0);
    scene.play(6, "loaded", { since: 0, recalled: true });
    expect(scene.motion.x).toBeCloseTo(4, 0);
  });

  it("keeps to the lanes between two positions that it reports", () => {
    const corners = [
      [0, 0],
      [10, 0],
      [10, 10],
      [20, 10],
    ].map(([x, y]) => ({ x, y }));
    const lanes = [0, 1, 2].map((from) => ({ from, to: from + 1, length: 10, oneWay: true }));
    const motion = new Motion({ ...hall, spacing: 3, points: corners, lanes, robots: [{ x: 2, y: 0, point: 0 }] }, 0);
    for (let frame = 0; frame < 600; frame++) {
      const position = frame < 20 ? { x: 10, y: 6 } : { x: 18, y: 10 };
      motion.advance({ position }, { now: 0, plantSeconds: FRAME, realSeconds: FRAME });
      expect(Math.min(...[motion.y, motion.x - 10, motion.y - 10].map(Math.abs))).toBeLessThan(1e-9);
    }
    expect(metresApart(motion, { x: 18, y: 10 })).toBeLessThan(0.05);
  });

  it("is drawn where it says that it is, whatever its trip", () => {
    const scene = film();
    scene.play(10, "loaded", { position: { x: 3, y: -7 } });
    expect(metresApart(scene.motion, { x: 3, y: -7 })).toBeLessThan(0.05);
  });
});

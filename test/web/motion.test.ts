import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hallOf } from "../../src/drawing/hall.ts";
import { metresApart } from "../../src/drawing/plan.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { Motion, shareDrawn } from "../../web/hall/motion.ts";

const hall = hallOf(modelOf(paperPlant));
const [loading, station, dock] = [hall.loadingStations[0], hall.stations[0], hall.robots[0]];
const FRAME = 1 / 60;

/** Draws R1 frame by frame, in real time, and notes its longest step. */
function film() {
  const motion = new Motion(hall, 0);
  const scene = { motion, now: 0, longestStep: 0 };
  scene.play = (seconds, stage, { expected = 30, since = scene.now, recalled = false, ...robot } = {}) => {
    const trip = stage && {
      number: 1,
      robot: "R1",
      from: "L1",
      station: "S1",
      stage,
      since,
      due: since + expected,
      recalled,
    };
    for (const end = scene.now + seconds; scene.now < end; scene.now += FRAME) {
      const before = { x: motion.x, y: motion.y };
      motion.advance({ trip, ...robot }, { now: scene.now, plantSeconds: FRAME, realSeconds: FRAME });
      scene.longestStep = Math.max(scene.longestStep, metresApart(before, motion));
    }
  };
  return scene;
}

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

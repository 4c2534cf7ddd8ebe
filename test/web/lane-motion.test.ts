import { describe, expect, it } from "vitest";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { hallOf, pointOfNode } from "../../src/drawing/hall.ts";
import { metresApart } from "../../src/drawing/plan.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { viewsOfProgress } from "../../src/server/views/progress.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { keepApart, LaneMotion } from "../../web/hall/lane-motion.ts";
import { gapToLine } from "../../web/hall/lanes.ts";
import { singleLane } from "../helpers/single-lane.ts";

const FRAMES_PER_READ = 20;
const FRAME = 1 / 60;
const APART = 1;
const orders = ["AB", "BA", "AB", "AB", "BA", "BA"].map(([from, station], at) => ({ at, from, station }));

/** Each frame of a simulated run, on a page that reads the plant three times a second. */
function filmOfRun(timeScale, { traffic, faults } = {}) {
  const plant = singleLane();
  const scenario = parseScenario({ plant: { ...plant, traffic: { ...plant.traffic, ...traffic } }, orders, faults });
  const dispatcher = createDispatcher(modelOf(scenario.plant));
  const states = [];
  runScenario(scenario, { policy: "fifo" }, ({ state }) => states.push({ ...state, robots: [...state.robots] }));
  const hall = hallOf(dispatcher.model);
  const motions = hall.robots.map(() => new LaneMotion(hall));
  const frames = [];
  for (let read = 0; read < states.at(-1).now + timeScale; read += FRAMES_PER_READ * FRAME * timeScale) {
    const progress = viewsOfProgress(dispatcher, { ...states.findLast(({ now }) => now <= read), now: read });
    for (let frame = 0; frame < FRAMES_PER_READ; frame++) {
      const tick = { now: read + frame * FRAME * timeScale, realSeconds: FRAME };
      for (const [robot, motion] of motions.entries()) motion.advance({ progress: progress[robot] }, tick);
      keepApart(motions, APART);
      frames.push(motions.map(({ x, y, isBehind }, robot) => ({ x, y, isBehind, progress: progress[robot] })));
    }
  }
  return { hall, frames };
}

const slowAndStopped = [
  { kind: "slowdown", robot: "R1", factor: 0.3 },
  { kind: "stop", robot: "R2", from: 21, until: 60 },
];

describe("robots under traffic control", () => {
  it.each([
    [1, {}],
    [15, {}],
    [60, {}],
    [5, { faults: slowAndStopped }],
    [5, { faults: slowAndStopped, traffic: { releaseAhead: 6 } }],
  ])("are drawn apart, and never beyond what is released, at a time scale of %d with %j", (timeScale, options) => {
    const { hall, frames } = filmOfRun(timeScale, options);
    expect(Math.min(...frames.map(([one, other]) => metresApart(one, other)))).toBeGreaterThanOrEqual(APART);
    const gapTo = (point, nodes) => {
      const way = nodes.map((node) => pointOfNode(hall, node));
      return Math.min(...way.map((end, index) => gapToLine(point, way[index - 1] ?? end, end)));
    };
    const caughtUp = frames.flat().filter(({ isBehind }) => !isBehind);
    const held = ({ progress: { nodes, released } }) => nodes.slice(0, released + 1);
    expect(caughtUp.length).toBeGreaterThan(0);
    expect(caughtUp.filter((drawn) => gapTo(drawn, held(drawn)) > 1e-9)).toEqual([]);
    // One that is catching up is still on the lanes.
    expect(frames.flat().filter(({ x, y }) => y !== 0 && x !== 4 && x !== 12)).toEqual([]);
  });

  it("glide in real time, and one that waits stands on its node", () => {
    const { hall, frames } = filmOfRun(1);
    const steps = frames
      .slice(1)
      .flatMap((now, index) => now.map((at, robot) => metresApart(at, frames[index][robot])));
    expect(Math.max(...steps)).toBeLessThan(0.1);
    const waiting = frames.flat().filter(({ progress, isBehind }) => progress.released === 0 && !isBehind);
    expect(waiting.some(({ progress }) => progress.nodes.length > 1)).toBe(true);
    expect(waiting.filter((drawn) => metresApart(drawn, pointOfNode(hall, drawn.progress.nodes[0])) > 0)).toEqual([]);
  });

  describe("one by one", () => {
    const hall = hallOf(modelOf(parseScenario({ plant: singleLane(), orders }).plant));
    const progress = (nodes, released) => ({ nodes, released, share: 0, since: 0, seconds: Array(released).fill(2) });
    const atOnce = (now) => ({ now, realSeconds: Infinity });

    it("stop short of the end of the release however late the report is, and take a new route beyond it", () => {
      const motion = new LaneMotion(hall);
      motion.advance({ progress: progress(["n1", "n2", "n3"], 1) }, atOnce(1000));
      expect(motion.x).toBeCloseTo(3.94);
      expect(motion.releasedWay.at(-1)).toEqual({ x: 4, y: 0 });
      motion.advance({ progress: progress(["n2", "p1"], 1) }, atOnce(1));
      expect(motion).toMatchObject({ x: 4, y: -1 });
    });

    it("are drawn where they say that they are, and not at all once cleared", () => {
      const motion = new LaneMotion(hall);
      const position = { x: 3, y: 0.2 };
      motion.advance({ progress: progress(["n1", "n2"], 1), position }, atOnce(0));
      expect(motion).toMatchObject({ ...position, isAway: false });
      motion.advance({ position, isCleared: true }, atOnce(0));
      expect([motion.isAway, motion.releasedWay]).toEqual([true, []]);
    });
  });
});

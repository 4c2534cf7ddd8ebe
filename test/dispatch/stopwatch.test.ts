import { expect, it } from "vitest";
import { Stopwatch } from "../../src/dispatch/stopwatch.ts";
import { modelOf, parsePlant } from "../../src/index.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { singleLane } from "../helpers/single-lane.ts";

it.each([true, false])("times no wait, in traffic (%s) or for a station", (hasTraffic) => {
  const { traffic, ...plant } = singleLane();
  const orders = Array.from({ length: 12 }, () => ({ at: 0, from: "A", station: "B" }));
  const scenario = parseScenario({
    plant: {
      ...plant,
      ...(hasTraffic && { traffic }),
      stations: plant.stations.map((each) => ({ ...each, loadTime: 15 })),
    },
    orders,
  });
  const drives = [];
  const stopwatch = new Stopwatch(modelOf(scenario.plant), (drive) => drives.push(drive));
  const { trips, moves } = runScenario(scenario, { moves: true, policy: "fifo" }, (each) => stopwatch.observe(each));
  expect(trips.some(({ sent, approach, loadStart }) => loadStart > sent + approach + 0.5)).toBe(true);
  const [passes, handlings] = [
    drives.flatMap(({ passes }) => passes),
    drives.flatMap(({ handling }) => handling ?? []),
  ];
  expect(handlings).toHaveLength(24);
  expect(passes.length).toBeGreaterThan(0.85 * moves.length);
  for (const { measured, nominal } of [...passes, ...handlings]) expect(measured).toBeCloseTo(nominal);
});

/** What is timed of a drive to a drop along three edges of 2 m. Each step is a time and a report, a release or an event. */
function timed(...steps) {
  const drives = [];
  const stopwatch = new Stopwatch(modelOf(parsePlant(singleLane())), (drive) => drives.push(drive));
  const route = { nodes: ["n5", "n6", "n7", "n8"], edges: [2, 2, 2], offset: 0 };
  for (const [now, { released, ...event }] of steps) {
    const drive = { id: "d", step: "drop", place: "B", route, reached: -1, released, mayAct: released === 3 };
    stopwatch.observe({
      state: { now, robots: [] },
      commands: released === undefined ? [] : [{ type: "drive", robot: "R1", drive }],
      events: Object.keys(event).length > 0 ? [{ type: "drive-reported", robot: "R1", drive: "d", ...event }] : [],
    });
  }
  return drives.flatMap(({ passes, handling }) => [
    ...passes.map(({ nodes, measured, halts }) => `${nodes.join("-")} ${measured} s, ${halts} halts`),
    ...(handling ? [`drop ${handling.measured} s`] : []),
  ]);
}
const [ALL, DONE] = [{ released: 3 }, { reached: 3, action: {} }];

it.each([
  [
    "a wait for a release, as a halt",
    [
      [0, { released: 1 }],
      [2, { reached: 1 }],
      [10, ALL],
      [13, { reached: 2 }],
      [15, { reached: 3 }],
      [19, DONE],
    ],
    ["n5-n6 2 s, 2 halts", "n6-n7 3 s, 1 halts", "n7-n8 2 s, 1 halts", "drop 4 s"],
  ],
  [
    "a release that comes just in time, a missed report and a repeated one",
    [
      [0, { released: 1 }],
      [2, { reached: 1, ...ALL }],
      [3, { reached: 1 }],
      [6, { reached: 3 }],
      [8, DONE],
      [9, DONE],
    ],
    ["n5-n6 2 s, 1 halts", "n6-n7-n8 4 s, 1 halts", "drop 2 s"],
  ],
  [
    "a pause, and an arrival that was not heard of",
    [
      [0, ALL],
      [1, { reached: 0, isDisturbed: true }],
      [30, { reached: 1 }],
      [32, { reached: 2 }],
      [36, DONE],
    ],
    ["n6-n7 2 s, 0 halts"],
  ],
  [
    "a restart, and a drop that fails",
    [
      [0, ALL],
      [1, { type: "restarted", ...ALL }],
      [2, { reached: 2 }],
      [4, { reached: 3 }],
      [50, { reached: 3, action: { failure: "" } }],
    ],
    ["n7-n8 2 s, 1 halts"],
  ],
])("allows for %s", (_what, steps, expected) => {
  expect(timed(...steps)).toEqual(expected);
});

import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { withAccelerationAndTurns, withHoldUps, withUnevenSpeeds } from "../../bench/diagnosis/mismatch.ts";
import { PLANTS, type Run, runOf } from "../../bench/diagnosis/runs.ts";
import { isRight, SOURCES } from "../../bench/diagnosis/scoring.ts";
import { CAUSES } from "../../src/estimation/diagnosis/finding.ts";
import { diagnose, modelOf, paperPlant, simulate } from "../../src/index.ts";
import { scratchFile, tropifleet } from "../helpers/processes.ts";
import { singleLane } from "../helpers/single-lane.ts";

/** Beyond those of the benchmark, and a multiple of the number of kinds of plant. */
const FIRST_SEED = 3_000_000;
const wrongIn = (runs, source = SOURCES.live) =>
  runs
    .map((run) => ({ faults: run.faults, findings: source(run) }))
    .filter(({ faults, findings }) => !isRight(findings, faults));

describe("on random plants", () => {
  let made: Run[] | undefined;
  /** Each case on every other kind of plant. */
  const runs = () => {
    made ??= [[], ...CAUSES.map((cause) => [cause]), ["slowdown", "slow-station"]].flatMap((causes, row) =>
      PLANTS.flatMap((_, kind) => {
        const seed = FIRST_SEED + row * PLANTS.length + kind;
        return (row + kind) % 2 === 1 ? (runOf(seed, causes, { policy: "fifo", orders: 80 }) ?? []) : [];
      }),
    );
    return made;
  };

  it("names each cause with its subject, two at once too, and nothing in a healthy one", () => {
    expect(runs()).toHaveLength(23);
    expect(wrongIn(runs()).length).toBeLessThanOrEqual(1);
    expect(wrongIn(runs().filter(({ faults }) => faults.length === 0))).toEqual([]);
  });

  it.each([withUnevenSpeeds, withAccelerationAndTurns, withHoldUps])("does so %o", (lay) => {
    const laid = runs().map((run, seed) => lay(run, seed));
    expect(wrongIn(laid).length).toBeLessThanOrEqual(3);
    expect(wrongIn(laid.filter(({ faults }) => faults.length === 0))).toEqual([]);
  });

  it("names from a trip log what that can tell", () => {
    const told = runs().filter(({ faults }) =>
      faults.every(({ kind }) => kind !== "weak-battery" && kind !== "slow-lane"),
    );
    expect(wrongIn(told, SOURCES.log).length).toBeLessThanOrEqual(2);
  });
});

it("accuses nobody of waiting in heavy traffic, live or in a log", () => {
  const runs = [4, 5, 10, 11].map((index) => runOf(FIRST_SEED + index, [], { policy: "fifo", orders: 60, rush: 4 }));
  const waits = runs.flatMap(({ trips }) => trips.filter(({ arrived, unloadStart }) => unloadStart - arrived > 5));
  expect(waits.length).toBeGreaterThan(60);
  for (const source of Object.values(SOURCES)) expect(wrongIn(runs, source)).toEqual([]);
});

const orders = { generate: "poisson", count: 60, interval: 60 };
const findingsOf = (faults, plant = paperPlant, more = {}) =>
  simulate({ plant, orders, faults, ...more }, { policy: "fifo", findings: true }).findings;

it("says how fast a robot wears, and where that has ended", () => {
  const wear = { kind: "wear", robot: "R1", factor: 0.6, from: 0 };
  expect(findingsOf([{ ...wear, until: 4000 }])).toMatchObject([
    {
      kind: "robot",
      cause: "wear",
      text: expect.stringMatching(/^R1 has lost 3[5-7]% of its speed an hour since \d+ s, and runs at 6\d%$/),
      advice: "Check the wheels and the drive of R1.",
    },
  ]);
  expect(findingsOf([{ ...wear, until: 1800 }])).toMatchObject([
    {
      factor: expect.closeTo(1 / 0.6, 1),
      text: expect.stringMatching(/^R1 lost \d+% of its speed an hour from \d+ s to 1\d{3} s/),
    },
  ]);
});

it("names every robot where all are far slower than the plant file says, and none where that is a little off", () => {
  const all = (factor) => findingsOf(["R1", "R2", "R3"].map((robot) => ({ kind: "slowdown", robot, factor })));
  expect(all(0.5).map(({ cause, factor }) => [cause, factor])).toEqual(
    new Array(3).fill(["slowdown", expect.closeTo(2)]),
  );
  expect(all(0.82)).toEqual([]);
});

it("forgets a lane and a station that were mended", () => {
  const faults = [
    { kind: "slow-lane", between: ["n3", "n4"], factor: 2 },
    { kind: "slow-station", station: "B", factor: 3 },
  ];
  expect(findingsOf(faults, singleLane())).toMatchObject([
    {
      kind: "station",
      station: "B",
      factor: expect.closeTo(3),
      text: expect.stringMatching(/^Handling at B takes 200% longer/),
    },
    { kind: "lane", between: ["n3", "n4"], factor: expect.closeTo(2) },
  ]);
  expect(
    findingsOf(
      faults.map((fault) => ({ ...fault, until: 1500 })),
      singleLane(),
    ),
  ).toEqual([]);
});

it("says `unknown` where a station's only lane and its route would explain the same trips", () => {
  const ends = ["a", "b", "c", "d"];
  const star = {
    loadingStations: [{ id: "L", node: "hub", loadTime: 5 }],
    stations: ends.map((id) => ({ id, node: id, unloadTime: 5 })),
    robots: [{ id: "R", count: 3, speed: 1 }],
    layout: {
      nodes: [{ id: "hub", x: 0, y: 0 }, ...ends.map((id, index) => ({ id, x: 30, y: 10 * index }))],
      edges: ends.flatMap((id) => [
        { from: "hub", to: id },
        { from: id, to: "hub" },
      ]),
    },
  };
  const [finding, ...others] = findingsOf([{ kind: "slow-lane", between: ["hub", "b"], factor: 2 }], star);
  expect(others).toEqual([]);
  expect(finding).toMatchObject({
    cause: "unknown",
    candidates: [
      { cause: "obstacle", station: "b" },
      { cause: "slow-lane", between: ["hub", "b"] },
    ],
    evidence: expect.stringMatching(
      /It may be an obstacle on the way to b \(5\d%\), or the lane between hub and b \(4\d%\)/,
    ),
  });
});

it("says `unknown` for a robot and a route that have only been seen together", () => {
  const trips = [0, 200, 400].map((at) => {
    return {
      order: "",
      robot: "R1",
      from: "L1",
      station: "S1",
      at,
      loadStart: at,
      delivered: at + 70,
      returned: at + 130,
    };
  });
  expect(diagnose(modelOf(paperPlant), trips)).toMatchObject([
    { kind: "cell", cause: "unknown", robot: "R1", station: "S1" },
  ]);
});

it("finds a slow station in a log that does not time the handling", () => {
  const { trips } = simulate(
    { plant: paperPlant, orders, travelNoise: 0.1, faults: [{ kind: "slow-station", station: "S2", factor: 3 }] },
    { policy: "fifo" },
  );
  expect(SOURCES.bare({ model: modelOf(paperPlant), trips })).toMatchObject([{ cause: "slow-station", station: "S2" }]);
});

it("names a weak battery only once its rounded readings leave no doubt", () => {
  const plant = {
    ...paperPlant,
    robots: [{ id: "R1", speed: 1, battery: { range: 1000, chargeTime: 600 } }],
    chargers: [{ id: "C", node: "S1" }],
  };
  const after = (seen, predicted) =>
    diagnose(modelOf(plant), [], { batteries: new Map([["R1", { driving: { seen, predicted } }]]) });
  expect([after(2, 1.2), after(21, 20), after(10, 20)]).toEqual([[], [], []]);
  expect(after(10, 6)).toMatchObject([
    { kind: "battery", cause: "weak-battery", text: "The battery of R1 has 60% of its range" },
  ]);
  expect(after(100, 5)).toMatchObject([{ confidence: 0.99, factor: 20 }]);
});

it("`simulate` gives the findings as JSON, as text and in its report, and the library only if asked", async () => {
  const scenario = {
    plant: singleLane(),
    orders: { ...orders, count: 12 },
    faults: [{ kind: "slow-lane", between: ["n4", "n3"], factor: 3 }],
  };
  const [file, report] = [scratchFile("scenario.json", scenario), scratchFile("report.html", "")];
  const { findings } = JSON.parse((await tropifleet("simulate", file, "--json")).stdout);
  expect(findings).toMatchObject([{ cause: "slow-lane", between: ["n3", "n4"], confidence: 0.99 }]);
  const { stdout } = await tropifleet("simulate", file, "--report", report);
  for (const output of [stdout, readFileSync(report, "utf8")])
    expect(output).toMatch(/The lane between n3 and n4 takes 200% longer.*Slow lane, 99% sure\. Check the floor/s);
  expect(simulate(scenario).findings).toBeUndefined();
});

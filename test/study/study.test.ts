import { describe, expect, it } from "vitest";
import { createPolicy, paperPlant, simulate, study } from "../../src/index.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { traceRun } from "../../src/study/trace.ts";
import { mean, quantile, standardDeviation } from "../../src/support/statistics.ts";

const scenario = {
  plant: paperPlant,
  orders: { generate: "poisson", count: 40, interval: 45 },
  travelNoise: 0.1,
  faults: [{ kind: "slowdown", robot: "R1", factor: 0.5, fromTrip: 7 }],
};
const options = { policies: ["fifo", "nearest"], runs: 45, workers: 1 };
const seedsOf = ({ runs }, policy = "fifo") => runs.filter((run) => run.policy === policy).map(({ seed }) => seed);

describe("a study", () => {
  it("reports what its runs give when each is simulated by itself", async () => {
    const result = await study(scenario, options);
    const replays = seedsOf(result).map((seed) => simulate(scenario, { policy: "nearest", seed }));
    const costs = replays.map(({ rootJ2 }) => rootJ2);
    const times = replays.flatMap(({ trips }) => trips.map(({ at, delivered }) => delivered - at));
    const busyShare = ({ trips }) =>
      trips.reduce((sum, { sent, returned }) => sum + returned - sent, 0) /
      (3 * (Math.max(...trips.map(({ returned }) => returned)) - trips[0].at));
    expect(result.runs.filter(({ policy }) => policy === "nearest").map(({ rootJ2 }) => rootJ2)).toEqual(costs);
    expect(result.cells[1]).toMatchObject({
      policy: "nearest",
      mean: mean(costs),
      sd: standardDeviation(costs),
      timeToDelivery: {
        mean: expect.closeTo(mean(times), 8),
        sd: expect.closeTo(standardDeviation(times), 8),
        p95: quantile(times, 0.95),
        worst: Math.max(...times),
      },
      utilisation: expect.closeTo(mean(replays.map(busyShare)), 9),
      worstSeed: seedsOf(result)[costs.indexOf(Math.max(...costs))],
    });
  });

  it("shares no run with the study of the next seed, and keeps its runs when it gets more", async () => {
    const [one, two, longer] = await Promise.all(
      [{ seed: 1 }, { seed: 2 }, { seed: 1, runs: 60 }].map((more) => study(scenario, { ...options, ...more })),
    );
    expect(new Set([...seedsOf(one), ...seedsOf(two)]).size).toBe(90);
    expect(seedsOf(longer).slice(0, 45)).toEqual(seedsOf(one));
  });

  it("takes a user's own policy, and finds a copy of ours level with it", async () => {
    const copy = { name: "copy", decide: createPolicy("fifo").decide };
    const { cells, pairwise } = await study(scenario, { ...options, policies: ["fifo", copy] });
    expect(cells.map(({ won }) => won)).toEqual([50, 50]);
    expect(pairwise[1]).toMatchObject({ policy: "copy", against: "fifo", won: 0, tied: 100, interval: [0, 0] });
  });

  it("names the seed of a run that fails", async () => {
    const idle = { name: "idle", decide: () => ({ assignments: [] }) };
    await expect(study(scenario, { ...options, policies: [idle] })).rejects.toThrow(/under idle with seed \d+ failed/);
  });

  it("gives no spread for one run", async () => {
    const { cells, pairwise } = await study(scenario, { ...options, runs: 1 });
    expect([cells[0].sd, pairwise[0].interval]).toEqual([null, null]);
  });

  it("tells its progress up to the last run", async () => {
    const reports = [];
    await study(scenario, { ...options, onProgress: (...report) => reports.push(report) });
    expect(reports.length).toBeGreaterThan(2);
    expect(reports.at(-1)).toEqual([90, 90]);
  });
});

describe("the trace of a run", () => {
  it("ends on the delays that the dispatcher holds", () => {
    const { delayUpdates, estimates } = traceRun(parseScenario(scenario), { policy: "ft-tree" });
    const last = delayUpdates.findLast(({ robot, station }) => robot === "R1" && station === "S2");
    expect(last.seconds).toBe(estimates.delays[0][1]);
    expect(last.seconds).toBeGreaterThan(5);
  });

  it("dates a fault by the trip that it starts with, and leaves out one that never holds", () => {
    const never = [{ fromTrip: 41 }, { fromTrip: 30, until: 10 }].map((when) => ({ ...scenario.faults[0], ...when }));
    const { faults, trips } = traceRun(parseScenario({ ...scenario, faults: [...never, ...scenario.faults] }), {
      policy: "fifo",
    });
    expect(faults).toMatchObject([{ position: 2, from: trips[6].loadStart, until: Infinity }]);
  });
});

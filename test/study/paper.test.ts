import { beforeAll, describe, expect, it } from "vitest";
import { study as builtStudy } from "../../dist/index.js";
import { POLICY_NAMES, type StudyResult, study } from "../../src/index.ts";
import { sized } from "../helpers/thorough.ts";

const FOUR = ["paper-fifo", "hungarian", "mpc-tree", "ft-tree"];
const TABLE_12 = {
  "healthy-40": [306.5, 308.24, 295.67, 295.67],
  "healthy-50": [281.3, 293.58, 267.79, 267.79],
  "healthy-70": [254.27, 293.77, 250.96, 250.96],
  "faults-40": [1223.58, 1348.7, 1281.48, 1194.25],
  "faults-50": [782.17, 840.65, 854.42, 725.33],
  "faults-70": [563.42, 521.31, 639.35, 499.4],
};
const RUNS = sized(60, 500);
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe(`the paper's study at ${RUNS} runs`, () => {
  let result: StudyResult;
  const cell = (scenario, policy) => result.cells.find((some) => some.scenario === scenario && some.policy === policy);
  const pair = (scenario, policy, against) =>
    result.pairwise.find((some) => some.scenario === scenario && some.policy === policy && some.against === against);
  beforeAll(async () => {
    // The threads run compiled code.
    result = await builtStudy("paper", { policies: [...FOUR, "fifo"], runs: RUNS });
  }, 600_000);

  it.each(Object.entries(TABLE_12))("meets Table 12 in %s", (scenario, means) => {
    for (const [position, policy] of FOUR.entries()) {
      const { mean, sd, published } = cell(scenario, policy);
      expect(published.mean).toBe(means[position]);
      // Fewer runs than the paper's 500 add this much chance.
      const chance = (3 * sd * Math.sqrt(1 / RUNS - 1 / 500)) / mean;
      expect(Math.abs(mean / means[position] - 1)).toBeLessThan(
        chance + (scenario.startsWith("healthy") ? 0.015 : 0.09),
      );
    }
  });

  it.each(Object.keys(TABLE_12))("gives each run of %s to the paper's policies once, as the paper does", (scenario) => {
    const counted = (scenario.startsWith("healthy") ? FOUR.slice(0, 3) : FOUR).map((policy) => cell(scenario, policy));
    expect(sum(counted.map(({ won }) => won))).toBeCloseTo(100, 6);
    expect(sum(counted.map(({ published }) => published.won))).toBeCloseTo(100, 6);
    expect(sum([...counted, cell(scenario, "fifo")].map(({ wonOfAll }) => wonOfAll))).toBeCloseTo(100, 6);
  });

  it.each([40, 50, 70])("finds the two trees alike in healthy-%i", (interval) => {
    const scenario = `healthy-${interval}`;
    expect(pair(scenario, "mpc-tree", "ft-tree")).toMatchObject({ tied: 100 });
    expect(pair(scenario, "mpc-tree", "ft-tree").published).toBeUndefined();
    expect(cell(scenario, "ft-tree").won).toBe(cell(scenario, "mpc-tree").won);
    expect(cell(scenario, "ft-tree").won).toBeGreaterThan(95);
  });

  it("sets Tables 13 and 14 beside the right pairs", () => {
    expect(pair("healthy-40", "ft-tree", "hungarian").published.won).toBe(99.4);
    expect(pair("faults-70", "mpc-tree", "paper-fifo").published.won).toBe(8.2);
    expect(pair("faults-70", "paper-fifo", "mpc-tree").published.won).toBe(89.6);
    expect(pair("faults-70", "paper-fifo", "fifo").published).toBeUndefined();
  });

  it.each([40, 50, 70])("finds reactive FIFO a fifth cheaper than the paper's best in faults-%i", (interval) => {
    const scenario = `faults-${interval}`;
    expect(cell(scenario, "fifo").mean).toBeLessThan(0.8 * Math.min(...FOUR.map((name) => cell(scenario, name).mean)));
  });
});

it("sets the live policies beside the paper's, without foresight", async () => {
  const { cells } = await study("paper", { runs: 1, workers: 1 });
  const live = ["fifo", "adaptive"].filter((name) => POLICY_NAMES.includes(name));
  expect(
    cells.filter(({ scenario }) => scenario === "faults-40").map(({ policy, foresight }) => [policy, foresight]),
  ).toEqual([...FOUR.map((policy) => [policy, true]), ...live.map((policy) => [policy, false])]);
});

it("shows no published win rate beside one that had fewer rivals", async () => {
  const { cells } = await study("paper", { runs: 1, workers: 1, policies: ["ft-tree", "paper-fifo"] });
  expect(cells[0].published).toEqual({ mean: 295.67, sd: 14 });
});

import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { POLICY_NAMES, paperPlant, readScenario } from "../../src/index.ts";
import { expectPhysicallyPossible } from "../helpers/physics.ts";
import { ROOT, scratchFile, tropifleet } from "../helpers/processes.ts";
import { simplePlant } from "../helpers/scenarios.ts";
import { sized } from "../helpers/thorough.ts";

const MANY_ORDERS = sized(300, 10_000);

const linesOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
// The paper's policies refuse the plants that have no drive home.
const scenarios = readdirSync(`${ROOT}/examples`)
  .filter(
    (name) =>
      name.endsWith(".yaml") &&
      !name.includes("plant") &&
      ![
        "factory.yaml",
        "sizing.yaml",
        "workshop.yaml",
        "single-lane.yaml",
        "charging.yaml",
        "three-causes.yaml",
      ].includes(name),
  )
  .map((name) => `${ROOT}/examples/${name}`);

describe.each(POLICY_NAMES)("simulate --policy %s", (policy) => {
  it("prints one line for each example scenario", async () => {
    const results = linesOf(await tropifleet("simulate", ...scenarios, "--policy", policy, "--json"));
    expect(results.length).toBeGreaterThanOrEqual(5);
    for (const [index, file] of scenarios.entries()) {
      const { plant, orders } = await readScenario(file);
      expect(results[index]).toMatchObject({
        policy,
        rootJ2: Math.sqrt(results[index].j2),
        trips: { length: orders.count },
      });
      expectPhysicallyPossible(plant, results[index].trips);
    }
  });

  it(`delivers a table of ${MANY_ORDERS} orders`, async () => {
    const rows = Array.from({ length: MANY_ORDERS }, (_, index) => `${index * 31},S${1 + (index % 5)}`);
    const orders = scratchFile("orders.csv", ["at,station", ...rows].join("\n"));
    const [{ trips }] = linesOf(
      await tropifleet(
        "simulate",
        scratchFile("plant.json", paperPlant),
        "--orders",
        orders,
        "--policy",
        policy,
        "--json",
      ),
    );
    expect(new Set(trips.map(({ order }) => order)).size).toBe(MANY_ORDERS);
  });
});

const small = { plant: simplePlant({ speeds: [1, 0.5] }), orders: [0, 0].map((at) => ({ at, station: "S1" })) };

it("simulate and plan print short tables", async () => {
  const file = scratchFile("small.json", small);
  const simulated = (await tropifleet("simulate", file, "--policy", "fifo")).stdout;
  expect(simulated).toContain("2 orders under fifo, √J2 85.0");
  expect(simulated).toMatch(/R2 +1 +96%/);
  const planned = (await tropifleet("plan", file)).stdout;
  expect(planned).toContain("2 orders, j2 7225.0, optimal");
  expect(planned).toMatch(/O2 +R2 +L1 +S1 +0.0 +5.0 +75.0 +135.0/);
});

it("plan reports its search and the cycle time as JSON", async () => {
  const [result] = linesOf(
    await tropifleet("plan", scratchFile("small.json", small), "--search", "exhaustive", "--cost", "j1", "--json"),
  );
  expect(result).toMatchObject({
    cost: 115,
    optimal: true,
    lowerBound: 115,
    nodes: 6,
    cycleTime: 130,
    searchMs: expect.any(Number),
  });
  expect(result.trips[0]).toEqual({
    order: "O1",
    robot: "R1",
    from: "L1",
    station: "S1",
    at: 0,
    loadStart: 0,
    delivered: 40,
    returned: 70,
  });
});

describe("bad input ends with status 2 and one message", () => {
  const expectRefusal = async (args, message) => {
    const { status, stdout, stderr } = await tropifleet(...args);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(message);
    expect(stderr.trimEnd()).not.toContain("\n");
  };

  it.each([
    [{ orders: [{ at: 0, station: "S9" }] }, /bad.json:.*orders\[0\].station: unknown station "S9"/],
    [{ faults: [{ kind: "slowdown", robot: "R9", factor: 0.5 }] }, /faults\[0\].robot: unknown robot "R9"/],
    [{ plant: simplePlant({ speeds: [0] }) }, /robots\[0\].speed: must be above 0/],
    [{ orders: [0, 1].map((at) => ({ id: "A", at, station: "S1" })) }, /orders\[1\].id: the ID "A" is repeated/],
    [{ forsight: true }, /did you mean "foresight"/],
    [{ faults: [{ kind: "stop", robot: "R1" }] }, /needs an `until`/],
  ])("in a file, though the file before it is good: %j", async (change, message) => {
    await expectRefusal(
      ["simulate", scenarios[0], scratchFile("bad.json", { ...small, ...change }), "--json"],
      message,
    );
  });

  it("in broken YAML", () => expectRefusal(["plan", scratchFile("bad.yaml", "plant: [\n  a: }")], /bad.yaml:2/));

  it.each([
    [["simulate", "none.yaml"], /none.yaml/],
    [["simulate", scenarios[0], "--policy", "best"], /--policy.*'best'/],
    [["simulate", scenarios[0], "--alpha", "2"], /--alpha: must be at most 1, not 2/],
    [["simulate", scenarios[0], "--seed", "x"], /--seed: must be a number, not "x"/],
    [["serve", "--time-scale", "0"], /--time-scale: must be above 0/],
  ])("in the arguments %j", expectRefusal);
});

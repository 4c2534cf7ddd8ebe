import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { scratchFile, scratchFolder, tropifleet } from "../helpers/processes.ts";
import { machines } from "../web/plants.ts";

const SCENARIO = "examples/limping-robot.yaml";

describe("tropifleet study", () => {
  it("prints one line of JSON, the same for any number of workers", async () => {
    const run = (workers) =>
      tropifleet("study", SCENARIO, "--policies", "fifo,hungarian", "--runs", 60, "--workers", workers, "--json");
    const [one, ...others] = await Promise.all([1, 2, 3].map(run));
    expect(one).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(/^[^\n]+\n$/) });
    expect(others).toEqual([one, one]);
    const { cells, pairwise, seeds } = JSON.parse(one.stdout);
    expect(cells.map(({ scenario, policy }) => [scenario, policy])).toEqual([
      [SCENARIO, "fifo"],
      [SCENARIO, "hungarian"],
    ]);
    expect([pairwise.length, seeds.length]).toEqual([2, 60]);
  });

  it.each([
    [SCENARIO, SCENARIO, "nearest"],
    ["paper", "paper:faults-70", "ft-tree"],
    ["paper", "paper:faults-70", "fifo"],
  ])("writes rows of %s that `simulate %s --policy %s` replays", async (subject, scenario, policy) => {
    const csv = join(scratchFolder(), "runs.csv");
    await tropifleet("study", subject, "--policies", policy, "--runs", 3, "--seed", 9, "--csv", csv);
    const row = parse(readFileSync(csv), { columns: true, cast: true }).at(-1);
    const { stdout } = await tropifleet("simulate", scenario, "--policy", policy, "--seed", row.seed, "--json");
    expect(row).toMatchObject({ policy, run: 3, rootJ2: JSON.parse(stdout).rootJ2 });
  });

  it("compares the policies that can serve a plant with no drive home, and refuses the others", async () => {
    const orders = [{ at: 0, from: "saw", station: "mill", due: 10 }];
    const file = scratchFile("scenario.json", { plant: machines, orders });
    const { cells } = JSON.parse((await tropifleet("study", file, "--runs", 1, "--json")).stdout);
    expect(cells.map(({ policy, late }) => [policy, late])).toEqual(
      ["adaptive", "fifo", "nearest", "earliest-finish", "matching"].map((policy) => [policy, 1]),
    );
    expect(await tropifleet("study", file, "--policies", "fifo,hungarian")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("hungarian keeps to the paper's model"),
    });
  });

  it("takes --cost to its workers", async () => {
    const file = scratchFile("scenario.json", {
      plant: machines,
      orders: { generate: "poisson", count: 400, interval: 12 },
    });
    const meanOf = async (cost, workers) => {
      const flags = ["--policies", "matching", "--runs", 3, "--cost", cost, "--workers", workers, "--json"];
      return JSON.parse((await tropifleet("study", file, ...flags)).stdout).cells[0].mean;
    };
    const inThreads = await meanOf("j1", 2);
    expect(inThreads).toBe(await meanOf("j1", 1));
    expect(inThreads).not.toBe(await meanOf("j2", 1));
  });

  it("prints the paper's three tables with the published values", async () => {
    const { stdout } = await tropifleet("study", "paper", "--runs", 2);
    expect(stdout).toMatch(/Table 12.*1223\.58.*fifo\*.*without foresight.*Table 13.*\(60\.8\).*Table 14.*\(98\.8\)/s);
  });

  it("says so when all runs must be the same", async () => {
    const file = scratchFile("fixed.json", { plant: paperPlant, orders: [{ at: 0, station: "S1" }] });
    const { stdout, stderr } = await tropifleet("study", file, "--policies", "fifo", "--runs", 3, "--json");
    expect(stderr).toContain("every run is the same");
    expect(JSON.parse(stdout).cells).toMatchObject([{ mean: 40, sd: 0, won: 100 }]);
  });

  // So many runs would outlast the test, had they started.
  it.each([
    [["--policies", "fifo,nerest"], '--policies: unknown policy "nerest"; did you mean "nearest"?'],
    [["--policies", "fifo,fifo"], '--policies: the policy "fifo" is repeated'],
    [["--policies", ","], "--policies: must not be empty"],
    [["--runs", 0], "--runs: must be at least 1, not 0"],
    [["--workers", "many"], '--workers: must be a number, not "many"'],
    [["--orders", "examples/orders.csv"], "--orders: the paper's study draws its own"],
    [["--report", "no-such-folder/report.html"], "no-such-folder/report.html: its folder does not exist"],
    [["--csv", "examples"], "examples: is a folder, not a file"],
    [["--csv", ""], "the name of the file to write is empty"],
  ])("refuses %j before any run", async (flags, message) => {
    const refusal = await tropifleet("study", "paper", "--runs", 100_000, ...flags);
    expect(refusal).toEqual({ status: 2, stdout: "", stderr: `error: ${message}\n` });
  });

  it("refuses a scenario without orders", async () => {
    const { status, stderr } = await tropifleet("study", scratchFile("none.json", { plant: paperPlant, orders: [] }));
    expect([status, stderr]).toEqual([2, expect.stringContaining("none.json: has no orders")]);
  });

  it("refuses one file for both outputs, and leaves none behind", async () => {
    const file = join(scratchFolder(), "out");
    const { status } = await tropifleet("study", SCENARIO, "--report", file, "--csv", file);
    expect([status, existsSync(file)]).toEqual([2, false]);
  });
});

it.each(["study", "simulate"])("%s does not write its report over its scenario", async (command) => {
  const text = readFileSync(SCENARIO, "utf8");
  const file = scratchFile("scenario.yaml", text);
  const { status, stdout } = await tropifleet(command, file, "--report", file);
  expect([status, stdout, readFileSync(file, "utf8")]).toEqual([2, "", text]);
});

it.each(["--report", "--csv"])("%s keeps a file that a person wrote, and replaces its own", async (flag) => {
  const file = scratchFile("notes.txt", "my orders");
  for (const seed of [1, 2])
    await tropifleet("study", SCENARIO, "--policies", "fifo", "--runs", 2, "--seed", seed, flag, file);
  expect(readdirSync(dirname(file)).sort()).toEqual(["notes.old.txt", "notes.txt"]);
  expect(readFileSync(join(dirname(file), "notes.old.txt"), "utf8")).toBe("my orders");
});

describe("a scenario of the paper", () => {
  const printed = async (...args) => JSON.parse((await tropifleet(...args, "--json")).stdout);

  it("is studied as in the paper's whole study", async () => {
    const report = join(scratchFolder(), "report.html");
    const one = await printed("study", "paper:healthy-50", "--runs", 2, "--report", report);
    const all = await printed("study", "paper", "--runs", 2);
    expect(one.cells).toEqual(all.cells.filter(({ scenario }) => scenario === "healthy-50"));
    expect(readFileSync(report, "utf8")).toContain("The first run of healthy-50");
  });

  it("is planned on the orders that it is simulated on", async () => {
    const ordersOf = async (command) =>
      (await printed(command, "paper:healthy-70")).trips.map(({ at, station }) => [at, station]);
    const planned = await ordersOf("plan");
    expect([planned.length, planned]).toEqual([30, await ordersOf("simulate")]);
  });

  it.each(["study", "plan"])("that is misspelt is put right by %s", async (command) => {
    expect((await tropifleet(command, "paper:fault-70")).stderr).toContain("faults-70");
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchFile, tropifleet } from "../helpers/processes.ts";
import { lacksPublicFiles, PUBLIC_FILES } from "../helpers/public-files.ts";
import { LIVE_POLICIES } from "../helpers/scenarios.ts";
import { sized } from "../helpers/thorough.ts";

const [HALLS, CHECKER] = [join(PUBLIC_FILES, "halls"), join(PUBLIC_FILES, "check-run.mjs")];
const LANES = ["office", "hotel", "clinic", "airport", "opentcs-demo", "nav2-warehouse"];

const WAREHOUSES = { "warehouse-10": "b-0.5", "warehouse-30": "a-1", "warehouse-50": "a-2" };

/** These take the longest, and are left to the thorough run. */
const SLOWEST = sized(["warehouse-10", "warehouse-50", "nav2-warehouse", "airport"], []);
const isRun = ([hall]) => !SLOWEST.includes(hall);

function roughened(scenario) {
  const { plant } = scenario;
  const stations = plant.stations.map((station, index) => ({ ...station, loadTime: 1 + (index % 3), unloadTime: 2 }));
  return { ...scenario, plant: { ...plant, stations, traffic: { clearance: 0.5 } }, travelNoise: 0.4 };
}

/** The mean time to delivery of a run that has passed the checker. */
async function soundRun(hall, edit, ...flags) {
  const content = JSON.parse(readFileSync(join(HALLS, `${hall}.json`), "utf8"));
  const scenario = edit(content.plant ? content : { plant: content });
  const orders = hall in WAREHOUSES ? ["--orders", join(HALLS, `warehouse-orders-${WAREHOUSES[hall]}.csv`)] : [];
  const file = scratchFile("hall.json", scenario);
  const { stdout, stderr } = await tropifleet("simulate", file, "--json", "--moves", ...orders, ...flags);
  expect(stderr).toBe("");
  const run = JSON.parse(stdout);
  expect(run.trips.length).toBeGreaterThanOrEqual(200);
  expect((await import(CHECKER)).violation(scenario, run)).toBeUndefined();
  return run.trips.reduce((sum, { at, delivered }) => sum + delivered - at, 0) / run.trips.length;
}

describe.skipIf(lacksPublicFiles([HALLS, CHECKER], "the public halls and their checker"))("A public hall", () => {
  // For the warehouses the better of PIBT and RMCA, and for the others prioritised planning with robots parked at home.
  it.each(
    [
      ["warehouse-10", 96.19],
      ["warehouse-30", 27.16],
      ["warehouse-50", 34.31],
      ["office", 36.1],
      ["hotel", 44.4],
      ["clinic", 72.7],
      ["airport", 215.8],
      ["opentcs-demo", 184],
      ["nav2-warehouse", 107.1],
    ].filter(isRun),
  )("%s keeps the physical rules, and delivers in under %d s on average", async (hall, limit) => {
    expect(await soundRun(hall, (same) => same, "--cost", "j1")).toBeLessThan(limit);
  });

  const halls = [...sized([], Object.keys(WAREHOUSES)), ...LANES];
  it.each(halls.map((hall, index) => [hall, LIVE_POLICIES[index % LIVE_POLICIES.length]]).filter(isRun))(
    "%s keeps them under %s with a clearance, handling times and noise",
    (hall, policy) => soundRun(hall, roughened, "--policy", policy),
  );

  it.each(LIVE_POLICIES)("without traffic control keeps the rules that are left, under %s", async (policy) => {
    const withoutTraffic = (scenario) => ({ ...scenario, plant: { ...scenario.plant, traffic: undefined } });
    await soundRun("opentcs-demo", withoutTraffic, "--policy", policy);
  });
});

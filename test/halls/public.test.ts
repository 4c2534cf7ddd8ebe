import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchFile, tropifleet } from "../helpers/processes.ts";
import { lacksPublicFiles, PUBLIC_FILES } from "../helpers/public-files.ts";
import { LIVE_POLICIES } from "../helpers/scenarios.ts";

const [HALLS, CHECKER] = [join(PUBLIC_FILES, "halls"), join(PUBLIC_FILES, "check-run.mjs")];
const LANES = ["office", "hotel", "clinic", "airport", "opentcs-demo", "nav2-warehouse"];

async function violationIn(hall, policy, ...flags) {
  const content = JSON.parse(readFileSync(join(HALLS, `${hall}.json`), "utf8"));
  const scenario = content.plant ? content : { plant: content };
  delete scenario.plant.traffic;
  const file = scratchFile("hall.json", content);
  const { stdout, stderr } = await tropifleet("simulate", file, "--policy", policy, "--json", "--moves", ...flags);
  expect(stderr).toBe("");
  const run = JSON.parse(stdout);
  expect(run.trips.length).toBeGreaterThanOrEqual(200);
  return (await import(CHECKER)).violation(scenario, run);
}

describe.skipIf(lacksPublicFiles([HALLS, CHECKER], "the public halls and their checker")).each(LIVE_POLICIES)(
  "Under %s",
  (policy) => {
    it.each(LANES)("%s keeps the physical rules", async (hall) => {
      expect(await violationIn(hall, policy)).toBeUndefined();
    });

    it("the warehouse keeps the physical rules", async () => {
      const flags = ["--orders", join(HALLS, "warehouse-orders-a-0.5.csv"), "--cost", "j1"];
      expect(await violationIn("warehouse-30", policy, ...flags)).toBeUndefined();
    });
  },
);

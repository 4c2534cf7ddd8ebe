import { describe, expect, it } from "vitest";
import { useOfBatteries } from "../../src/simulation/summary.ts";
import { scratchFile, tropifleet } from "../helpers/processes.ts";
import { withChargers } from "../web/plants.ts";

describe("the text of simulate", () => {
  it("gives each robot's time charging and lowest charge, and names one below its reserve", async () => {
    // R1 charges throughout, from the first order until R2 is back.
    const plant = withChargers([10, undefined], { C1: "L1" });
    const file = scratchFile("scenario.json", { plant, orders: [{ at: 0, station: "S1", onlyRobot: "R2" }] });
    const { stdout } = await tropifleet("simulate", file);
    expect(stdout).toContain("Battery: R1 began below its reserve of 15%, and its lowest was 10%\n");
    expect(stdout).toMatch(/Busy +Charging +Lowest charge\nR1 +0 +0% +100% +10\.0%\nR2 +1 +100% +- +-\n/);
  });

  it("says nothing of batteries in a plant without them", async () => {
    expect((await tropifleet("simulate", "examples/workshop.yaml")).stdout).not.toMatch(/charg|batter/i);
  });
});

it.each([
  [0, "R1 ran flat"],
  [14.99, "R1 went below its reserve of 15%, down to 14.9%"],
  [15 - 1e-9, undefined],
])("a lowest charge of %s gets the warning %s", (lowest, warning) => {
  const result = {
    trips: [{ at: 100, returned: 300 }],
    charges: [{ robot: "R1", start: 0, end: 150 }],
    batteries: [{ robot: "R1", lowest }],
  };
  expect(useOfBatteries(withChargers([80]), result)).toMatchObject([{ charging: 0.25, warning }]);
});

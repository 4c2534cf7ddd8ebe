import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readScenario, simulate } from "../../src/index.ts";
import { workOfRobots } from "../../src/simulation/summary.ts";
import { mean } from "../../src/support/statistics.ts";
import { ROOT } from "../helpers/processes.ts";

describe("the busy share of a robot", () => {
  it("counts the empty drive and trips without a delivery, and an old record from its loading", () => {
    const trips = [
      { robot: "R1", at: 0, sent: 0, loadStart: 20, returned: 50 },
      { robot: "R2", at: 0, loadStart: 60, returned: 100 },
    ];
    const abortedTrips = [{ robot: "R1", sent: 60, returned: 90 }];
    expect(workOfRobots(["R1", "R2", "R3"], { trips, abortedTrips })).toEqual([
      { robot: "R1", trips: 1, utilisation: 0.8 },
      { robot: "R2", trips: 1, utilisation: 0.4 },
      { robot: "R3", trips: 0, utilisation: 0 },
    ]);
  });

  it("is near 100% in an overloaded plant with several loading stations", async () => {
    const { plant } = await readScenario(join(ROOT, "examples/three-docks.yaml"));
    const robots = plant.robots.slice(0, 3);
    const orders = { generate: "poisson", count: 300, interval: 5 };
    const result = simulate({ plant: { ...plant, robots }, orders }, { policy: "fifo" });
    const work = workOfRobots(
      robots.map(({ id }) => id),
      result,
    );
    expect(mean(work.map(({ utilisation }) => utilisation))).toBeGreaterThan(0.98);
  });
});

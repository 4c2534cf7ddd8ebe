import { describe, expect, it } from "vitest";
import { modelOf } from "../../src/model/plant-model.ts";
import { expectedOrders } from "../../src/simulation/flows.ts";
import { ordersOf, parseScenario } from "../../src/simulation/scenario.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { timesToDelivery } from "../../src/simulation/summary.ts";
import { study } from "../../src/study/study.ts";
import { mean, quantile, standardDeviation } from "../../src/support/statistics.ts";

const plant = {
  loadingStations: [{ id: "store", loadTime: 5 }],
  stations: ["mill", "saw"].map((id) => ({ id, distance: 30, unloadTime: 5 })),
  robots: [{ id: "R", speed: 1, carries: ["pallet"] }],
};
const scenarioOf = (flows, duration = 3600) => parseScenario({ plant, orders: { generate: "flows", duration, flows } });
const draw = (scenario, seed) => ordersOf(modelOf(scenario.plant), scenario, seed);

describe("flows", () => {
  it("are Poisson streams: a count's variance equals its mean", () => {
    const scenario = scenarioOf([
      { station: "mill", perHour: 12 },
      { station: "saw", perHour: 0.5 },
    ]);
    const runs = Array.from({ length: 2000 }, (_, seed) => draw(scenario, seed));
    for (const { station, perHour } of scenario.orders.flows) {
      const counts = runs.map((orders) => orders.filter((order) => order.station === station).length);
      expect(Math.abs(mean(counts) - perHour)).toBeLessThan(4 * Math.sqrt(perHour / runs.length));
      expect(standardDeviation(counts) ** 2 / perHour).toBeCloseTo(1, 0.5);
    }
  });

  it("follow a rate for each hour, which begins again, and end with the duration", () => {
    const scenario = scenarioOf([{ station: "mill", perHour: [4000, 0, 1000] }], 3.5 * 3600);
    const orders = draw(scenario, 1);
    for (const [hour, expected] of [4000, 0, 1000, 2000, 0].entries()) {
      const count = orders.filter(({ at }) => Math.floor(at / 3600) === hour).length;
      expect(Math.abs(count - expected)).toBeLessThanOrEqual(4 * Math.sqrt(expected));
    }
    expect(expectedOrders(scenario.orders)).toBe(7000);
  });

  it("give each order the load, priority and due time of its flow", () => {
    const [first] = draw(scenarioOf([{ station: "saw", perHour: 99, load: "pallet", priority: 2, dueIn: 600 }]), 1);
    expect(first).toMatchObject({ from: "store", station: "saw", load: "pallet", priority: 2, due: first.at + 600 });
  });

  it("are pooled by a study though each run has another count of orders", async () => {
    const scenario = scenarioOf([{ station: "mill", perHour: 40 }], 400);
    const { cells, runs } = await study(scenario, { policies: ["fifo"], runs: 60, workers: 1 });
    const times = runs.flatMap(({ seed }) => timesToDelivery(simulate(scenario, { policy: "fifo", seed }).trips));
    const { timeToDelivery } = cells[0];
    expect(timeToDelivery.mean).toBeCloseTo(mean(times), 9);
    expect(timeToDelivery.sd).toBeCloseTo(standardDeviation(times), 9);
    expect(timeToDelivery.p95).toBe(quantile(times, 0.95));
  });

  it.each([
    [{ station: "mil", perHour: 1 }, 'orders.flows[0].station: unknown station "mil"; did you mean "mill"?'],
    [{ station: "mill", perHour: 1, load: "box" }, "orders.flows[0].load: "],
    [{ station: "mill", perHour: [1, -1] }, "orders.flows[0].perHour[1]: must be at least 0"],
    [{ station: "mill", perHour: 0 }, "orders.flows: place no orders"],
    [{ station: "mill", perHour: 1e9 }, "a run takes at most 2,000,000"],
  ])("refuse %j", (flow, message) => {
    expect(() => scenarioOf([flow])).toThrow(message);
  });
});

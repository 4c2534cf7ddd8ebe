import { describe, expect, it } from "vitest";
import { modelOf } from "../../src/model/plant-model.ts";
import { ordersOf } from "../../src/simulation/scenario.ts";
import { pooledMean, pooledQuantile } from "../../src/sizing/intervals.ts";
import { seededRandom } from "../../src/support/random.ts";
import { mean } from "../../src/support/statistics.ts";
import { flowsOf, sized } from "./sized.ts";

const poisson = (expected, most) => {
  const chances = [Math.exp(-expected)];
  for (let count = 1; count <= most; count++) chances.push((chances[count - 1] * expected) / count);
  return chances;
};

/** The wait in an M/D/c queue: Crommelin's equations for the number in the system, and Franx's (2001) distribution. */
function waitInMDc(rate, service, servers) {
  const most = 80;
  const arrivals = poisson(rate * service, most);
  let chances = arrivals;
  for (let round = 0; round < 400; round++) {
    const next = new Array(most + 1).fill(0);
    for (const [present, chance] of chances.entries())
      for (let left = Math.max(0, present - servers), added = 0; left + added <= most; added++)
        next[left + added] += chance * arrivals[added];
    chances = next;
  }
  const queuedAtMost = (count) => chances.slice(0, count + servers + 1).reduce((sum, chance) => sum + chance);
  const shareUpTo = (wait) => {
    const turns = Math.floor(wait / service) + 1;
    const coming = poisson(rate * (turns * service - wait), turns * servers - 1);
    return coming.reduce((sum, chance, count) => sum + chance * queuedAtMost(turns * servers - 1 - count), 0);
  };
  let p95 = 0;
  while (shareUpTo(p95) < 0.95) p95 += 0.1;
  return {
    mean: chances.reduce((sum, chance, present) => sum + chance * Math.max(0, present - servers), 0) / rate,
    p95,
  };
}

/** Kiefer and Wolfowitz's recursion: each order takes the server that is free first. */
function waitsOf(arrivals, service, servers) {
  const free = new Array(servers).fill(0);
  return arrivals.map((at) => {
    const start = Math.max(at, free.shift());
    free.push(start + service);
    return start - at;
  });
}

const expectWithin = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);

describe("size agrees with queueing theory", () => {
  it("for M/G/1, by Pollaczek and Khinchine", async () => {
    const plant = {
      loadingStations: [{ id: "L", loadTime: 5 }],
      stations: [
        { id: "near", distance: 10, unloadTime: 5 },
        { id: "far", distance: 70, unloadTime: 5 },
      ],
      robots: [{ id: "R", speed: 1 }],
    };
    const orders = flowsOf(30, { station: "near", perHour: 24 }, { station: "far", perHour: 8 });
    const { robots, of } = await sized({ plant, orders }, { p95: 1000, runs: 10, policy: "fifo" });
    // Three trips in four take 30 s and deliver after 20; the others take 150 s and deliver after 80.
    const [rate, service, squared, toDelivery] = [32 / 3600, 60, 0.75 * 30 ** 2 + 0.25 * 150 ** 2, 35];
    const wait = (rate * squared) / (2 * (1 - rate * service));
    expect(robots).toBe(1);
    // Trips that all took the mean time would wait 43% less.
    expectWithin(of(1).mean - toDelivery, wait, 0.12);
    expectWithin(of(1).utilisation, rate * service, 0.04);
    expectWithin(of(1).time.loaded, rate * 25, 0.05);
    expectWithin(of(1).time.handling, rate * 10, 0.04);
  });

  it("for M/D/c, in the mean, the percentile, the utilisation and the least fleet", async () => {
    const plant = {
      loadingStations: [{ id: "L", loadTime: 0 }],
      stations: [{ id: "S", distance: 50, unloadTime: 0 }],
      robots: [{ id: "R", count: 7, speed: 1 }],
    };
    const [rate, service, toDelivery] = [45 / 3600, 100, 50];
    const theory = { 2: waitInMDc(rate, service, 2), 3: waitInMDc(rate, service, 3) };
    const p95 = toDelivery + (theory[2].p95 + theory[3].p95) / 2;
    const orders = flowsOf(20, { station: "S", perHour: 45 });
    const { robots, sizes, of, design } = await sized({ plant, orders }, { p95, runs: 8, policy: "fifo" });
    expect(robots).toBe(3);
    expect(sizes.map(({ meets }) => meets)).toEqual([false, false, true]);
    expect(of(1)).toMatchObject({ overloaded: true, mean: null, p95: null });
    for (const servers of [2, 3]) {
      const size = of(servers);
      expectWithin(size.mean - toDelivery, theory[servers].mean, 0.15);
      expectWithin(size.p95 - toDelivery, theory[servers].p95, 0.15);
      expectWithin(size.utilisation, (rate * service) / servers, 0.04);
      // With the very same arrivals no tolerance is needed, which also shows that the sizes are paired.
      const waits = design.seeds.flatMap((seed) => {
        const arrivals = ordersOf(modelOf(design.scenario.plant), design.scenario, seed).map(({ at }) => at);
        return waitsOf(arrivals, service, servers);
      });
      expect(size.mean - toDelivery).toBeCloseTo(mean(waits), 6);
      expect(size.p95 - toDelivery).toBeCloseTo(waits.sort((a, b) => a - b)[Math.ceil(0.95 * waits.length) - 1], 6);
    }
  });

  it.each([4, 20])("in how often the intervals of %d runs hold the true values of M/D/1", (runs) => {
    const [rate, service, studies] = [0.007, 100, 600];
    const theory = waitInMDc(rate, service, 1);
    expectWithin(theory.mean, (rate * service ** 2) / (2 * (1 - rate * service)), 1e-3);
    const random = seededRandom(runs);
    const run = () => {
      let now = 0;
      const arrivals = Array.from({ length: 100 + 3200 / runs }, () => (now += random.exponential() / rate));
      // The first hundred bring the queue to its steady state.
      return Float64Array.from(waitsOf(arrivals, service, 1).slice(100));
    };
    const counts = { mean: 0, p95: 0, flattered: 0 };
    for (let study = 0; study < studies; study++) {
      const sample = Array.from({ length: runs }, run);
      const [[low, high], [least, most]] = [pooledMean(sample).interval, pooledQuantile(sample, 0.95).interval];
      counts.mean += Number(low <= theory.mean && theory.mean <= high);
      counts.p95 += Number(least <= theory.p95 && theory.p95 <= most);
      counts.flattered += Number(most < theory.p95);
    }
    // Short runs of a busy queue are skewed, and there the intervals fall somewhat short of their 95%.
    const least = runs === 4 ? 0.92 : 0.87;
    for (const held of [counts.mean, counts.p95]) expect(held / studies).toBeGreaterThan(least);
    expect(counts.p95 / studies).toBeLessThan(0.99);
    expect(counts.flattered / studies).toBeLessThan(runs === 4 ? 0.05 : 0.08);
  });
});

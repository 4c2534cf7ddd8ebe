import { describe, expect, it } from "vitest";
import { pooledQuantile } from "../../src/sizing/intervals.ts";

const run = (first) => Float64Array.from({ length: 100 }, (_, order) => first + 2 * order);

describe("the interval of a percentile", () => {
  it("has a width though two different runs have equally many late orders", () => {
    // 1.96 × √(0.95 × 0.05 × 200) is 6.04 orders to either side of the 190th.
    expect(pooledQuantile([run(1), run(2)], 0.95)).toEqual({ value: 190, interval: [184, 197] });
  });

  it("has none if nothing is left to chance", () => {
    expect(pooledQuantile([run(1), run(1)], 0.95)).toEqual({ value: 189, interval: [189, 189] });
  });
});

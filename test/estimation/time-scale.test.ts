import { expect, it } from "vitest";
import { timeScaleWarning } from "../../src/estimation/time-scale.ts";
import { modelOf, parsePlant, simulate } from "../../src/index.ts";
import { simplePlant } from "../helpers/scenarios.ts";

const plant = parsePlant(simplePlant({ speeds: [1, 1] }));

it.each([
  ["healthy robots", [1, 1], undefined],
  ["one robot that crawls", [0.1, 1], undefined],
  ["a fleet at half speed", [0.5, 0.5], undefined],
  ["a fleet ten times too fast", [10, 10], expect.stringMatching(/at 10 times the speed .*--time-scale/)],
  ["a fleet ten times too slow", [0.1, 0.1], expect.stringMatching(/at 0.1 times the speed .*--time-scale/)],
])("the time scale, with %s", (_, factors, warning) => {
  const faults = factors.map((factor, index) => ({ kind: "slowdown", robot: `R${index + 1}`, factor }));
  const orders = { generate: "periodic", count: 8, interval: 1 };
  expect(timeScaleWarning(modelOf(plant), simulate({ plant, orders, faults }, { policy: "fifo" }).trips)).toEqual(
    warning,
  );
});

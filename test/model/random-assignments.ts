import fc from "fast-check";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import type { PlantState, Task } from "../../src/model/step.ts";
import { type Timing, withDelays } from "../../src/model/timing.ts";
import { item } from "../../src/support/item.ts";

export interface RandomAssignment {
  readonly timing: Timing;
  readonly start: PlantState;
  readonly tasks: Task[];
  readonly robots: number[];
}

const listOf = <Value>(entry: fc.Arbitrary<Value>, length: number) =>
  fc.array(entry, { minLength: length, maxLength: length });
const amount = fc.oneof(fc.constant(0), { arbitrary: fc.nat(60), weight: 3 });
const moment = fc.oneof(fc.constant(-Infinity), { arbitrary: fc.integer({ min: -50, max: 300 }), weight: 3 });
const count = (max: number) => fc.integer({ min: 1, max });

function timings(loading: number, stations: number, robots: number, speeds: number[]): fc.Arbitrary<Timing> {
  const distance = listOf(fc.record({ out: amount, back: amount }), loading).map((legs) =>
    Object.fromEntries(legs.map((leg, index) => [`L${index}`, leg])),
  );
  const named = (prefix: string) => (parts: object[]) => parts.map((part, index) => ({ ...part, id: prefix + index }));
  const home = fc.nat(loading - 1).map((index) => `L${index}`);
  const plant = fc.record({
    loadingStations: listOf(fc.record({ loadTime: amount }), loading).map(named("L")),
    stations: listOf(fc.record({ unloadTime: amount, distance }), stations).map(named("S")),
    robots: listOf(fc.record({ speed: fc.constantFrom(...speeds), home }), robots).map(named("R")),
  });
  const delays = fc.option(listOf(listOf(fc.integer({ min: -20, max: 40 }), stations), robots), { freq: 2 });
  return fc.tuple(plant, delays).map(([input, table]) => {
    const { nominal } = modelOf(parsePlant(input));
    return table ? withDelays(nominal, (robot, station) => item(item(table, robot), station)) : nominal;
  });
}

/** With the default speeds no sum is rounded, so results can be compared by equality. */
export function randomAssignments(speeds = [0.5, 1, 2, 4]): fc.Arbitrary<RandomAssignment> {
  return fc.tuple(count(3), count(4), count(4), count(10)).chain(([loading, stations, robots, tasks]) =>
    fc.record({
      timing: timings(loading, stations, robots, speeds),
      start: fc.record({
        loadingFreeAt: listOf(moment, loading),
        stationFreeAt: listOf(moment, stations),
        robotFreeAt: listOf(moment, robots),
      }),
      tasks: listOf(fc.record({ at: moment, from: fc.nat(loading - 1), station: fc.nat(stations - 1) }), tasks),
      robots: listOf(fc.nat(robots - 1), tasks),
    }),
  );
}

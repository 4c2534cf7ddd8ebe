import { expect, it } from "vitest";
import { simulate } from "../../src/index.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { traceRun } from "../../src/study/trace.ts";

const lane = (from, to) => [
  { from, to },
  { from: to, to: from },
];
const plant = {
  loadingStations: [{ id: "L", node: "a", loadTime: 4 }],
  stations: [{ id: "S", node: "c", unloadTime: 6 }],
  robots: [{ id: "R", speed: 1 }],
  layout: {
    nodes: ["a", "b", "c"].map((id, index) => ({ id, x: 10 * index, y: 0 })),
    edges: [...lane("a", "b"), ...lane("b", "c")],
  },
};
const scenarioWith = (fault, times = [0, 1000, 2000]) => ({
  plant,
  orders: times.map((at) => ({ at, station: "S" })),
  faults: [fault],
});
/** For each trip, the seconds of its load, its way out, its unload and its way back. */
const secondsWith = (fault) =>
  simulate(scenarioWith(fault)).trips.map((trip) =>
    [
      trip.loaded - trip.loadStart,
      trip.arrived - trip.loaded,
      trip.delivered - trip.unloadStart,
      trip.returned - trip.delivered,
    ].map((seconds) => Math.round(1000 * seconds) / 1000),
  );
const HEALTHY = [4, 20, 6, 20];
const SECOND_TRIP = { from: 500, until: 1500 };

it.each([
  [{ kind: "slow-lane", between: ["c", "b"], factor: 3 }, [4, 40, 6, 40]],
  [{ kind: "slow-station", station: "S", factor: 2 }, [4, 20, 12, 20]],
  [{ kind: "slow-station", station: "L", factor: 2.5 }, [10, 20, 6, 20]],
])("%j slows only that, and only while it holds", (fault, slowed) => {
  expect(secondsWith({ ...fault, ...SECOND_TRIP })).toEqual([HEALTHY, slowed, HEALTHY]);
});

it("wear lowers the speed evenly, and it stays low", () => {
  const wear = { kind: "wear", robot: "R", factor: 0.5, ...SECOND_TRIP };
  const { moves } = simulate(scenarioWith(wear), { moves: true });
  const expected = moves.map(({ start }) => (start < 500 ? 1 : start > 1500 ? 0.5 : 1 - (start - 500) / 2000));
  expect(moves.map(({ start, end }) => 10 / (end - start))).toEqual(expected.map((speed) => expect.closeTo(speed, 6)));
  expect(new Set(expected).size).toBe(6);
  expect(traceRun(parseScenario(scenarioWith(wear)), {}).faults).toMatchObject([{ from: 500, until: Infinity }]);
});

it.each([
  [{ kind: "wear", robot: "R", factor: 0.5 }, /until: is missing/],
  [{ kind: "wear", robot: "R9", factor: 0.5, until: 9 }, /unknown robot "R9"/],
  [{ kind: "slow-station", station: "T", factor: 2 }, /unknown station "T"/],
  [{ kind: "slow-lane", between: ["a", "c"], factor: 2 }, /no edge joins "a" and "c"/],
  [{ kind: "weak-battery", robot: "R", factor: 0.5 }, /R has no `battery`/],
])("refuses %j", (fault, message) => {
  expect(() => parseScenario(scenarioWith(fault))).toThrow(message);
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { emptyPlantState, modelOf, POLICY_NAMES, parsePlant, schedule, simulate, taskOf } from "../../src/index.ts";
import { expectPhysicallyPossible } from "../helpers/physics.ts";
import { anyOrders, anyPlant, anyScenario } from "../helpers/scenarios.ts";
import { sized } from "../helpers/thorough.ts";

describe.each(POLICY_NAMES)("under %s", (policy) => {
  it("each order has one trip, and the schedule is physically possible", () => {
    fc.assert(
      fc.property(anyScenario, fc.nat(), (scenario, seed) => {
        const { trips, j2 } = simulate(scenario, { policy, seed });
        const facts = ({ id, order = id, at, from, station }) => `${order} ${at} ${from} ${station}`;
        expect(trips.map(facts).sort()).toEqual(scenario.orders.map(facts).sort());
        expectPhysicallyPossible(scenario.plant, trips, { fastest: scenario.travelNoise > 0 ? 0 : 1 });
        expect(j2).toBeCloseTo(
          trips.reduce((sum, { at, delivered }) => sum + (delivered - at) ** 2, 0),
          3,
        );
      }),
      { numRuns: sized(50, 150) },
    );
  });

  it("the same seed gives the same run, and another seed another", () => {
    fc.assert(
      fc.property(anyScenario, fc.nat(), (base, seed) => {
        const scenario = { ...base, orders: { generate: "poisson", count: 20, interval: 30 } };
        const run = simulate(scenario, { policy, seed });
        expect(simulate(scenario, { policy, seed })).toEqual(run);
        expect(simulate(scenario, { policy, seed: seed + 1 }).trips).not.toEqual(run.trips);
      }),
      { numRuns: sized(10, 30) },
    );
  });

  it("a change in the future changes no earlier decision", () => {
    const futures = anyScenario.chain((scenario) => fc.tuple(fc.constant(scenario), anyOrders(scenario.plant, 8)));
    fc.assert(
      fc.property(futures, fc.integer({ min: 1, max: 400 }), ([base, otherOrders], cut) => {
        const scenario = { ...base, foresight: false };
        const other = {
          ...scenario,
          orders: [
            ...scenario.orders.filter(({ at }) => at < cut),
            ...otherOrders.map((order) => ({ ...order, id: `later ${order.id}`, at: cut + order.at })),
          ],
          faults: [
            ...scenario.faults.filter(({ from }) => from < cut),
            { kind: "slowdown", robot: "R1", factor: 0.3, from: cut },
            { kind: "stop", robot: "R1", from: cut, until: cut + 200 },
          ],
        };
        const past = (which) =>
          simulate(which, { policy })
            .trips.filter(({ loadStart }) => loadStart < cut)
            .map(({ order, robot, loadStart }) => [order, robot, loadStart]);
        expect(past(other)).toEqual(past(scenario));
      }),
      { numRuns: sized(40, 100) },
    );
  });
});

it("the simulated plant in dispatch order follows the paper's equations", () => {
  const cases = anyPlant
    .filter(({ loadingStations }) => loadingStations.length === 1)
    .chain((plant) => fc.tuple(fc.constant(plant), anyOrders(plant)));
  fc.assert(
    fc.property(cases, fc.constantFrom("paper-fifo", "hungarian", "mpc-tree", "ft-tree"), ([plant, mixed], policy) => {
      const orders = mixed.map((order) => ({ ...order, priority: 0 }));
      const { trips, estimates } = simulate({ plant, orders, stationOrder: "dispatch" }, { policy });
      const model = modelOf(parsePlant(plant));
      const tasks = trips.map((trip) => taskOf(model, trip));
      const robots = trips.map(({ robot }) => model.robots.indexOf(robot));
      schedule(model.nominal, emptyPlantState(model.nominal), tasks, robots).forEach((times, index) => {
        for (const [name, time] of Object.entries(times)) expect(trips[index][name]).toBeCloseTo(time, 6);
      });
      expect(estimates.delays.flat().filter((delay) => delay !== 0)).toEqual([]);
    }),
    { numRuns: sized(70, 200) },
  );
});

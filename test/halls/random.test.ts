import { expect, it } from "vitest";
import { parsePlant, simulate } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { randomFaults, randomHall, randomOrders } from "../helpers/random-halls.ts";
import { LIVE_POLICIES } from "../helpers/scenarios.ts";
import { sized } from "../helpers/thorough.ts";
import { checkRun } from "./rules.ts";

const SEEDS = Number(process.env.SEEDS ?? sized(60, 200));

function randomScenario(seed) {
  const random = seededRandom(seed);
  const plant = randomHall(random);
  const robots = parsePlant(plant).robots.map(({ id }) => id);
  const orders = randomOrders(random, plant, 1 + random.index(20), 400);
  return { plant, orders, faults: randomFaults(random, robots, 400), stationOrder: seed % 4 ? "arrival" : "dispatch" };
}

it.each(LIVE_POLICIES)("under %s, random halls with every key keep the physical rules", { timeout: 0 }, (policy) => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    const scenario = randomScenario(seed);
    const options = { policy, moves: true, cost: seed % 3 ? "j2" : "j1" };
    expect(() => checkRun(scenario, simulate(scenario, options)), `seed ${seed}`).not.toThrow();
  }
});

it.each([
  ["a move that is too quick", ({ moves }) => Object.assign(moves[0], { end: moves[0].start }), /cannot drive/],
  ["a jump", ({ moves }) => moves.shift(), /jumps/],
  ["loading before the order", ({ trips }) => Object.assign(trips[0], { loadStart: -1 }), /too early/],
  ["a wrong count of late orders", (run) => run.late++, /equal/],
])("the checker finds %s", (_, spoil, complaint) => {
  const random = seededRandom(1);
  const plant = randomHall(random, { needsLayout: true });
  const scenario = { plant, orders: randomOrders(random, plant, 5, 100) };
  const run = simulate(scenario, { moves: true });
  spoil(run);
  expect(() => checkRun(scenario, run)).toThrow(complaint);
});

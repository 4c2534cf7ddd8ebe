import assert from "node:assert/strict";
import { expect, it } from "vitest";
import { modelOf, parsePlant } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { randomFaults, randomOrders } from "../helpers/random-halls.ts";
import { LIVE_POLICIES } from "../helpers/scenarios.ts";
import { sized } from "../helpers/thorough.ts";
import { addCallers, everyWaitHasAReason, runSeeds, runToRest } from "../system/callers.ts";
import { vehicles } from "../system/fleets.ts";
import { World } from "../system/world.ts";
import { breachAmong, conflictFinder } from "../traffic/checker.ts";
import { randomChargingHall } from "./halls.ts";

const [FIRST_SEED, SEEDS] = [Number(process.env.FIRST_SEED ?? 1), Number(process.env.SEEDS ?? sized(8, 18))];
const TROUBLE_ENDS = 120;

/** The batteries start low and charge quickly, so that the trouble falls into charging. Without standby, all comes to rest. */
function runSeed(seed) {
  const [random, { plant: hall }] = [seededRandom(seed, 1), randomChargingHall(seed)];
  const robots = hall.robots.map(({ battery: { range }, ...robot }) => ({
    ...robot,
    battery: { range, chargeTime: 60, charge: 30 + random.index(20) },
  }));
  const plant = parsePlant({ ...hall, robots, charging: {}, callBoxes: [{ id: "box" }] });
  const [model, conflictOf, charged] = [modelOf(plant), plant.traffic && conflictFinder(plant), new Set()];
  const afterTick = (standIns) => {
    const states = [...standIns].map(([id, { state }]) => [id, state]);
    if (plant.traffic) assert.equal(breachAmong(conflictOf, plant.traffic.clearance, states), undefined);
    for (const [id, { battery }] of standIns) {
      assert.ok(battery.charge > 10, `${id} is nearly flat`);
      if (battery.isCharging) charged.add(id);
    }
  };
  const faults = randomFaults(random, model.robots.ids, TROUBLE_ENDS);
  const world = new World(model, random, {
    openFleet: (parts) => vehicles(parts, faults, { afterTick }),
    policies: LIVE_POLICIES,
    troubleEnds: TROUBLE_ENDS,
    afterEachStep: everyWaitHasAReason,
  });
  const callers = addCallers(
    world,
    model,
    randomOrders(random, plant, 2 + random.index(4), TROUBLE_ENDS * 0.8),
    random,
  );
  // Without traffic control, two vehicles that wait for each other's stations are let through, with a warning.
  const { push } = world.warnings;
  const isKept = (warning) => !warning.includes("wait for each other");
  Object.defineProperty(world.warnings, "push", {
    value: (...said) => push.apply(world.warnings, said.filter(isKept)),
  });
  return { ...runToRest({ world, ...callers }), charged: charged.size };
}

it("vehicles that charge amid crashes, stops and a bad link lose no order", { timeout: 0 }, async () => {
  const { crashes, delivered, charged } = await runSeeds(FIRST_SEED, SEEDS, runSeed);
  expect(Math.min(crashes, delivered, charged)).toBeGreaterThan(SEEDS);
});

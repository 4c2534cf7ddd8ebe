import { expect, it } from "vitest";
import { simulate } from "../../src/index.ts";
import { sized } from "../helpers/thorough.ts";
import { breachIn } from "../traffic/checker.ts";
import { randomChargingHall } from "./halls.ts";
import { impossibleCharge, lowestCharges } from "./ledger.ts";

const [FIRST_SEED, SEEDS] = [Number(process.env.FIRST_SEED ?? 1), Number(process.env.SEEDS ?? sized(20, 60))];
const POLICIES = ["adaptive", "adaptive", "matching", "fifo", "adaptive", "nearest", "earliest-finish"];

/** What went wrong in each hall, and how often robots charged in all. */
function runHalls(shareOfRange, floorOf) {
  const [faults, totals] = [[], { charges: 0, chargersShared: 0 }];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
    const { plant, ...rest } = randomChargingHall(seed);
    const weak = plant.robots.map(({ id }) => ({ kind: "weak-battery", robot: id, factor: shareOfRange }));
    try {
      const options = { seed, moves: true, policy: POLICIES[seed % POLICIES.length] };
      const run = simulate({ plant, ...rest, faults: shareOfRange < 1 ? weak : [] }, options);
      expect(run.trips).toHaveLength(rest.orders.length);
      expect(impossibleCharge(plant, run)).toBeUndefined();
      if (plant.traffic) expect(breachIn(plant, run.moves)).toBeUndefined();
      expect(Math.min(...Object.values(lowestCharges(plant, run, shareOfRange)))).toBeGreaterThan(floorOf(plant));
      totals.charges += run.charges.length;
      totals.chargersShared += Number(new Set(run.charges.map(({ robot }) => robot)).size > plant.chargers.length);
    } catch (error) {
      faults.push(`seed ${seed}: ${error.message}`);
    }
  }
  return { faults, ...totals };
}

it("in random halls with fewer chargers than robots, all is delivered above the reserve", { timeout: 0 }, () => {
  const { faults, charges, chargersShared } = runHalls(1, ({ charging }) => charging.reserve - 1e-6);
  expect(faults).toEqual([]);
  expect(charges).toBeGreaterThan(3 * SEEDS);
  expect(chargersShared).toBeGreaterThan(SEEDS / 2);
});

it("with 40% less range than the plant file says, no robot runs flat", { timeout: 0 }, () => {
  expect(runHalls(0.6, () => 0).faults).toEqual([]);
});

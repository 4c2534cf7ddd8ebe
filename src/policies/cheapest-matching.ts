import { munkres } from "munkres";
import type { Forecast, Ride, Runner } from "../estimation/forecast.ts";
import { item } from "../support/item.ts";
import { mean } from "../support/statistics.ts";
import { costOf, handicapOf, type Stake } from "./stakes.ts";

/** A second of a robot's time delays each later round by about a second. Counting it thrice did best under load. */
const PRICE_OF_TIME = 3;
/** Too little to matter, except that of equal orders the first goes first. */
const SECONDS_FOR_A_TURN = 1e-6;

export interface Match<Entry> {
  readonly stake: Entry;
  readonly ride: Ride;
}

/**
 * At most one order for each runner, by the Hungarian method. A pair costs what its order's delivery does, less what
 * it would if the order were left for a later round, plus what the robot's time costs the orders that are left.
 */
export function cheapestMatching<Entry extends Stake>(
  forecast: Forecast,
  stakes: readonly Entry[],
  typicalTrip: number,
): Match<Entry>[] {
  const { runners } = forecast;
  if (stakes.length === 0 || runners.length === 0) return [];
  const firstFree = runners.reduce((soonest, { freeAt }) => Math.min(soonest, freeAt), Infinity);
  const rounds = Math.max(1, stakes.length / runners.length);
  const later = firstFree + rounds * typicalTrip;
  const meanSlope = mean(stakes.map((stake) => costOf(stake, later + 1) - costOf(stake, later)));
  const price = PRICE_OF_TIME * meanSlope * (rounds - 1);
  const tieBreak = meanSlope * SECONDS_FOR_A_TURN;
  const columns = new Map<Runner, number>(runners.map((runner, column) => [runner, column]));
  let dearest = 0;
  const costs = stakes.map((stake, turn) => {
    const { errand } = stake;
    const row = new Float64Array(runners.length).fill(Infinity);
    const loaded =
      errand.rides.reduce((sum, { outward }) => sum + outward, 0) / errand.rides.length + errand.unloadTime;
    // The loaded drive has to be made some time, so only half of it counts against an order.
    const ifLeft = costOf(stake, Math.max(later, errand.notBefore) + loaded) + (price * loaded) / 2 - turn * tieBreak;
    for (const ride of errand.rides) {
      const delivered = forecast.atStation(errand, ride) + errand.unloadTime + handicapOf(stake, ride);
      const busy = delivered + (forecast.returnsHome ? ride.back : 0) - ride.runner.freeAt;
      const cost = costOf(stake, delivered) - ifLeft + price * busy;
      row[columns.get(ride.runner) ?? 0] = cost;
      dearest = Math.max(dearest, Math.abs(cost));
    }
    return row;
  });
  // The solver fills every row or column, so an impossible pair gets a cost that only need can make it take.
  const impossible = 2 * (dearest + 1) * Math.min(stakes.length, runners.length);
  return munkres(costs.map((row) => row.map((cost) => Math.min(cost, impossible))))
    .sort(([first], [second]) => first - second)
    .flatMap(([row, column]) => {
      const stake = item(stakes, row);
      const ride = stake.errand.rides.find(({ runner }) => runner === runners[column]);
      return ride ? [{ stake, ride }] : [];
    });
}

import { munkres } from "munkres";
import type { Forecast, Ride, Runner } from "../estimation/forecast.ts";
import { item } from "../support/item.ts";
import { costOf, type Stake } from "./stakes.ts";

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
  const left = Math.max(0, stakes.length - runners.length) / runners.length;
  const later = firstFree + typicalTrip * (1 + 0.5 * left);
  const meanSlope =
    stakes.reduce((sum, stake) => sum + costOf(stake, later + 1) - costOf(stake, later), 0) / stakes.length;
  const price = meanSlope * (0 + 1 * left);
  const columns = new Map<Runner, number>(runners.map((runner, column) => [runner, column]));
  let dearest = 0;
  const costs = stakes.map((stake) => {
    const { errand } = stake;
    const row = new Float64Array(runners.length).fill(Infinity);
    const loaded =
      errand.rides.reduce((sum, { outward }) => sum + outward, 0) / errand.rides.length + errand.unloadTime;
    const ifLeft = costOf(stake, Math.max(later, errand.notBefore) + loaded * 1) + price * loaded * 0.5;
    for (const ride of errand.rides) {
      const delivered = forecast.atStation(errand, ride) + errand.unloadTime;
      const busy = delivered + (ride.runner.spot ? 0 : ride.back) - ride.runner.freeAt;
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

import { canCarry } from "../model/capability.ts";
import { type Order, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { extent, mean } from "../support/statistics.ts";

/** The share of orders that must be delivered within the target. */
export const SHARE_ON_TIME = 0.95;

/** From the start of loading to delivery, by the quickest robot and with no waiting. */
export interface BareTrip {
  readonly from: string;
  readonly station: string;
  readonly seconds: number;
}

/** What the orders of one run ask of any fleet. */
export interface Demand {
  readonly meanSeconds: number;
  /** The trip at the 95th percentile. */
  readonly longTrip: BareTrip;
  /**
   * With fewer robots than this, even the bare trips do not fit into the time. If a station cannot handle its orders in
   * that time, they do not fit into the time that it needs, so an impossible demand does not call for a vast fleet.
   */
  readonly leastRobots: number;
}

/** An order's time to delivery counts from here, since no fleet could begin a booking sooner. */
export function startOf({ at, notBefore = at }: Order): number {
  return Math.max(at, notBefore);
}

export function demandOf(model: PlantModel, orders: readonly Order[], target: number): Demand {
  const trips = orders.map((order) => bareTripOf(model, order)).sort((first, second) => first.seconds - second.seconds);
  const onTime = trips.slice(0, Math.ceil(SHARE_ON_TIME * trips.length));
  const [first, last] = extent(orders.map(startOf));
  const work = onTime.reduce((sum, { seconds }) => sum + seconds, 0);
  const longTrip = item(onTime, onTime.length - 1);
  const time = Math.max(last - first + Math.max(target, longTrip.seconds), longestHandling(model, orders));
  return { meanSeconds: mean(trips.map(({ seconds }) => seconds)), longTrip, leastRobots: Math.floor(work / time) };
}

/** The seconds of loading and unloading at the station that has most of it. */
function longestHandling(model: PlantModel, orders: readonly Order[]): number {
  const byStation = new Map<string, number>();
  const add = (station: string, seconds: number) => byStation.set(station, seconds + (byStation.get(station) ?? 0));
  for (const order of orders) {
    const { from, station } = taskOf(model, order);
    add(order.from, item(model.nominal.loadTime, from));
    add(order.station, item(model.nominal.unloadTime, station));
  }
  return Math.max(...byStation.values());
}

function bareTripOf(model: PlantModel, order: Order): BareTrip {
  const [{ from, station }, { nominal }] = [taskOf(model, order), model];
  let driving = Infinity;
  for (let robot = 0; robot < nominal.robotCount; robot++)
    if (canCarry(model, robot, order)) driving = Math.min(driving, nominal.out(robot, from, station));
  const seconds = item(nominal.loadTime, from) + driving + item(nominal.unloadTime, station);
  return { from: order.from, station: order.station, seconds };
}

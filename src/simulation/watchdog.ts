import type { Transition } from "../dispatch/transition.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import type { Order } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Fault } from "./fault.ts";

/** Far longer than any order can wait in a plant that works: for every robot to charge, and for this many trips. */
const PATIENCE = { chargesOfAll: 10, trips: 1000 };

/** Robots with batteries drain and charge for ever, so a run that has stalled does not end for lack of events. */
export class Watchdog {
  readonly #patience: number;
  #since: number;

  constructor(model: PlantModel, orders: readonly Order[], faults: readonly Fault[]) {
    const chargeTimes = model.plant.robots.reduce((sum, { battery }) => sum + (battery?.chargeTime ?? 0), 0);
    this.#patience = model.charging
      ? PATIENCE.chargesOfAll * chargeTimes + PATIENCE.trips * typicalTripOf(model)
      : Infinity;
    const times = [
      ...orders.map(({ at, notBefore = 0 }) => Math.max(at, notBefore)),
      ...faults.map(({ until = 0 }) => until),
    ];
    this.#since = times.reduce((latest, time) => Math.max(latest, time), 0);
  }

  observe({ state, changes }: Transition): void {
    if (this.#patience < Infinity && changes.some(({ type }) => type === "trip"))
      this.#since = Math.max(this.#since, state.now);
  }

  hasStalled(now: number): boolean {
    return now > this.#since + this.#patience;
  }
}

import type { Clock } from "../dispatch/loop.ts";
import { type Battery, type BatteryRates, FULL, ratesOf } from "../model/battery.ts";

/** A battery as it truly is, in the simulator and in the stand-in vehicles. */
export class SimulatedBattery {
  readonly #rates: BatteryRates;
  readonly #clock: Pick<Clock, "now">;
  readonly #odometer: () => number;
  #settled: { readonly charge: number; readonly at: number; readonly metres: number };
  #isCharging = false;
  #rangeFactor = 1;

  /** `odometer` gives all the metres driven so far, with those on the present edge. */
  constructor(battery: Battery, clock: Pick<Clock, "now">, odometer: () => number) {
    this.#rates = ratesOf(battery);
    this.#clock = clock;
    this.#odometer = odometer;
    this.#settled = { charge: battery.charge ?? FULL, at: clock.now, metres: odometer() };
  }

  /** Percent. */
  get charge(): number {
    const { charge, at, metres } = this.#settled;
    const change = this.changePerSecond(0) * (this.#clock.now - at) - this.#perMetre * (this.#odometer() - metres);
    return Math.min(FULL, Math.max(0, charge + change));
  }

  set charge(charge: number) {
    this.#settled = { charge, at: this.#clock.now, metres: this.#odometer() };
  }

  get isCharging(): boolean {
    return this.#isCharging;
  }

  set isCharging(isCharging: boolean) {
    this.#settle();
    this.#isCharging = isCharging;
  }

  /** The share of its stated range that it has from now on. */
  set rangeFactor(factor: number) {
    this.#settle();
    this.#rangeFactor = factor;
  }

  /** In points, at this speed. Negative while it drains. */
  changePerSecond(metresPerSecond: number): number {
    const { gainPerSecond, perSecond } = this.#rates;
    return this.#isCharging ? gainPerSecond : -perSecond - this.#perMetre * metresPerSecond;
  }

  get #perMetre(): number {
    return this.#rates.perMetre / this.#rangeFactor;
  }

  #settle(): void {
    const { charge } = this;
    this.charge = charge;
  }
}

import { isOnCharger } from "./availability.ts";
import type { VehicleSettings } from "./settings.ts";
import type { VehicleState } from "./vehicle-state.ts";

/** Tells a vehicle to stop charging until it has. In version 2 it takes no order before that (6.8.2). */
export class ChargerRelease {
  readonly #settings: VehicleSettings;
  #isWanted = false;
  #asked: { readonly first: number; readonly last: number } | undefined;

  constructor(settings: VehicleSettings) {
    this.#settings = settings;
  }

  begin(): void {
    this.#isWanted = true;
  }

  /** Whether to send `stopCharging` now. Once begun it goes on, ever more slowly, so that the vehicle is not lost. */
  isDue(state: VehicleState, now: number): boolean {
    this.#isWanted &&= isOnCharger(state);
    if (!this.#isWanted) this.#asked = undefined;
    const { first = now, last = -Infinity } = this.#asked ?? {};
    if (!this.#isWanted || now - last < Math.max(this.#settings.resendAfter, (last - first) / 2)) return false;
    this.#asked = { first, last: now };
    return true;
  }

  troubleAt(now: number): string | undefined {
    const isIgnored = now - (this.#asked?.first ?? now) > this.#settings.answerTimeout;
    return isIgnored ? "goes on charging, though told to stop" : undefined;
  }
}

import type { VehicleSettings } from "./settings.ts";
import type { VehicleState } from "./vehicle-state.ts";

export const NO_BROKER = "no connection to the MQTT broker";
export const HIBERNATING = "hibernating";
export const STARTING_UP = "starting up";
const SWITCHED_OFF = "switched off";
/** In `resendAfter`s: long enough to reconnect, or to answer a request for its state. */
const TIME_TO_COME_BACK = 2.5;

/** Whether one vehicle can be heard, and what it said last. Times are ours, in seconds. */
export class Contact {
  /** The latest state, even if the vehicle has been lost since. */
  lastState: VehicleState | undefined;
  heardAt = -Infinity;
  /** Undefined while it can be heard. */
  lostBecause: string | undefined = NO_BROKER;
  readonly #settings: VehicleSettings;
  #outdatedSince: number | undefined;
  #connectedAt = -Infinity;

  constructor(settings: VehicleSettings) {
    this.#settings = settings;
  }

  /** What it says now. */
  get state(): VehicleState | undefined {
    return this.lostBecause === undefined ? this.lastState : undefined;
  }

  /** Its latest message went back in time, and only another can tell a repetition from a reboot. */
  get isInDoubt(): boolean {
    return this.#outdatedSince !== undefined;
  }

  /** A state is proof of life: some vehicles never say ONLINE again after reconnecting. */
  hear(state: VehicleState, now: number): void {
    // Nothing in such a state can be trusted.
    if (state.operatingMode === "STARTUP") {
      this.lostBecause = STARTING_UP;
      return;
    }
    if (this.lastState && isOlder(state, this.lastState)) {
      this.#outdatedSince ??= now;
      if (now - this.#outdatedSince < this.#settings.resendAfter) return;
    }
    this.#outdatedSince = undefined;
    this.lastState = state;
    this.heardAt = now;
    this.lostBecause = undefined;
  }

  hearConnection(connectionState: string): void {
    if (connectionState === "OFFLINE") this.lostBecause = SWITCHED_OFF;
    else if (connectionState === "HIBERNATING") this.lostBecause = HIBERNATING;
    else if (/^CONNECTION_?BROKEN$/.test(connectionState)) this.lostBecause = "connection lost";
    else if (this.lostBecause === HIBERNATING) this.lostBecause = "waking up";
  }

  setConnected(isConnected: boolean, now: number): void {
    this.#connectedAt = now;
    if (!isConnected) this.lostBecause = NO_BROKER;
    else if (this.lostBecause === NO_BROKER) {
      this.lostBecause = `not heard from yet (serial number ${this.#settings.serialNumber})`;
    }
  }

  /** It is the vehicle that is away, not the broker, and for more than a moment. */
  isMissing(now: number): boolean {
    if (this.lostBecause === undefined || this.lostBecause === NO_BROKER) return false;
    const unheardFor = now - Math.max(this.heardAt, this.#connectedAt);
    return (
      [SWITCHED_OFF, HIBERNATING].includes(this.lostBecause) ||
      unheardFor > TIME_TO_COME_BACK * this.#settings.resendAfter
    );
  }

  checkSilence(now: number): void {
    const { silenceTimeout } = this.#settings;
    if (now - this.heardAt > silenceTimeout) this.lostBecause ??= `silent for over ${silenceTimeout} s`;
  }
}

/** A reboot resets the counter and a clock can be set, so neither counts alone. */
function isOlder(state: VehicleState, than: VehicleState): boolean {
  return state.headerId < than.headerId && Date.parse(state.timestamp) <= Date.parse(than.timestamp);
}

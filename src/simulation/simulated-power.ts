import type { Clock, Timer } from "../dispatch/loop.ts";
import type { FleetReport } from "../dispatch/messages.ts";
import { type Battery, FULL } from "../model/battery.ts";
import type { Charge } from "../model/battery-status.ts";
import type { Ways } from "../model/ways/ways.ts";
import { SimulatedBattery } from "./simulated-battery.ts";
import type { Power } from "./simulated-robot.ts";

/** A timer that is set for a level finds the battery within this of it. */
const ROUNDING = 1e-7;

export interface PowerParts {
  readonly robot: string;
  readonly battery: Battery;
  readonly clock: Clock;
  /** With the true lengths of the edges. */
  readonly ways: Ways;
  report(report: FleetReport): void;
  /** It has run flat while it drove, and cannot go on. */
  onFlat(): void;
  onCharge(charge: Charge): void;
}

/** A simulated robot's battery, with what the robot says of it. As a vehicle would, it reports each whole point. */
export class SimulatedPower implements Power {
  readonly #parts: PowerParts;
  readonly #battery: SimulatedBattery;
  #metres = 0;
  #edge: { readonly metres: number; readonly seconds: number; share(): number } | undefined;
  #session: Pick<Charge, "charger" | "start" | "from"> | undefined;
  #timer: Timer | undefined;
  #isFlat = false;

  constructor(parts: PowerParts) {
    this.#parts = parts;
    this.#battery = new SimulatedBattery(parts.battery, parts.clock, () => this.#odometer);
  }

  get charge(): number {
    const { charge } = this.#battery;
    return Math.abs(charge - Math.round(charge)) < ROUNDING ? Math.round(charge) : charge;
  }

  get isFlat(): boolean {
    return this.#isFlat;
  }

  /** The time that it has been charging for, as if that ended now. */
  get openCharge(): Charge | undefined {
    const { robot, clock } = this.#parts;
    const { charger = "", start = 0, from = 0 } = this.#session ?? {};
    return this.#session && { robot, charger, start, end: clock.now, from, to: this.charge };
  }

  set rangeFactor(factor: number) {
    this.#battery.rangeFactor = factor;
    this.#setTimer();
  }

  plugIn(charger: string): void {
    this.#session ??= { charger, start: this.#parts.clock.now, from: this.charge };
    this.#battery.isCharging = true;
    this.report();
  }

  unplug(): void {
    const { openCharge } = this;
    if (!openCharge) return;
    this.#parts.onCharge(openCharge);
    this.#session = undefined;
    this.#battery.isCharging = false;
    this.report();
  }

  beginEdge(from: string, to: string, seconds: number, share: () => number): void {
    this.#edge = { metres: this.#parts.ways.edge(from, to) ?? 0, seconds, share };
    this.#setTimer();
  }

  endEdge(): void {
    this.#metres = this.#odometer;
    this.#edge = undefined;
    this.#setTimer();
  }

  report(): void {
    const { robot, report } = this.#parts;
    report({ type: "battery-reported", robot, charge: this.charge, isCharging: this.#battery.isCharging });
    this.#setTimer();
  }

  get #odometer(): number {
    return this.#metres + (this.#edge ? this.#edge.metres * this.#edge.share() : 0);
  }

  /** For the next whole point or, on an edge, for running flat before its end. */
  #setTimer(): void {
    const [{ clock }, { charge }, edge] = [this.#parts, this, this.#edge];
    const rate = this.#battery.changePerSecond(edge && edge.seconds > 0 ? edge.metres / edge.seconds : 0);
    const next = edge ? 0 : rate > 0 ? Math.floor(charge) + 1 : Math.ceil(charge) - 1;
    const seconds = (next - charge) / rate;
    const isDue = !this.#isFlat && rate !== 0 && next >= 0 && next <= FULL && seconds < (edge?.seconds ?? Infinity);
    this.#timer?.cancel();
    this.#timer = isDue ? clock.schedule(clock.now + seconds, this.#onTimer) : undefined;
  }

  readonly #onTimer = (): void => {
    if (!this.#edge) this.report();
    else if (this.charge > 0) this.#lookAgainSoon();
    else {
      this.#isFlat = true;
      this.report();
      this.#parts.onFlat();
    }
  };

  /** The robot has been held up on its edge. */
  #lookAgainSoon(): void {
    const { clock } = this.#parts;
    this.#timer = clock.schedule(clock.now + 1, () => this.#setTimer());
  }
}

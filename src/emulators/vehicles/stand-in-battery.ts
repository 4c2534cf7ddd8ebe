import type { Clock } from "../../dispatch/loop.ts";
import { type Battery, FULL } from "../../model/battery.ts";
import { SimulatedBattery } from "../../simulation/simulated-battery.ts";

/** Less is rounding error. */
const FLAT = 1e-9;

/** A plant file's battery, with the ways in which real ones differ from it. All but `charge` may change at any time. */
export interface BatteryBuild extends Battery {
  /** The share of its stated range that it has. */
  rangeFactor?: number;
  /** It takes no charge beyond this level. */
  topsOutAt?: number;
  /** At its top it ends the charging by itself. Otherwise it says `charging` until it is told to stop. */
  stopsWhenFull?: boolean;
  /** What it reports for a true charge. */
  reads?(charge: number): number;
}

/** One of the plant's chargers. A test breaks it by setting `fault`. */
export interface Charger {
  readonly id: string;
  readonly x: number;
  readonly y: number;
  /** Without words, `startCharging` finishes and no current flows. */
  fault?: { readonly words?: string } | undefined;
}

/** A stand-in's battery, and its connection to a charger. */
export class StandInBattery {
  /** It stays flat, since a vehicle without power cannot ask to be charged. */
  isFlat = false;
  readonly #build: BatteryBuild;
  readonly #cells: SimulatedBattery;
  #charger: Charger | undefined;
  #rangeFactor = 1;

  constructor(build: BatteryBuild, clock: Pick<Clock, "now">, odometer: () => number) {
    this.#build = build;
    this.#cells = new SimulatedBattery(build, clock, odometer);
    this.settle();
  }

  /** The true one, in percent. */
  get charge(): number {
    return Math.min(this.#cells.charge, this.#top);
  }

  set charge(charge: number) {
    this.#cells.charge = charge;
    this.isFlat = charge <= FLAT;
  }

  get reading(): number {
    return this.#build.reads?.(this.charge) ?? this.charge;
  }

  get isCharging(): boolean {
    return this.#cells.isCharging;
  }

  /** Changes whenever a state is due. */
  get news(): string {
    return `${Math.floor(this.reading)} ${this.isCharging} ${this.isFlat}`;
  }

  secondsLeftAt(metresPerSecond: number): number {
    const change = this.#cells.changePerSecond(metresPerSecond);
    return change < 0 && !this.isFlat ? this.charge / -change : Infinity;
  }

  connect(charger: Charger | undefined): void {
    this.#charger = charger;
    this.#cells.isCharging = charger !== undefined;
    this.settle();
  }

  /** Draws the consequences of the time that has passed, and of changes to its build or its charger. */
  settle(): void {
    const { rangeFactor = 1, stopsWhenFull } = this.#build;
    if (rangeFactor !== this.#rangeFactor) this.#cells.rangeFactor = this.#rangeFactor = rangeFactor;
    if (this.#cells.charge > this.#top) this.#cells.charge = this.#top;
    this.isFlat ||= this.charge <= FLAT;
    const isCutOff = this.#charger?.fault !== undefined || (stopsWhenFull && this.charge >= this.#top);
    if (this.#charger && isCutOff) this.connect(undefined);
  }

  get #top(): number {
    return this.#build.topsOutAt ?? FULL;
  }
}

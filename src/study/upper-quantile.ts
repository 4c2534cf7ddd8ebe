import { item } from "../support/item.ts";

/**
 * The exact `quantile` of a known number of values that arrive in any sequence. It keeps only those that may still
 * lie above it: for the 95th percentile, a tenth of the memory that all would take.
 */
export class UpperQuantile {
  readonly #position: number;
  readonly #needed: number;
  readonly #kept: Float64Array;
  #size = 0;

  constructor(share: number, count: number) {
    this.#position = share * (count - 1);
    this.#needed = count - Math.floor(this.#position);
    this.#kept = new Float64Array(2 * this.#needed);
  }

  add(values: Iterable<number>): void {
    for (const value of values) {
      if (this.#size === this.#kept.length) this.#dropLowest();
      this.#kept[this.#size++] = value;
    }
  }

  /** Once all values have been added. */
  value(): number {
    this.#dropLowest();
    const [below, above] = [item(this.#kept, 0), item(this.#kept, Math.min(1, this.#needed - 1))];
    return below + (above - below) * (this.#position % 1);
  }

  #dropLowest(): void {
    this.#kept.subarray(0, this.#size).sort();
    this.#kept.copyWithin(0, this.#size - this.#needed, this.#size);
    this.#size = this.#needed;
  }
}

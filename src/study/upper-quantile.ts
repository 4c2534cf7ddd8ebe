import { item } from "../support/item.ts";

/**
 * The exact `quantile` of at most `mostValues` values that arrive in any sequence. It keeps only those that may still
 * lie above it: for the 95th percentile, a tenth of the memory that all would take.
 */
export class UpperQuantile {
  readonly #share: number;
  readonly #needed: number;
  readonly #kept: Float64Array;
  #size = 0;
  #count = 0;

  constructor(share: number, mostValues: number) {
    this.#share = share;
    this.#needed = mostValues - Math.floor(share * (mostValues - 1));
    this.#kept = new Float64Array(2 * this.#needed);
  }

  add(values: Iterable<number>): void {
    for (const value of values) {
      if (this.#size === this.#kept.length) this.#dropLowest();
      this.#kept[this.#size++] = value;
      this.#count++;
    }
  }

  /** Once all values have been added; 0 if there were none. */
  value(): number {
    if (this.#count === 0) return 0;
    const sorted = this.#kept.subarray(0, this.#size).sort();
    const [position, dropped] = [this.#share * (this.#count - 1), this.#count - this.#size];
    const [below, above] = [item(sorted, Math.floor(position) - dropped), item(sorted, Math.ceil(position) - dropped)];
    return below + (above - below) * (position % 1);
  }

  #dropLowest(): void {
    this.#kept.subarray(0, this.#size).sort();
    this.#kept.copyWithin(0, this.#size - this.#needed, this.#size);
    this.#size = this.#needed;
  }
}

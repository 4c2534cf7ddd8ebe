import { item } from "../../support/item.ts";
import { type Leg, reread, type Stretch } from "./leg.ts";

/** The most seconds that count as what any robot needs to speed up or to brake, and for a right angle. */
export const MOST_OVERHEAD = { halt: 4, turn: 10 };
const ROUNDS = 8;
const SWEEPS = 50;
/** A stretch that fits to within this share gains no more weight. */
const CLOSE_ENOUGH = 0.03;

/**
 * Finds the seconds that a halt and a turn cost, and takes them off every stretch. The fit is by least absolute
 * deviations, so that a fault that is not yet explained does not pull it.
 */
export function allowForOverheads(legs: readonly Leg[]): void {
  const drives = legs.filter(({ kind, mayHaveWaited }) => kind !== "handling" && !mayHaveWaited);
  const rows = drives.flatMap((leg) => leg.stretches.map((stretch) => rowOf(leg, stretch)));
  const most = [Infinity, MOST_OVERHEAD.halt, MOST_OVERHEAD.turn];
  const rates = [1, 0, 0];
  for (let round = 0; round < ROUNDS; round++) {
    const [products, targets] = [rates.map(() => [0, 0, 0]), [0, 0, 0]];
    for (const { terms, measured } of rows) {
      const error = round === 0 ? measured : Math.abs(measured - dot(terms, rates));
      const weight = 1 / measured / Math.max(error, CLOSE_ENOUGH * measured);
      for (let row = 0; row < 3; row++) {
        const own = weight * (terms[row] as number);
        (targets[row] as number) += own * measured;
        for (let column = 0; column < 3; column++)
          (item(products, row)[column] as number) += own * (terms[column] as number);
      }
    }
    // Gauss and Seidel's method, within bounds.
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const [row, product] of products.entries()) {
        const step = (item(targets, row) - dot(product, rates)) / (item(product, row) || 1);
        rates[row] = Math.min(item(most, row), Math.max(0, item(rates, row) + step));
      }
    }
  }
  for (const leg of drives) {
    for (const stretch of leg.stretches) stretch.overhead = dot([0, stretch.halts, stretch.turns], rates);
    reread(leg);
  }
}

function rowOf(leg: Leg, { nominal, explained, halts, turns, measured }: Stretch) {
  return { terms: [nominal * Math.exp(explained + leg.explained), halts, turns], measured };
}

function dot(first: readonly number[], second: readonly number[]): number {
  return first.reduce((sum, each, index) => sum + each * (second[index] as number), 0);
}

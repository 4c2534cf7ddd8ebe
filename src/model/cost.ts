/** A cost is built up one delivery at a time, from 0. */
export interface Cost {
  /** The total once the order placed at `placed` is delivered too. `position` is its place in the sequence. */
  add(total: number, delivered: number, placed: number, position: number): number;
  /** Declares that a greater `total` or a later `delivered` never gives a smaller result. Searches prune only then. */
  readonly monotone?: boolean;
}

export const costs = {
  /** J2, equation 18: the sum of squared times to delivery. */
  j2: { monotone: true, add: (total, delivered, placed) => total + (delivered - placed) * (delivered - placed) },
  /** J1: the sum of times to delivery. */
  j1: { monotone: true, add: (total, delivered, placed) => total + (delivered - placed) },
  /** The longest time to delivery. */
  max: { monotone: true, add: (total, delivered, placed) => Math.max(total, delivered - placed) },
  /** The moment of the last delivery. */
  makespan: { monotone: true, add: (total, delivered) => Math.max(total, delivered) },
} as const satisfies Record<string, Cost>;

export type CostName = keyof typeof costs;

export function totalCost(cost: Cost, trips: readonly { readonly at: number; readonly delivered: number }[]): number {
  return trips.reduce((total, { at, delivered }, position) => cost.add(total, delivered, at, position), 0);
}

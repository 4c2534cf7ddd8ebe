import type { Order } from "../model/order.ts";
import type { Random } from "../support/random.ts";

/** A factor on the time of each leg. */
export interface LegNoise {
  readonly approach: number;
  readonly out: number;
  readonly back: number;
}

export const NO_NOISE: LegNoise = { approach: 1, out: 1, back: 1 };

/**
 * Log-normal factors with mean 1, which are never negative. They belong to the order and not to the robot or the
 * moment, so every policy meets the same noise.
 */
export function travelNoise(orders: readonly Order[], relativeSd: number, random: Random): (order: string) => LegNoise {
  if (relativeSd === 0) return () => NO_NOISE;
  const variance = Math.log(1 + relativeSd ** 2);
  const draw = () => Math.exp(Math.sqrt(variance) * random.normal() - variance / 2);
  const noise = new Map(orders.map(({ id }) => [id, { approach: draw(), out: draw(), back: draw() }]));
  return (id) => noise.get(id) ?? NO_NOISE;
}

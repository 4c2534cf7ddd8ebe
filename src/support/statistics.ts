import { item } from "./item.ts";

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Interpolates between neighbouring values, as R, NumPy and spreadsheets do by default. 1 gives the greatest. */
export function quantile(values: ArrayLike<number>, share: number): number {
  if (values.length === 0) return Number.NaN;
  const sorted = Float64Array.from(values).sort();
  const position = share * (sorted.length - 1);
  const [below, above] = [item(sorted, Math.floor(position)), item(sorted, Math.ceil(position))];
  return below + (above - below) * (position % 1);
}

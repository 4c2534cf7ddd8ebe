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

/** The sample's, with n - 1. It is NaN for a single value, and exactly 0 for equal ones. */
export function standardDeviation(values: readonly number[]): number {
  return values.length < 2 ? Number.NaN : Math.sqrt(squaredDeviations(values) / (values.length - 1));
}

/** The sum of squared distances from the mean. */
export function squaredDeviations(values: readonly number[]): number {
  // The mean of equal values can differ from them in its last digit; that of zeros cannot.
  const shifted = values.map((value) => value - item(values, 0));
  const centre = mean(shifted);
  return shifted.reduce((sum, value) => sum + (value - centre) ** 2, 0);
}

/** Unlike Math.min and Math.max, takes a list of any length. */
export function extent(values: Iterable<number>): [least: number, greatest: number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
  }
  return [least, greatest];
}

const float = new DataView(new ArrayBuffer(8));

/** The least number greater than `value`, which must be below +Infinity. */
export function nextAbove(value: number): number {
  if (value === 0) return Number.MIN_VALUE;
  float.setFloat64(0, value);
  float.setBigInt64(0, float.getBigInt64(0) + (value > 0 ? 1n : -1n));
  return float.getFloat64(0);
}

export function nextBelow(value: number): number {
  return -nextAbove(-value);
}

/** No greater than any real number that rounds to `value`, and within two steps of it. Keeps infinities. */
export function lowered(value: number): number {
  return value * (value > 0 ? 1 - Number.EPSILON : 1 + Number.EPSILON);
}

/** The mean of finite numbers, to the last digit even where they cancel. */
export function accurateMean(values: readonly number[]): number {
  const rough = compensatedSum(values) / values.length;
  return rough + compensatedSum(values.flatMap((value) => [value, -rough])) / values.length;
}

/** Neumaier's summation: what each addition rounds away is added up separately. */
function compensatedSum(values: readonly number[]): number {
  let sum = 0;
  let lost = 0;
  for (const value of values) {
    const next = sum + value;
    lost += Math.abs(sum) >= Math.abs(value) ? sum - next + value : value - next + sum;
    sum = next;
  }
  return sum + lost;
}

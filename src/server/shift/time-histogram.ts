/** Up to here each second has a bin of its own. Beyond, each bin is a hundredth wider than the one before. */
const EXACT_SECONDS = 100;
const GROWTH = Math.log(1.01);

/** Any number of durations, in a few hundred bins. Each stands for the mean of its own, so a lone one is kept as it is. */
export interface TimeHistogram {
  readonly counts: number[];
  /** Of whole seconds. */
  readonly sums: number[];
}

export function addTime(histogram: TimeHistogram, seconds: number): void {
  const whole = Math.round(seconds);
  const bin = whole < EXACT_SECONDS ? whole : EXACT_SECONDS + Math.floor(Math.log(whole / EXACT_SECONDS) / GROWTH);
  addToBin(histogram, bin, 1, whole);
}

export function addHistogram(histogram: TimeHistogram, { counts, sums }: TimeHistogram, sign: 1 | -1): void {
  for (const [bin, count] of counts.entries()) addToBin(histogram, bin, sign * count, sign * (sums[bin] ?? 0));
}

/** Interpolates as `quantile` does. */
export function quantileOfHistogram({ counts, sums }: TimeHistogram, share: number): number {
  const timeAt = (rank: number) => {
    let passed = 0;
    for (const [bin, count] of counts.entries()) {
      passed += count;
      if (passed > rank) return (sums[bin] ?? 0) / count;
    }
    return Number.NaN;
  };
  const position = share * (counts.reduce((sum, count) => sum + count, 0) - 1);
  const below = timeAt(Math.floor(position));
  return below + (timeAt(Math.ceil(position)) - below) * (position % 1);
}

function addToBin({ counts, sums }: TimeHistogram, bin: number, count: number, sum: number): void {
  while (counts.length <= bin) for (const bins of [counts, sums]) bins.push(0);
  counts[bin] = (counts[bin] ?? 0) + count;
  sums[bin] = (sums[bin] ?? 0) + sum;
}

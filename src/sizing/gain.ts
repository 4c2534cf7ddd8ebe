import type { TriedSize } from "./results.ts";

/** More robots help if they close this share of the gap to the target. */
const LEAST_SHARE_OF_GAP = 0.1;
/** An overloaded fleet is helped if it delivers more by this share of what it has grown. */
const LEAST_SHARE_OF_GROWTH = 0.25;

/** Whether some size above `size` does markedly better than every one up to it. `others` counts the fixed robots. */
export function helpsBeyond(size: number, tried: readonly TriedSize[], target: number, others: number): boolean {
  const smaller = tried.filter(({ robots }) => robots <= size);
  return tried.some((larger) => larger.robots > size && smaller.every((each) => isBetter(larger, each)));

  function isBetter(larger: TriedSize, smaller: TriedSize): boolean {
    if (larger.p95 === null) {
      const growth = (larger.robots - size) / (size + others);
      return (
        smaller.p95 === null &&
        larger.deliveredPerHour > smaller.deliveredPerHour * (1 + LEAST_SHARE_OF_GROWTH * growth)
      );
    }
    if (smaller.p95 === null) return true;
    // One that is within the target, but not surely so, has the width of its interval left to close.
    const gap = larger.p95 > target ? larger.p95 - target : (larger.p95Interval?.[1] ?? Infinity) - target;
    return smaller.p95 - larger.p95 > LEAST_SHARE_OF_GAP * gap;
  }
}

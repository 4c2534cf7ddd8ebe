import type { VariedFleet } from "./fleet.ts";
import { helpsBeyond } from "./gain.ts";
import type { Search, TriedSize } from "./results.ts";

export interface Range {
  readonly fleet: Pick<VariedFleet, "least" | "othersCount" | "roomFor">;
  /** No size below this is likely to keep up. */
  readonly start: number;
  /** With it, the search goes on to this size even if more robots seem not to help. */
  readonly max: number | undefined;
  readonly target: number;
}

/** While it is overloaded, a large fleet grows by this share at a time. */
const STRIDE = 1 / 8;
/** The search ends when so many more robots have not helped. */
const FLAT_STRETCH = { robots: 3, share: 1 / 4 };

/**
 * Tries sizes from the small end, since in traffic a larger fleet may do worse, and so no bisection is safe. It skips
 * only sizes that lie below an overloaded one.
 */
export async function searchSizes(
  { fleet, start, max, target }: Range,
  trySize: (robots: number) => Promise<TriedSize>,
): Promise<Pick<Search, "robots" | "stoppedBy" | "sizes">> {
  const sizes: TriedSize[] = [];
  const attempt = async (robots: number) => {
    const size = await trySize(robots);
    sizes.push(size);
    sizes.sort((first, second) => first.robots - second.robots);
    return size;
  };
  const within = (robots: number) => fleet.roomFor(Math.max(fleet.least, Math.min(robots, max ?? Infinity)));
  const isFlatAbove = (robots: number) => {
    const base = sizes.findLast((size) => size.robots <= robots);
    return base !== undefined && !helpsBeyond(base.robots, sizes, target, fleet.othersCount);
  };

  for (let robots = within(start), skippedAbove = fleet.least - 1; ; ) {
    const size = await attempt(robots);
    for (let above = size; above.robots - 1 > skippedAbove && !above.overloaded; ) {
      if (above.robots <= start && !above.meets) break;
      above = await attempt(above.robots - 1);
    }
    const least = sizes.find(({ meets }) => meets);
    if (least) return { robots: least.robots, stoppedBy: "target", sizes };

    const stretch = Math.max(FLAT_STRETCH.robots, Math.ceil(FLAT_STRETCH.share * robots));
    if (max === undefined && isFlatAbove(robots - stretch)) return { robots: null, stoppedBy: "no-gain", sizes };
    const next = within(robots + (size.overloaded ? Math.max(1, Math.floor(STRIDE * robots)) : 1));
    if (next === robots) {
      const bound = robots >= (max ?? Infinity) ? "max" : "parking";
      return { robots: null, stoppedBy: isFlatAbove(robots - 1) ? "no-gain" : bound, sizes };
    }
    [skippedAbove, robots] = [robots, next];
  }
}

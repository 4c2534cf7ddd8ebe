import type { Hall } from "../../src/drawing/hall.ts";
import { item } from "../../src/support/item.ts";

/** The two nodes at the ends of a lane, in either order. */
export type Between = readonly string[];

export function laneName(between: Between): string {
  return between.join(" – ");
}

export function isSameLane(first: Between, second: Between): boolean {
  return first.every((node) => second.includes(node));
}

/** Each lane of a layout once, however many edges it has. */
export function lanesIn({ nodes, lanes }: Hall): Between[] {
  if (!nodes) return [];
  const ends = new Map(lanes.map(({ from, to }) => [`${Math.min(from, to)} ${Math.max(from, to)}`, [from, to]]));
  return [...ends.values()].map((points) => points.sort((one, other) => one - other).map((end) => item(nodes, end)));
}

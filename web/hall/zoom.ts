import type { Hall } from "../../src/drawing/hall.ts";

/** What is laid out for one zoom serves the nearby ones too, so that zooming does not lay it anew in every frame. */
export function zoomStep(spacingInPixels: number): number {
  return 2 ** (Math.round(3 * Math.log2(Math.max(0.01, spacingInPixels))) / 3);
}

/** The floor that each of this many things has to itself, as the side of a square in the hall's spacing. */
export function roomForEach({ bounds: { minX, minY, maxX, maxY }, spacing }: Hall, count: number): number {
  return Math.sqrt(((maxX - minX) * (maxY - minY)) / Math.max(1, count)) / spacing;
}

/** The width at which lanes are drawn, in the hall's spacing. From afar they would vanish at their own. */
export function laneWidthAt({ laneWidth, spacing }: Hall, spacingInPixels: number): number {
  return Math.max(laneWidth / spacing, 2.5 / spacingInPixels);
}

import { item } from "../../support/item.ts";

/** From Okabe and Ito's palette, which readers with any common colour blindness can tell apart. */
export const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"] as const;
export const [BLUE, ORANGE, , , , VERMILION] = PALETTE;

/** The seventh of that palette, which no robot has. */
export const YELLOW = "#f0e442";

export const INK = "#1a1a1a";
export const MUTED = "#6b6b6b";
export const GREY = "#c4c4c4";
export const FAINT = "#e9e9e9";

export function colourAt(position: number): string {
  return item(PALETTE, position % PALETTE.length);
}

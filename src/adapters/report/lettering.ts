import { type Attributes, element, type Markup } from "./markup.ts";

export const FONT_SIZE = 12;

/** An estimate on the wide side, since no font is at hand to measure with. */
export function widthOf(words: string, size = FONT_SIZE): number {
  return [...words].reduce((width, character) => width + size * emsOf(character), 0);
}

function emsOf(character: string): number {
  if (/[ fijlrt.,:;'()!-]/.test(character)) return 0.34;
  if (/[MWmw@%…\u0400-\u{10ffff}]/u.test(character)) return 1;
  return /[\p{Lu}&]/u.test(character) ? 0.75 : 0.58;
}

/** Cuts the middle out, since names that are alike tend to differ at their ends. */
export function shortened(name: string, room: number): string {
  const characters = [...name];
  let shown = name;
  for (let kept = Math.floor(characters.length / 2); kept > 0 && widthOf(shown) > room; kept--) {
    shown = `${characters.slice(0, kept).join("")}…${characters.slice(-kept).join("")}`;
  }
  return shown;
}

/** `y` is the middle of the letters. */
export function text(x: number, y: number, words: string, attributes: Attributes = {}): Markup {
  return element("text", { x, y, dy: "0.35em", ...attributes }, words);
}

/** A user's name for something, cut to fit, and whole in a tooltip. */
export function nameTag(x: number, y: number, name: string, room: number, attributes: Attributes = {}): Markup {
  const shown = shortened(name, room);
  return element("text", { x, y, dy: "0.35em", ...attributes }, shown, shown !== name && element("title", {}, name));
}

export const CENTRED = { "text-anchor": "middle" };
export const FLUSH_RIGHT = { "text-anchor": "end" };
export const BOLD = { "font-weight": "bold" };

/** With about as many digits as a reader wants. */
export function figureOf(value: number): string {
  const digits = Math.abs(value) < 1000 ? 1 : 0;
  const shown = value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return shown.replace(/^-(?=0\.0$)/, "").replace("-", "−");
}

export function countOf(count: number): string {
  return count.toLocaleString("en");
}

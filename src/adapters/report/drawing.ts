import { FAINT, INK } from "./colours.ts";
import { CENTRED, FLUSH_RIGHT, FONT_SIZE, nameTag, shortened, text, widthOf } from "./lettering.ts";
import { type Attributes, type Content, element, type Markup } from "./markup.ts";

export const WIDTH = 960;

export interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export interface Scale {
  (value: number): number;
  ticks(count: number): number[];
  tickFormat(count: number): (value: number) => string;
}

/** A drawing that carries its own styles, so that it can be lifted out of the page. */
export function drawing(description: string, height: number, ...content: Content[]): Markup {
  const size = { viewBox: `0 0 ${WIDTH} ${Math.ceil(height)}`, width: WIDTH, height: Math.ceil(height) };
  const type = { "font-family": "Helvetica, Arial, sans-serif", "font-size": FONT_SIZE, fill: INK };
  const identity = { xmlns: "http://www.w3.org/2000/svg", role: "img", "aria-label": description };
  return element("svg", { ...identity, ...size, ...type, style: "background: #fff" }, content);
}

export function line(x1: number, y1: number, x2: number, y2: number, attributes: Attributes = {}): Markup {
  return element("line", { x1, y1, x2, y2, stroke: INK, ...attributes });
}

export function rectangle({ left, right, top, bottom }: Box, attributes: Attributes, tooltip?: string): Markup {
  const shape = { x: left, y: top, width: Math.max(0, right - left), height: bottom - top };
  return element("rect", { ...shape, ...attributes }, tooltip !== undefined && element("title", {}, tooltip));
}

/** Where these times lie in a box, given in sequence. Those that touch are joined, since there may be thousands. */
export function joinedSpans(
  box: Box,
  x: (time: number) => number,
  times: readonly (readonly [from: number, until: number])[],
): Pick<Box, "left" | "right">[] {
  const joined: { left: number; right: number }[] = [];
  for (const [from, until] of times) {
    const [left, right] = [Math.max(box.left, x(from)), Math.min(box.right, x(until))];
    const last = joined.at(-1);
    if (left >= right) continue;
    if (last && left < last.right + 0.5) last.right = right;
    else joined.push({ left, right });
  }
  return joined;
}

/** Takes 40 below the box. Its grid lines belong behind the data. */
export function bottomAxis(box: Box, scale: Scale, title?: string): Content {
  const longest = Math.max(...scale.ticks(10).map((tick) => widthOf(scale.tickFormat(10)(tick))));
  const count = Math.floor((box.right - box.left) / Math.max(70, 1.6 * longest));
  const format = scale.tickFormat(count);
  return [
    scale.ticks(count).map((tick) => {
      const x = scale(tick);
      return [
        line(x, box.top, x, box.bottom, { stroke: FAINT }),
        line(x, box.bottom, x, box.bottom + 4),
        title !== undefined && text(x, box.bottom + 14, format(tick), CENTRED),
      ];
    }),
    line(box.left, box.bottom, box.right, box.bottom),
    title !== undefined && text((box.left + box.right) / 2, box.bottom + 32, title, CENTRED),
  ];
}

export function leftAxis(box: Box, scale: Scale, title: string): Content {
  const count = Math.max(2, Math.floor((box.bottom - box.top) / 36));
  const format = scale.tickFormat(count);
  return [
    scale.ticks(count).map((tick) => {
      const y = scale(tick);
      return [
        line(box.left, y, box.right, y, { stroke: FAINT }),
        line(box.left - 4, y, box.left, y),
        text(box.left - 7, y, format(tick), FLUSH_RIGHT),
      ];
    }),
    line(box.left, box.top, box.left, box.bottom),
    uprightTitle(10, box, title),
  ];
}

export function uprightTitle(x: number, { top, bottom }: Pick<Box, "top" | "bottom">, title: string): Markup {
  const y = (top + bottom) / 2;
  return text(x, y, title, { ...CENTRED, transform: `rotate(-90 ${x} ${y})` });
}

/** An entry of a legend. `sample` draws in a space 22 wide, from `x`, around the height `y`. */
export interface Key {
  readonly label: string;
  sample(x: number, y: number): Content;
}

export function patchKey(label: string, attributes: Attributes): Key {
  return { label, sample: (x, y) => rectangle({ left: x, right: x + 22, top: y - 5, bottom: y + 5 }, attributes) };
}

export function lineKey(label: string, attributes: Attributes): Key {
  return { label, sample: (x, y) => line(x, y, x + 22, y, attributes) };
}

const KEY = { sample: 28, gap: 18, height: 20, longest: 420, margin: 4 };

/** Stands at the top of a drawing. Each group of keys begins a line. */
export function legend(...groups: readonly (readonly Key[])[]): { readonly content: Content; readonly bottom: number } {
  let y = -KEY.height / 2;
  const content = groups.map((keys) => {
    let x = Infinity;
    return keys.map(({ label, sample }) => {
      const width = KEY.sample + widthOf(shortened(label, KEY.longest));
      if (x + width > WIDTH) [x, y] = [KEY.margin, y + KEY.height];
      const key = [sample(x, y), nameTag(x + KEY.sample, y, label, KEY.longest)];
      x += width + KEY.gap;
      return key;
    });
  });
  return { content, bottom: y + KEY.height };
}

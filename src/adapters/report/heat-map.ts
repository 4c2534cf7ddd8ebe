import { scaleLinear } from "d3-scale";
import { type DelayGrid, UNKNOWN } from "../../estimation/delay-grid.ts";
import { extent } from "../../support/statistics.ts";
import { BLUE, INK, MUTED, ORANGE } from "./colours.ts";
import { type Box, drawing, type Key, legend, line, patchKey, rectangle, uprightTitle, WIDTH } from "./drawing.ts";
import { CENTRED, FLUSH_RIGHT, nameTag, shortened, text, widthOf } from "./lettering.ts";
import { type Content, type Markup, rounded } from "./markup.ts";

const NAME_ROOM = 150;
const COLOUR_BAR_ROOM = 110;

/** Darker means further from 0 on both sides, so the order survives any colour blindness. */
const SHADES = [BLUE, "#eeeeee", ORANGE, "#8c2d04"];
const NAMED = { fill: "none", stroke: INK, "stroke-width": 2 };
/** A tooltip is the cell's, and must show over its label too. */
const LABEL = { ...CENTRED, "pointer-events": "none" };

const UNKNOWN_KEY: Key = {
  label: "Unknown: never measured",
  sample: (x, y) => text(x + 14, y, UNKNOWN, { ...CENTRED, fill: MUTED }),
};

interface Subject {
  readonly description: string;
  readonly quantity: string;
  /** No smaller value gets the darkest shade. */
  readonly leastReach: number;
}

/** Robots by stations, as in the paper's Figure 12. */
export function heatMap({ rows, columns, cells }: DelayGrid, { description, quantity, leastReach }: Subject): Markup {
  const [least, greatest] = extent([0, leastReach, ...cells.flatMap(({ value }) => value ?? [])]);
  const reach = Math.max(greatest, -least);
  const colour = scaleLinear([-reach, 0, reach / 2, reach], SHADES);
  const keys = legend([
    ...(cells.some(({ value }) => value === undefined) ? [UNKNOWN_KEY] : []),
    ...(cells.some(({ isNamed }) => isNamed) ? [patchKey("Named by the diagnosis", NAMED)] : []),
  ]);

  const widest = (names: readonly string[]) => extent(names.map((name) => widthOf(shortened(name, NAME_ROOM))))[1];
  const left = 34 + widest(rows);
  const width = Math.min(120, (WIDTH - COLOUR_BAR_ROOM - left) / columns.length);
  const height = Math.max(18, 170 / rows.length);
  const top = keys.bottom + 2;
  const box = { left, right: left + width * columns.length, top, bottom: top + height * rows.length };
  const hasNumbers = widest(cells.map(({ label }) => label)) + 4 < width;
  const fields = cells.map(({ row, column, value, label, tip, isNamed }) => {
    const [x, y] = [left + (column + 0.5) * width, top + (row + 0.5) * height];
    const area = (inset: number) => {
      const [across, up] = [width / 2 - inset, height / 2 - inset];
      return { left: x - across, right: x + across, top: y - up, bottom: y + up };
    };
    const ink = value === undefined ? MUTED : Math.abs(value) > 0.72 * reach ? "#fff" : INK;
    const fill = value === undefined ? "#fff" : colour(value);
    return [
      rectangle(area(0), { fill, stroke: "#fff" }, tip.join("\n")),
      isNamed && rectangle(area(1.5), NAMED),
      (hasNumbers || value === undefined) && text(x, y, label, { ...LABEL, fill: ink }),
    ];
  });

  const upright = widest(columns) + 6 > width;
  const names = columns.map((name, column) => {
    const [x, y] = [rounded(left + (column + 0.5) * width), rounded(box.bottom + (upright ? 6 : 13))];
    return nameTag(x, y, name, NAME_ROOM, upright ? { ...FLUSH_RIGHT, transform: `rotate(-90 ${x} ${y})` } : CENTRED);
  });
  const titleAt = box.bottom + (upright ? widest(columns) + 18 : 32);
  return drawing(
    description,
    titleAt + 10,
    keys.content,
    rows.map((name, row) => nameTag(left - 7, top + (row + 0.5) * height, name, NAME_ROOM, FLUSH_RIGHT)),
    fields,
    rectangle(box, { fill: "none", stroke: INK }),
    names,
    uprightTitle(10, box, "Robot"),
    text((box.left + box.right) / 2, titleAt, "Station", CENTRED),
    colourBar({ ...box, left: box.right + 18, right: box.right + 32 }, [least, greatest], colour, quantity),
  );
}

function colourBar(
  box: Box,
  domain: readonly [number, number],
  colour: (value: number) => string,
  title: string,
): Content {
  const y = scaleLinear(domain, [box.bottom, box.top]);
  const height = (box.bottom - box.top) / 64;
  const bands = Array.from({ length: 64 }, (_, band) => {
    const top = box.top + band * height;
    const area = { ...box, top, bottom: Math.min(box.bottom, top + height + 1) };
    return rectangle(area, { fill: colour(y.invert(top + height / 2)) });
  });
  const [ticks, format] = [y.ticks(5), y.tickFormat(5)];
  const labelWidth = extent(ticks.map((tick) => widthOf(format(tick))))[1];
  return [
    bands,
    rectangle(box, { fill: "none", stroke: INK }),
    ticks.map((tick) => [line(box.right, y(tick), box.right + 4, y(tick)), text(box.right + 7, y(tick), format(tick))]),
    uprightTitle(box.right + 22 + labelWidth, box, title),
  ];
}

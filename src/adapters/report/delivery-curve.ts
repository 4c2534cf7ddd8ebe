import { scaleLinear } from "d3-scale";
import type { Interval, Search, SizeResult } from "../../sizing/results.ts";
import { item } from "../../support/item.ts";
import { extent } from "../../support/statistics.ts";
import { counted } from "../../support/wording.ts";
import { BLUE, FAINT, INK, ORANGE, VERMILION } from "./colours.ts";
import { type Box, drawing, type Key, leftAxis, legend, line, lineKey, patchKey, rectangle, WIDTH } from "./drawing.ts";
import { BOLD, CENTRED, figureOf, text, widthOf } from "./lettering.ts";
import { type Content, element, type Markup, rounded } from "./markup.ts";

interface Series {
  readonly label: string;
  readonly colour: string;
  /** Sideways, so that the two intervals of one size do not cover each other. */
  readonly shift: number;
  of(size: SizeResult): readonly [value: number | null, interval: Interval | null];
}

const SERIES: readonly Series[] = [
  { label: "95th percentile", colour: BLUE, shift: 0, of: ({ p95, p95Interval }) => [p95, p95Interval] },
  { label: "Mean", colour: ORANGE, shift: 5, of: ({ mean, meanInterval }) => [mean, meanInterval] },
];
const TARGET_LINE = { stroke: VERMILION, "stroke-width": 1.6, "stroke-dasharray": "7 4" };
const OVERLOADED = { fill: FAINT };
const PLOT_HEIGHT = 340;
/** The axis ends at this many times the target or the best size, so that one slow size does not flatten the rest. */
const MOST_REACH = 4;

export function deliveryCurve({ robots: answer, sizes }: Search, target: number): Markup {
  const keepingUp = sizes.filter(({ overloaded }) => !overloaded);
  const keys = legend([
    ...(keepingUp.length > 0
      ? SERIES.map(({ label, colour }) => lineKey(label, { stroke: colour, "stroke-width": 2.5 }))
      : []),
    ...(keepingUp.some(({ p95Interval }) => p95Interval) ? [INTERVAL_KEY] : []),
    lineKey(`Target: ${target.toLocaleString("en")} s`, TARGET_LINE),
    ...(keepingUp.length < sizes.length ? [patchKey("Overloaded", OVERLOADED)] : []),
  ]);
  const box = { left: 72, right: WIDTH - 12, top: keys.bottom + 14, bottom: keys.bottom + 14 + PLOT_HEIGHT };
  const [first, last] = extent(sizes.map(({ robots }) => robots));
  const x = scaleLinear([first - 0.5, last + 0.5], [box.left, box.right]);
  const [best] = extent(keepingUp.map(({ p95 }) => p95 ?? Infinity));
  const [, highest] = extent([
    target,
    ...keepingUp.map(({ p95, p95Interval }) => Math.min(p95Interval?.[1] ?? p95 ?? 0, 1.3 * (p95 ?? 0))),
  ]);
  const y = scaleLinear(
    [0, Math.min(1.08 * highest, MOST_REACH * Math.max(target, best))],
    [box.bottom, box.top],
  ).nice();

  const bands = sizes.map(({ robots, overloaded }, index) => {
    const next = sizes[index + 1];
    const until = next?.overloaded ? next.robots - 0.5 : robots + 0.5;
    return overloaded && rectangle({ ...box, left: x(robots - 0.5), right: x(until) + 0.3 }, OVERLOADED);
  });
  const every = Math.ceil((widthOf(`${last}`) + 8) / (x(1) - x(0)));
  const ticks = sizes.map(({ robots }) => [
    line(x(robots), box.bottom, x(robots), box.bottom + 4),
    (last - robots) % every === 0 &&
      text(x(robots), box.bottom + 14, `${robots}`, { ...CENTRED, ...(robots === answer && BOLD) }),
  ]);
  return drawing(
    "Time to delivery against fleet size",
    box.bottom + 42,
    keys.content,
    bands,
    leftAxis(box, y, "Time to delivery (s)"),
    line(box.left, box.bottom, box.right, box.bottom),
    ticks,
    text((box.left + box.right) / 2, box.bottom + 32, "Robots", CENTRED),
    line(box.left, y(target), box.right, y(target), TARGET_LINE),
    SERIES.toReversed().map((series) => curveOf(series, sizes, box, x, y)),
    keepingUp.map(({ robots, p95 }) => robots === answer && ring(x(robots), y(p95 ?? 0))),
  );
}

type Position = (value: number) => number;

function curveOf(
  { label, colour, shift, of }: Series,
  sizes: readonly SizeResult[],
  box: Box,
  x: Position,
  y: Position,
): Content {
  const within = (seconds: number | null) => Math.max(box.top, y(seconds ?? Number.MAX_SAFE_INTEGER));
  const points = sizes.map((size) => {
    const [value, interval] = of(size);
    return size.overloaded || value === null ? undefined : { size, value, interval, at: x(size.robots) + shift };
  });
  return points.map((point, index) => {
    if (!point) return undefined;
    const { size, value, interval, at } = point;
    const [before, isOffScale] = [points[index - 1], y(value) < box.top];
    const tip = element("title", {}, `${counted(size.robots, "robot")}, ${label}: ${figureOf(value)} s`);
    if (isOffScale) {
      const arrow = element("path", { d: `M${rounded(at)} ${box.top}l5 9h-10z`, fill: colour }, tip);
      return [arrow, shift === 0 && text(at, box.top - 8, figureOf(value), { ...CENTRED, fill: colour })];
    }
    const dashes = before && y(before.value) < box.top ? "2 4" : undefined;
    return [
      before &&
        line(before.at, within(before.value), at, y(value), {
          stroke: colour,
          "stroke-width": 2,
          "stroke-dasharray": dashes,
        }),
      interval !== null && whisker(at, within(item(interval, 0)), within(interval[1]), colour, box.top),
      element("circle", { cx: at, cy: y(value), r: 4, fill: colour }, tip),
    ];
  });
}

/** An end beyond the axis has no cap. */
function whisker(x: number, bottom: number, top: number, stroke: string, ceiling = -Infinity): Content {
  const cap = (y: number) => y > ceiling && line(x - 4, y, x + 4, y, { stroke });
  return [line(x, bottom, x, top, { stroke }), cap(bottom), cap(top)];
}

function ring(cx: number, cy: number): Markup {
  return element(
    "circle",
    { cx, cy, r: 8, fill: "none", stroke: INK, "stroke-width": 1.5 },
    element("title", {}, "The least fleet"),
  );
}

const INTERVAL_KEY: Key = { label: "95% confidence interval", sample: (x, y) => whisker(x + 14, y + 6, y - 6, INK) };

import { type ScaleLinear, scaleLinear } from "d3-scale";
import type { Trace } from "../../study/trace.ts";
import { extent } from "../../support/statistics.ts";
import { colourAt, GREY } from "./colours.ts";
import type { Box } from "./drawing.ts";
import { periodOf } from "./excerpt.ts";
import { type Attributes, type Content, element, rounded } from "./markup.ts";

/** So that the lines differ in a grey print too. */
const DASHES = ["none", "8 2", "2 2", "8 2 2 2", "4 2", "12 3"];
export const OTHER_LINE = { stroke: GREY, "stroke-width": 0.8 };

export type Step = readonly [at: number, value: number];

interface Scales {
  readonly x: ScaleLinear<number, number>;
  readonly y: ScaleLinear<number, number>;
}

export function lineStyle(id: string, inColour: readonly string[]) {
  const position = inColour.indexOf(id);
  return position < 0
    ? OTHER_LINE
    : { stroke: colourAt(position), "stroke-width": 1.8, "stroke-dasharray": DASHES[position] };
}

/** For the whole of a run, and for values in this range. */
export function scalesOf(trace: Trace, box: Box, [least, greatest]: readonly [number, number]): Scales {
  const [from, until] = periodOf(trace, { start: 0, end: trace.trips.length });
  const margin = (greatest - least) / 15;
  return {
    x: scaleLinear([from < until / 10 ? 0 : from, until + (until - from) / 50], [box.left, box.right]),
    y: scaleLinear([least - margin, greatest + margin], [box.bottom, box.top]),
  };
}

/**
 * Begins at the first step, since nothing is known before it. Steps within one unit of width are drawn as their range,
 * which bounds the size of the file and loses no peak.
 */
export function stepLine({ x, y }: Scales, steps: readonly Step[], style: Attributes): Content {
  const [first] = steps;
  if (!first) return undefined;
  const columns = new Map<number, number[]>();
  for (const [at, value] of steps) {
    const column = columns.get(Math.round(x(at))) ?? [];
    column.push(rounded(y(value)));
    columns.set(Math.round(x(at)), column);
  }
  const moves = [...columns].map(([column, heights]) => {
    const visited = heights.length > 2 ? [...extent(heights), heights.at(-1)] : heights;
    return `H${column}V${visited.join("V")}`;
  });
  const start = `M${Math.round(x(first[0]))} ${rounded(y(first[1]))}`;
  return element("path", { d: `${start}${moves.join("")}H${x.range()[1]}`, fill: "none", ...style });
}

import { type ScaleLinear, scaleLinear } from "d3-scale";
import type { DelayUpdate, Trace } from "../../study/trace.ts";
import { extent } from "../../support/statistics.ts";
import { colourAt, GREY, INK, PALETTE } from "./colours.ts";
import { bottomAxis, drawing, leftAxis, legend, lineKey, WIDTH } from "./drawing.ts";
import { periodOf } from "./excerpt.ts";
import { faultKeys, faultMarks } from "./fault-marks.ts";
import { BOLD, nameTag, shortened } from "./lettering.ts";
import { type Attributes, type Content, element, type Markup, rounded } from "./markup.ts";
import { mostDelayed } from "./most-delayed.ts";

export const MOST_PANELS = 6;
const MOST_MARKERS = 150;
const PANEL = { height: 120, gap: 34 };
/** So that the lines differ in a grey print too. */
const DASHES = ["none", "8 2", "2 2", "8 2 2 2", "4 2", "12 3"];
const OTHER = { stroke: GREY, "stroke-width": 0.8 };

interface Scales {
  readonly x: ScaleLinear<number, number>;
  readonly y: ScaleLinear<number, number>;
}

/** Figure 11: a panel for each robot, and in it a line for each station. */
export function delayHistory(trace: Trace): Markup {
  const { scenario, delayUpdates, trips, faults } = trace;
  const robots = mostDelayed(scenario.plant.robots, "robot", delayUpdates, MOST_PANELS);
  const stations = mostDelayed(scenario.plant.stations, "station", delayUpdates, PALETTE.length);
  const styleOf = (station: string) => {
    const position = stations.indexOf(station);
    return position < 0
      ? OTHER
      : { stroke: colourAt(position), "stroke-width": 1.8, "stroke-dasharray": DASHES[position] };
  };
  const marked = trips.length <= MOST_MARKERS ? trips : [];
  const keys = legend(
    [
      ...stations.map((station) => lineKey(`To ${shortened(station, 200)}`, styleOf(station))),
      ...(stations.length < scenario.plant.stations.length ? [lineKey("To other stations", OTHER)] : []),
      ...(marked.length > 0
        ? [{ label: "A trip begins", sample: (x: number, y: number) => marker(x + 14, y, INK) }]
        : []),
    ],
    ...faultKeys(faults),
  );
  const [from, until] = periodOf(trace, { start: 0, end: trips.length });
  const [least, greatest] = extent([0, 1, ...delayUpdates.map(({ seconds }) => seconds)]);
  const margin = (greatest - least) / 15;

  const panels = robots.map((robot, position) => {
    const top = keys.bottom + 30 + position * (PANEL.height + PANEL.gap);
    const box = { left: 72, right: WIDTH - 40, top, bottom: top + PANEL.height };
    const x = scaleLinear([from < until / 10 ? 0 : from, until + (until - from) / 50], [box.left, box.right]);
    const y = scaleLinear([least - margin, greatest + margin], [box.bottom, box.top]);
    const routes = routesOf(delayUpdates, robot).sort(
      ([first], [second]) => stations.indexOf(first) - stations.indexOf(second),
    );
    const starts = marked
      .filter((trip) => trip.robot === robot)
      .map(({ station, loadStart }) => {
        const held = delayUpdates.findLast(
          (update) => update.robot === robot && update.station === station && update.at <= loadStart,
        );
        return marker(x(loadStart), y(held?.seconds ?? 0), styleOf(station).stroke);
      });
    return [
      nameTag(4, top - (position === 0 ? 24 : 12), robot, WIDTH - 100, BOLD),
      bottomAxis(box, x, position === robots.length - 1 ? "Time (s)" : undefined),
      leftAxis(box, y, "Delay τf (s)"),
      faultMarks(box, x, faults, position === 0),
      routes.map(([station, updates]) => steps({ x, y }, updates, styleOf(station))),
      starts,
    ];
  });
  const height = keys.bottom + robots.length * (PANEL.height + PANEL.gap) + 38;
  return drawing("The delay estimates over time", height, keys.content, panels);
}

function routesOf(updates: readonly DelayUpdate[], robot: string): [station: string, DelayUpdate[]][] {
  const routes = new Map<string, DelayUpdate[]>();
  for (const update of updates) {
    if (update.robot !== robot) continue;
    const route = routes.get(update.station) ?? [];
    route.push(update);
    routes.set(update.station, route);
  }
  return [...routes];
}

/** Updates within one unit of width are drawn as their range, which bounds the size of the file and loses no peak. */
function steps({ x, y }: Scales, updates: readonly DelayUpdate[], style: Attributes): Content {
  const columns = new Map<number, number[]>();
  for (const { at, seconds } of updates) {
    const column = columns.get(Math.round(x(at))) ?? [];
    column.push(rounded(y(seconds)));
    columns.set(Math.round(x(at)), column);
  }
  const moves = [...columns].map(([column, heights]) => {
    const visited = heights.length > 2 ? [...extent(heights), heights.at(-1)] : heights;
    return `H${column}V${visited.join("V")}`;
  });
  const [left, right] = x.range();
  return element("path", { d: `M${left} ${rounded(y(0))}${moves.join("")}H${right}`, fill: "none", ...style });
}

function marker(cx: number, cy: number, stroke: string): Markup {
  return element("circle", { cx, cy, r: 3.5, fill: "#fff", stroke, "stroke-width": 1.6 });
}

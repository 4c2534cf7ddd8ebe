import type { DelayUpdate, Trace } from "../../study/trace.ts";
import { extent } from "../../support/statistics.ts";
import { INK, PALETTE } from "./colours.ts";
import { bottomAxis, drawing, type Key, leftAxis, legend, lineKey, WIDTH } from "./drawing.ts";
import { faultKeys, faultMarks } from "./fault-marks.ts";
import { BOLD, CENTRED, FLUSH_RIGHT, nameTag, shortened, text } from "./lettering.ts";
import { element, type Markup, rounded } from "./markup.ts";
import { idsOf, mostDelayed } from "./most-delayed.ts";
import { lineStyle, OTHER_LINE, type Step, scalesOf, stepLine } from "./step-lines.ts";

export const MOST_PANELS = 6;
const MOST_MARKERS = 150;
const PANEL = { height: 136, gap: 34 };
const UNKNOWN_LANE = 20;

const MARKER_KEYS: Key[] = [
  { label: "A trip begins", sample: (x, y) => marker(x + 14, y, INK) },
  { label: "One begins whose delay is unknown", sample: (x, y) => unknownMarker(x + 14, y, INK) },
];

/** Figure 11: a panel for each robot, and in it a line for each station. */
export function delayHistory(trace: Trace): Markup {
  const { scenario, delayUpdates, trips, faults } = trace;
  const robots = mostDelayed(trace, "robot", MOST_PANELS);
  const stations = mostDelayed(trace, "station", PALETTE.length);
  const styleOf = (station: string) => lineStyle(station, stations);
  const marked = trips.length <= MOST_MARKERS ? trips : [];
  const keys = legend(
    [
      ...stations.map((station) => lineKey(`To ${shortened(station, 200)}`, styleOf(station))),
      ...(stations.length < idsOf(scenario, "station").length ? [lineKey("To other stations", OTHER_LINE)] : []),
      ...(marked.length > 0 ? MARKER_KEYS : []),
    ],
    ...faultKeys(faults),
  );
  const range = extent([0, 1, ...delayUpdates.map(({ seconds }) => seconds)]);

  const panels = robots.map((robot, position) => {
    const top = keys.bottom + 30 + position * (PANEL.height + PANEL.gap);
    const box = { left: 72, right: WIDTH - 40, top, bottom: top + PANEL.height };
    const plot = { ...box, top: top + (marked.length > 0 ? UNKNOWN_LANE : 0) };
    const { x, y } = scalesOf(trace, plot, range);
    const routes = routesOf(delayUpdates, robot);
    const lines = [...routes].sort(([first], [second]) => stations.indexOf(first) - stations.indexOf(second));
    const starts = marked
      .filter((trip) => trip.robot === robot)
      .map(({ station, loadStart }) => {
        const held = routes.get(station)?.findLast(([at]) => at <= loadStart);
        const { stroke } = styleOf(station);
        return held ? marker(x(loadStart), y(held[1]), stroke) : unknownMarker(x(loadStart), box.top + 6, stroke);
      });
    return [
      nameTag(4, top - (position === 0 ? 24 : 12), robot, WIDTH - 100, BOLD),
      bottomAxis(box, x, position === robots.length - 1 ? "Time (s)" : undefined),
      leftAxis(plot, y, "Delay τf (s)"),
      marked.length > 0 && text(box.left - 7, top + 6, "Unknown", FLUSH_RIGHT),
      faultMarks(box, x, faults, position === 0),
      lines.map(([station, steps]) => stepLine({ x, y }, steps, styleOf(station))),
      routes.size === 0 && text(WIDTH / 2, top + PANEL.height / 2, "Unknown: never measured", CENTRED),
      starts,
    ];
  });
  const height = keys.bottom + robots.length * (PANEL.height + PANEL.gap) + 38;
  return drawing("The delay estimates over time", height, keys.content, panels);
}

/** By station. */
function routesOf(updates: readonly DelayUpdate[], robot: string): Map<string, Step[]> {
  const routes = new Map<string, Step[]>();
  for (const update of updates) {
    if (update.robot !== robot) continue;
    const route = routes.get(update.station) ?? [];
    route.push([update.at, update.seconds]);
    routes.set(update.station, route);
  }
  return routes;
}

function marker(cx: number, cy: number, stroke: string): Markup {
  return element("circle", { cx, cy, r: 3.5, fill: "#fff", stroke, "stroke-width": 1.6 });
}

function unknownMarker(x: number, y: number, stroke: string): Markup {
  return element("path", { d: `M${rounded(x - 3)} ${rounded(y - 3)}l6 6m0 -6l-6 6`, stroke, "stroke-width": 1.6 });
}

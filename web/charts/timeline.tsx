import type { CustomSeriesRenderItem, EChartsOption } from "echarts";
import { useMemo, useRef } from "preact/hooks";
import type { AbortedTrip } from "../../src/model/trip.ts";
import type { Robot, Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { useLatestTrips } from "../data/use-trips.ts";
import { duration, roundSpan } from "../ui/format.ts";
import { drawer } from "../ui/navigation.ts";
import type { Palette } from "../ui/theme.ts";
import { axis, Chart, GRID, Legend, namesAxis } from "./chart.tsx";
import { type Bar, barsOf, tipOf } from "./timeline-bars.ts";

interface TimelineProps {
  readonly present: Snapshot;
  readonly robots: readonly Robot[];
  /** How far it looks back. It looks ahead for about half of that. */
  readonly seconds: number;
  readonly roomy?: boolean;
}

const REDRAW_MS = 400;
const MOST_TRIPS = 1000;
/** The axis is rounded outward, so it reaches further back than was asked for. */
const REACH = 1.5;
const LEGEND = [
  ["fetching", "Going for the load"],
  ["carrying", "Loading to delivery"],
  ["returning", "Return"],
  ["slow", "Slow trip"],
  ["aborted", "No delivery"],
  ["planned", "Planned"],
] as const;

/** The Gantt chart. */
export function Timeline({ present: latest, robots, seconds, roomy = false }: TimelineProps) {
  const present = useCalmed(latest);
  const { returnHome } = present.site.plant;
  const limit = Math.min(
    MOST_TRIPS,
    Math.ceil(present.robots.length * (2 + (2 * seconds) / present.site.plant.typicalTrip)),
  );
  const finished = useLatestTrips(limit, present.readAtMs);
  const aborted = useFresh<{ trips: AbortedTrip[] }>(`schedule/aborted?seconds=${Math.ceil(REACH * seconds)}`)?.trips;
  const names = JSON.stringify(robots.map(({ id }) => id));
  const { bars, draw } = useMemo(() => {
    const rows: string[] = JSON.parse(names);
    const bars = barsOf(present, rows, { finished, aborted: aborted ?? [] }, -REACH * seconds);
    return { bars, draw: (colour: Palette, width: number) => optionOf(bars, rows, seconds, colour, width) };
  }, [present, names, finished, aborted, seconds]);
  const tip = (entry: number) => (bars[entry] ? tipOf(bars[entry], returnHome) : []);
  const open = (entry: number) => {
    drawer.value = bars[entry] && { order: bars[entry].order };
  };
  const oldest = finished.length === limit ? (finished.at(-1)?.returned ?? 0) - present.schedule.now : -Infinity;
  const rowHeight = roomy && robots.length <= 8 ? 56 : robots.length <= 4 ? 36 : 28;
  return (
    <>
      <Chart
        label="Gantt chart of each robot's trips, past and planned"
        height={robots.length * rowHeight + 44}
        draw={draw}
        tip={tip}
        onPick={open}
      />
      <Legend entries={LEGEND.filter(([kind]) => returnHome || kind !== "returning")} />
      {oldest > -seconds && <p class="note">Only the latest {limit} finished trips are drawn.</p>}
    </>
  );
}

/** A busy plant is read more often than a chart is worth drawing. */
function useCalmed(present: Snapshot): Snapshot {
  const shown = useRef(present);
  if (present.readAtMs - shown.current.readAtMs > REDRAW_MS) shown.current = present;
  return shown.current;
}

function optionOf(
  bars: readonly Bar[],
  rows: readonly string[],
  seconds: number,
  colour: Palette,
  width: number,
): EChartsOption {
  const interval = roundSpan(seconds / (width < 600 ? 3 : 6));
  const [min, max] = [-Math.ceil(seconds / interval) * interval, Math.ceil(seconds / 3 / interval) * interval];
  const renderItem: CustomSeriesRenderItem = ({ dataIndex }, api) => {
    const bar = bars[dataIndex];
    if (!bar) return undefined;
    const xOf = (time: number) => api.coord([Math.min(max, Math.max(min, time)), bar.row])[0] ?? 0;
    const [, middle = 0] = api.coord([0, bar.row]);
    const [, rowHeight = 0] = [api.size?.([0, 1]) ?? []].flat();
    const fullHeight = Math.min(26, rowHeight * 0.68);
    const rect = (from: number, until: number, style: object, height = fullHeight) => ({
      type: "rect" as const,
      ignore: xOf(until) <= xOf(from),
      shape: { x: xOf(from), y: middle - height / 2, width: Math.max(1, xOf(until) - xOf(from) - 1), height, r: 3 },
      style,
    });
    const { sent, returned, load } = bar;
    const tone = load?.isSlow ? "warning" : "busy";
    const paint = colour(load ? `paint-${tone}` : "paint-quiet");
    const toCome = { fill: colour("surface"), stroke: paint, lineWidth: 1.2, lineDash: [4, 3] };
    // ECharts merges a group's children by position, so every bar has the same ones.
    const { loadStart = sent, delivered = returned, station = "" } = load ?? {};
    const [loaded, past] = [Math.min(0, delivered), Math.min(0, returned)];
    const isAhead = loadStart >= 0;
    const room = xOf(isAhead ? returned : loaded) - xOf(loadStart) - 8;
    const text = room > 8.5 * Math.min(station.length, 5) ? station : "";
    const ink = colour(isAhead ? "ink" : `on-paint-${tone}`);
    return {
      type: "group",
      children: [
        rect(sent, Math.min(0, loadStart), { fill: paint }, fullHeight / 3),
        rect(Math.max(0, sent), loadStart, toCome, fullHeight / 3),
        rect(loadStart, past, { fill: paint, opacity: 0.3 }),
        rect(loadStart, loaded, { fill: paint }),
        rect(Math.max(0, loadStart), returned, toCome),
        {
          type: "text",
          style: {
            text,
            x: xOf(loadStart) + 5,
            y: middle + 1,
            verticalAlign: "middle",
            width: room,
            overflow: "truncate",
            fill: ink,
            font: `600 11px ${colour("font")}`,
          },
        },
      ],
    };
  };
  const renderNow: CustomSeriesRenderItem = (_, api) => {
    const [x = 0] = api.coord([0, 0]);
    return {
      type: "line",
      shape: { x1: x, x2: x, y1: 6, y2: api.getHeight() - 22 },
      style: { stroke: colour("ink"), lineWidth: 1.5 },
    };
  };
  const timeLabel = (time: number) =>
    time === 0
      ? "now"
      : `${time < 0 ? "−" : "+"}${time % 60 === 0 && Math.abs(time) < 3600 ? `${Math.abs(time) / 60} min` : duration(Math.abs(time))}`;
  return {
    grid: GRID,
    xAxis: { ...axis(colour, timeLabel), min, max, interval },
    yAxis: { ...namesAxis(colour, rows), inverse: true },
    series: [
      { id: "trips", type: "custom", renderItem, encode: { x: 0, y: 1 }, data: bars.map(({ row }) => [0, row]) },
      { id: "now", type: "custom", renderItem: renderNow, silent: true, z: 5, data: [[0, 0]] },
    ],
  };
}

import type { CustomSeriesRenderItem, CustomSeriesRenderItemAPI, EChartsOption } from "echarts";
import { useMemo, useRef } from "preact/hooks";
import type { Charge } from "../../src/model/battery-status.ts";
import type { AbortedTrip } from "../../src/model/trip.ts";
import type { Robot, Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { useLatestTrips } from "../data/use-trips.ts";
import { duration, roundSpan } from "../ui/format.ts";
import { drawer } from "../ui/navigation.ts";
import type { Palette } from "../ui/theme.ts";
import { axis, Chart, GRID, Legend, namesAxis } from "./chart.tsx";
import { type Bar, barsOf, type ChargeBar, chargeBarsOf, tipOf, tipOfCharge } from "./timeline-bars.ts";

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
  ["slow", "Slow or held up"],
  ["aborted", "No delivery"],
  ["charging", "Charging"],
  ["planned", "Planned"],
] as const;
const SERIES = { trips: 0, charges: 1 };

/** The Gantt chart. */
export function Timeline({ present: latest, robots, seconds, roomy = false }: TimelineProps) {
  const present = useCalmed(latest);
  const { returnHome, reserve } = present.site.plant;
  const hasBatteries = reserve !== undefined;
  const limit = Math.min(
    MOST_TRIPS,
    Math.ceil(present.robots.length * (2 + (2 * seconds) / present.site.plant.typicalTrip)),
  );
  const finished = useLatestTrips(limit, present.readAtMs);
  const aborted = useFresh<{ trips: AbortedTrip[] }>(`schedule/aborted?seconds=${Math.ceil(REACH * seconds)}`)?.trips;
  const names = JSON.stringify(robots.map(({ id }) => id));
  const charged = useCharges(hasBatteries, Math.ceil(REACH * seconds));
  const { bars, charges, draw } = useMemo(() => {
    const rows: string[] = JSON.parse(names);
    const bars = barsOf(present, rows, { finished, aborted: aborted ?? [] }, -REACH * seconds);
    const charges = chargeBarsOf(present, rows, charged ?? []);
    const draw = (colour: Palette, width: number) => optionOf({ bars, charges }, rows, seconds, colour, width);
    return { bars, charges, draw };
  }, [present, names, finished, aborted, charged, seconds]);
  const tip = (entry: number, series: number) => {
    if (series === SERIES.charges) return charges[entry] ? tipOfCharge(charges[entry]) : [];
    return bars[entry] ? tipOf(bars[entry], returnHome) : [];
  };
  const open = (entry: number, series: number) => {
    if (series === SERIES.trips) drawer.value = bars[entry] && { order: bars[entry].order };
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
      <Legend
        entries={LEGEND.filter(
          ([kind]) => (returnHome || kind !== "returning") && (hasBatteries || kind !== "charging"),
        )}
      />
      {oldest > -seconds && <p class="note">Only the latest {limit} finished trips are drawn.</p>}
    </>
  );
}

function useCharges(hasBatteries: boolean, seconds: number): readonly Charge[] | undefined {
  return useFresh<{ charges: Charge[] }>(hasBatteries ? `schedule/charges?seconds=${seconds}` : undefined)?.charges;
}

/** A busy plant is read more often than a chart is worth drawing. */
function useCalmed(present: Snapshot): Snapshot {
  const shown = useRef(present);
  if (present.readAtMs - shown.current.readAtMs > REDRAW_MS) shown.current = present;
  return shown.current;
}

function optionOf(
  { bars, charges }: { readonly bars: readonly Bar[]; readonly charges: readonly ChargeBar[] },
  rows: readonly string[],
  seconds: number,
  colour: Palette,
  width: number,
): EChartsOption {
  const interval = roundSpan(seconds / (width < 600 ? 3 : 6));
  const [min, max] = [-Math.ceil(seconds / interval) * interval, Math.ceil(seconds / 3 / interval) * interval];
  const shapesIn = (row: number, api: CustomSeriesRenderItemAPI) => {
    const xOf = (time: number) => api.coord([Math.min(max, Math.max(min, time)), row])[0] ?? 0;
    const [, middle = 0] = api.coord([0, row]);
    const [, rowHeight = 0] = [api.size?.([0, 1]) ?? []].flat();
    const fullHeight = Math.min(26, rowHeight * 0.68);
    const rect = (from: number, until: number, style: object, height = fullHeight) => ({
      type: "rect" as const,
      ignore: xOf(until) <= xOf(from),
      shape: { x: xOf(from), y: middle - height / 2, width: Math.max(1, xOf(until) - xOf(from) - 1), height, r: 3 },
      style,
    });
    const label = (from: number, until: number, name: string, fill: string) => {
      const width = xOf(until) - xOf(from) - 8;
      const text = width > 8.5 * Math.min(name.length, 5) ? name : "";
      const place = { x: xOf(from) + 5, y: middle + 1, verticalAlign: "middle", width, overflow: "truncate" } as const;
      return { type: "text" as const, style: { text, ...place, fill, font: `600 11px ${colour("font")}` } };
    };
    return { rect, label, fullHeight };
  };
  const dashed = (paint: string) => ({ fill: colour("surface"), stroke: paint, lineWidth: 1.2, lineDash: [4, 3] });
  const renderCharge: CustomSeriesRenderItem = ({ dataIndex }, api) => {
    const charge = charges[dataIndex];
    if (!charge) return undefined;
    const [{ start, end, charger = "" }, { rect, label }] = [charge, shapesIn(charge.row, api)];
    const [paint, past] = [colour("paint-charging"), Math.min(0, end)];
    return {
      type: "group",
      children: [
        rect(start, past, { fill: paint }),
        rect(0, end, dashed(paint)),
        label(start, past, charger, colour("on-paint-charging")),
      ],
    };
  };
  const renderItem: CustomSeriesRenderItem = ({ dataIndex }, api) => {
    const bar = bars[dataIndex];
    if (!bar) return undefined;
    const { rect, label, fullHeight } = shapesIn(bar.row, api);
    const { sent, returned, load } = bar;
    const tone = load?.isSlow || load?.isHeldUp ? "warning" : "busy";
    const paint = colour(load ? `paint-${tone}` : "paint-quiet");
    const toCome = dashed(paint);
    // ECharts merges a group's children by position, so every bar has the same ones.
    const { loadStart = sent, delivered = returned, station = "" } = load ?? {};
    const [loaded, past] = [Math.min(0, delivered), Math.min(0, returned)];
    const isAhead = loadStart >= 0;
    const ink = colour(isAhead ? "ink" : `on-paint-${tone}`);
    return {
      type: "group",
      children: [
        rect(sent, Math.min(0, loadStart), { fill: paint }, fullHeight / 3),
        rect(Math.max(0, sent), loadStart, toCome, fullHeight / 3),
        rect(loadStart, past, { fill: paint, opacity: 0.3 }),
        rect(loadStart, loaded, { fill: paint }),
        rect(Math.max(0, loadStart), returned, toCome),
        label(loadStart, isAhead ? returned : loaded, station, ink),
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
      {
        id: "charges",
        type: "custom",
        renderItem: renderCharge,
        encode: { x: 0, y: 1 },
        data: charges.map(({ row }) => [0, row]),
      },
      { id: "now", type: "custom", renderItem: renderNow, silent: true, z: 5, data: [[0, 0]] },
    ],
  };
}

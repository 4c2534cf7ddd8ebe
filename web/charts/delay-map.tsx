import type { EChartsOption } from "echarts";
import { useMemo, useState } from "preact/hooks";
import { ANY_ROUTE, UNKNOWN } from "../../src/estimation/delay-grid.ts";
import { basisInWords, basisOf } from "../../src/policies/basis.ts";
import type { EstimatesHistoryView } from "../../src/server/routes/insights.ts";
import { type LearnedMap, learnedMapOf } from "../data/learned-map.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { relative } from "../ui/format.ts";
import { Card } from "../ui/parts.tsx";
import type { Palette } from "../ui/theme.ts";
import { Chart, GRID, Legend, namesAxis } from "./chart.tsx";

const NOTES = { delays: "Seconds on each leg", factors: "Extra driving time in percent, as last measured" };
const LEGEND = [
  ["unknown", `${UNKNOWN} Unknown: not measured`],
  ["named", "Named by the diagnosis"],
] as const;

/** The estimates that belong to the policy, now or at an earlier time. */
export function DelayMap({ present: { site, status }, history }: { present: Snapshot; history: EstimatesHistoryView }) {
  const [time, setTime] = useState<number>();
  const { shown } = basisOf(status.policy);
  // The plant is read far more often than the map changes.
  const latest = JSON.stringify(learnedMapOf(site.plant, shown, status.estimates, history, time));
  const map: LearnedMap = useMemo(() => JSON.parse(latest), [latest]);
  const draw = useMemo(() => (colour: Palette, width: number) => optionOf(map, colour, width), [map]);
  const lessons = history.changes;
  const position = time === undefined ? lessons.length : lessons.filter(({ at }) => at < time).length;
  const when = time === undefined ? "now" : relative(time - status.now);
  return (
    <Card title="Delays" note={`${NOTES[shown]}${map.isPart ? ", of the most delayed robots and routes" : ""}`}>
      <p class="lead">{basisInWords(status.policy)}</p>
      <Chart
        label="Heat map of the delay of each robot on the route to each station"
        height={Math.max(210, map.rows.length * 26 + 70)}
        draw={draw}
        tip={(entry) => map.cells[entry]?.tip ?? []}
      />
      <Legend entries={LEGEND} />
      <label class="history">
        History
        <input
          type="range"
          min={0}
          max={lessons.length}
          value={position}
          aria-valuetext={when}
          disabled={lessons.length === 0}
          onInput={(event) => setTime(lessons[event.currentTarget.valueAsNumber]?.at)}
        />
        <span class="note">{when}</span>
      </label>
    </Card>
  );
}

function optionOf({ rows, columns, cells, scale }: LearnedMap, colour: Palette, width: number): EChartsOption {
  const room = (width - 90) / columns.length;
  const isNarrow = room < 40;
  const across = namesAxis(colour, columns);
  return {
    grid: { ...GRID, right: 4 },
    xAxis: {
      ...across,
      position: "top",
      axisLabel: {
        ...across.axisLabel,
        interval: 0,
        // Each name is cut to its column, or stands upright in a narrow one, so none need be hidden.
        hideOverlap: false,
        lineHeight: 13,
        rotate: isNarrow ? 90 : 0,
        width: isNarrow ? 60 : room - 4,
        formatter: (name: string) => (name === ANY_ROUTE && room < 72 && !isNarrow ? name.replace(" ", "\n") : name),
      },
    },
    yAxis: { ...namesAxis(colour, rows), inverse: true },
    visualMap: {
      type: "continuous",
      show: false,
      min: -scale,
      max: scale,
      inRange: { color: [colour("heat-early"), colour("sunken"), colour("heat-late")] },
    },
    series: {
      id: "delays",
      type: "heatmap",
      emphasis: { disabled: true },
      itemStyle: { borderColor: colour("surface"), borderWidth: 3, borderRadius: 6 },
      label: {
        show: true,
        color: colour("ink"),
        fontSize: room < 48 ? 9 : 12,
        formatter: ({ dataIndex }) => cells[dataIndex]?.label.replace("%", room < 34 ? "" : "%") ?? "",
      },
      data: cells.map(({ row, column, value, isNamed }) => ({
        // ECharts gives a cell without a value no tooltip, so an unknown one has a value and no colour.
        value: [column, row, value ?? 0],
        ...(value === undefined && { itemStyle: { color: "transparent" }, label: { color: colour("muted") } }),
        ...(isNamed && {
          label: {
            fontWeight: "bold" as const,
            borderColor: colour("ink"),
            borderWidth: 1.5,
            borderRadius: 4,
            padding: 3,
          },
        }),
      })),
    },
  };
}

import type { EChartsOption } from "echarts";
import { useMemo, useState } from "preact/hooks";
import type { LessonView } from "../../src/server/routes/insights.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import { relative } from "../ui/format.ts";
import { Card } from "../ui/parts.tsx";
import type { Palette } from "../ui/theme.ts";
import { Chart, GRID, namesAxis } from "./chart.tsx";

type Delays = Snapshot["status"]["estimates"]["delays"];

const MOST = { robots: 12, stations: 12 };
/** Of a typical trip: the least delay that gets the full colour, so that noise stays pale. */
const WORTH_ALARM = 0.25;

/** The paper's matrix F, now or at an earlier time. */
export function DelayMap({
  present: { site, status },
  lessons,
}: {
  present: Snapshot;
  lessons: readonly LessonView[];
}) {
  const [time, setTime] = useState<number>();
  const delays = JSON.stringify(status.estimates.delays);
  const map = useMemo(() => mapOf(site, JSON.parse(delays), lessons, time ?? Infinity), [site, delays, lessons, time]);
  const draw = useMemo(() => (colour: Palette, width: number) => optionOf(map, colour, width), [map]);
  const tip = (entry: number) => {
    const [station = 0, robot = 0, seconds = 0] = map.cells[entry] ?? [];
    return [`${map.robots[robot]} to ${map.stations[station]}`, `${seconds.toFixed(1)} s on each leg`];
  };
  const position = time === undefined ? lessons.length : lessons.filter(({ at }) => at < time).length;
  const when = time === undefined ? "now" : relative(time - status.now);
  const isPart = map.robots.length < site.plant.robots.length || map.stations.length < site.plant.stations.length;
  return (
    <Card
      title="Delays"
      note={`Seconds on each leg${isPart ? ", of the most delayed robots and routes" : ", by robot and route"}`}
    >
      <Chart
        label="Heat map of the delay of each robot on the route to each station"
        height={Math.max(210, map.robots.length * 26 + 40)}
        draw={draw}
        tip={tip}
      />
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

/** Goes back from the present matrix by undoing each trip that ended at or after `time`. */
function mapOf({ plant }: Site, delays: Delays, lessons: readonly LessonView[], time: number) {
  const keyOf = (robot: string, station: string) => `${robot}\n${station}`;
  const matrix = new Map(delays.map(({ robot, station, seconds }) => [keyOf(robot, station), seconds]));
  for (const { at, robot, station, delayBefore } of lessons.toReversed())
    if (at >= time) matrix.set(keyOf(robot, station), delayBefore);

  // Rows, columns and the scale are those of the whole history, so that they hold still while one goes through it.
  const known = [...delays, ...lessons.map((lesson) => ({ ...lesson, seconds: lesson.delay }))];
  const mostDelayed = (all: readonly { id: string }[], key: "robot" | "station", most: number) => {
    const worst = new Map<string, number>();
    for (const cell of known) worst.set(cell[key], Math.max(worst.get(cell[key]) ?? 0, Math.abs(cell.seconds)));
    const ids = all.map(({ id }) => id);
    const kept = new Set(ids.toSorted((a, b) => (worst.get(b) ?? 0) - (worst.get(a) ?? 0)).slice(0, most));
    return ids.filter((id) => kept.has(id));
  };
  const robots = mostDelayed(plant.robots, "robot", MOST.robots);
  const stations = mostDelayed(plant.stations, "station", MOST.stations);
  const cells = robots.flatMap((robot, row) =>
    stations.map((station, column) => [column, row, matrix.get(keyOf(robot, station)) ?? 0] as const),
  );
  const scale = known.reduce((most, { seconds }) => Math.max(most, Math.abs(seconds)), WORTH_ALARM * plant.typicalTrip);
  return { robots, stations, cells, scale };
}

function optionOf(
  { robots, stations, cells, scale }: ReturnType<typeof mapOf>,
  colour: Palette,
  width: number,
): EChartsOption {
  const textOf = (seconds: number) =>
    Math.abs(seconds) < 0.5 ? "0" : `${seconds > 0 ? "+" : "−"}${Math.round(Math.abs(seconds))}`;
  return {
    grid: { ...GRID, right: 4 },
    xAxis: { ...namesAxis(colour, stations), position: "top" },
    yAxis: { ...namesAxis(colour, robots), inverse: true },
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
      itemStyle: { borderColor: colour("surface"), borderWidth: 3, borderRadius: 6 },
      label: {
        show: true,
        color: colour("ink"),
        fontSize: width / stations.length < 40 ? 9 : 12,
        formatter: ({ dataIndex }) => textOf(cells[dataIndex]?.[2] ?? 0),
      },
      data: cells.map((cell) => [...cell]),
    },
  };
}

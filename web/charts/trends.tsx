import type { EChartsOption } from "echarts";
import { useMemo } from "preact/hooks";
import type { LessonView } from "../../src/server/routes/insights.ts";
import type { StatisticsView } from "../../src/server/statistics.ts";
import { listOf } from "../../src/support/wording.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { amount, counted, duration, percent, relative, roundSpan } from "../ui/format.ts";
import { Empty } from "../ui/parts.tsx";
import type { Palette } from "../ui/theme.ts";
import { axis, Chart, GRID, Legend } from "./chart.tsx";

const HEIGHT = 230;
const MOST_LINES = 6;
const NO_DELIVERY = <Empty title="No delivery in this period" />;

function pastAxis(colour: Palette, seconds: number) {
  const interval = roundSpan(seconds / 4);
  const label = (time: number) => (time === 0 ? "now" : `−${duration(-time)}`);
  return {
    ...axis(colour, label),
    min: -Math.ceil(seconds / interval) * interval,
    max: 0,
    interval,
    splitLine: { show: false },
  };
}

function tipOf({ parts, until: now }: StatisticsView, entry: number): string[] {
  const { from = now, until = now, deliveries = 0, mean, p95 = 0 } = parts[entry] ?? {};
  const times = mean === undefined ? [] : [`Mean ${duration(mean)}`, `95th percentile ${duration(p95)}`];
  return [
    `${relative(from - now)} to ${relative(until - now)}`,
    counted(deliveries, "delivery", "deliveries"),
    ...times,
  ];
}

function pointsOf({ parts, until: now }: StatisticsView, figure: "mean" | "p95" | "perHour") {
  return parts.map((part) => [(part.from + part.until) / 2 - now, part[figure]]);
}

export function DeliveryTrend({ statistics }: { statistics: StatisticsView | undefined }) {
  const draw = useMemo(
    () =>
      statistics &&
      ((colour: Palette): EChartsOption => ({
        grid: GRID,
        xAxis: pastAxis(colour, statistics.until - statistics.from),
        yAxis: axis(colour, (seconds) => `${amount(seconds)} s`),
        series: (["p95", "mean"] as const).map((figure) => ({
          id: figure,
          type: "line",
          connectNulls: true,
          symbol: "circle",
          symbolSize: 7,
          color: colour(figure === "mean" ? "paint-busy" : "paint-quiet"),
          lineStyle: { type: figure === "mean" ? "solid" : "dashed" },
          data: pointsOf(statistics, figure),
        })),
      })),
    [statistics],
  );
  if (!draw || !statistics?.deliveries) return NO_DELIVERY;
  return (
    <>
      <Chart
        label="Mean and 95th percentile of the delivery time"
        height={HEIGHT}
        draw={draw}
        tip={(entry) => tipOf(statistics, entry)}
      />
      <Legend
        entries={[
          ["solid", "Mean"],
          ["dashed", "95th percentile"],
        ]}
      />
    </>
  );
}

export function ThroughputTrend({ statistics }: { statistics: StatisticsView | undefined }) {
  const draw = useMemo(
    () =>
      statistics &&
      ((colour: Palette): EChartsOption => ({
        grid: GRID,
        xAxis: { ...pastAxis(colour, statistics.until - statistics.from), containShape: false },
        yAxis: axis(colour, amount),
        series: {
          id: "throughput",
          type: "bar",
          color: colour("paint-busy"),
          itemStyle: { borderRadius: [3, 3, 0, 0] },
          data: pointsOf(statistics, "perHour"),
        },
      })),
    [statistics],
  );
  if (!draw || !statistics?.deliveries) return NO_DELIVERY;
  return (
    <Chart label="Deliveries an hour" height={HEIGHT + 26} draw={draw} tip={(entry) => tipOf(statistics, entry)} />
  );
}

export function SpeedTrend({
  present,
  lessons,
  seconds,
}: {
  present: Snapshot;
  lessons: readonly LessonView[];
  seconds: number;
}) {
  // Drawn again when the history is read again, which is far less often than the present.
  const { lines, draw } = useMemo(() => speedChartOf(present, lessons, seconds), [lessons, seconds]);
  const tip = (entry: number, series: number) => {
    const [time = 0, speed = 1] = lines[series]?.points[entry] ?? [];
    return [lines[series]?.id ?? "", `${percent(speed)}, ${relative(time)}`];
  };
  const unknown = present.robots.filter(({ learnedSpeed }) => learnedSpeed === undefined).map(({ id }) => id);
  if (lines.length === 0)
    return <Empty title="Nothing is learned yet">A robot's speed is measured on each trip.</Empty>;
  return (
    <>
      <Chart label="The learned speed of each robot over time" height={HEIGHT + 16} draw={draw} tip={tip} />
      {present.robots.length - unknown.length > MOST_LINES && <p class="note">The {lines.length} slowest robots.</p>}
      {unknown.length > 0 && <p class="note">Unknown, since never measured: {listOf(unknown)}.</p>}
    </>
  );
}

function speedChartOf({ robots, status: { now } }: Snapshot, lessons: readonly LessonView[], seconds: number) {
  const lines = robots
    .flatMap(({ id, learnedSpeed, flag }) =>
      learnedSpeed === undefined ? [] : { id, learnedSpeed, isSlow: flag?.word === "Slow" },
    )
    .sort((first, second) => first.learnedSpeed - second.learnedSpeed)
    .slice(0, MOST_LINES)
    .map((robot) => {
      const past = lessons
        .filter((lesson) => lesson.robot === robot.id)
        .map(({ at, robotFactor }) => [at - now, 1 / robotFactor]);
      return { ...robot, points: [...past, [0, robot.learnedSpeed]] };
    });
  // Robots of one speed share a label, since their lines end in one place.
  const labelOf = (speed: number) =>
    lines
      .filter(({ learnedSpeed }) => Math.abs(learnedSpeed - speed) < 0.05)
      .map(({ id }) => id)
      .join(", ");
  const draw = (colour: Palette): EChartsOption => ({
    grid: { ...GRID, right: 76 },
    xAxis: pastAxis(colour, Math.min(seconds, now - (lessons[0]?.at ?? 0) + 1)),
    yAxis: { ...axis(colour, percent), min: 0, interval: 0.25, max: ({ max }) => Math.ceil(max * 4 + 0.01) / 4 },
    series: lines.map(({ learnedSpeed, isSlow, points }, index) => ({
      id: `line ${index}`,
      type: "line",
      step: "end",
      symbol: "circle",
      symbolSize: 5,
      z: isSlow ? 4 : 3,
      color: colour(isSlow ? "paint-warning" : "paint-busy"),
      endLabel: {
        show: lines.findIndex((line) => Math.abs(line.learnedSpeed - learnedSpeed) < 0.05) === index,
        color: colour("ink"),
        width: 66,
        overflow: "truncate",
        formatter: () => labelOf(learnedSpeed),
      },
      data: points,
    })),
  });
  return { lines, draw };
}

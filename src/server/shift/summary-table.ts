import { ACTIVITIES } from "../../model/time-use.ts";
import type { ShiftView } from "./summary.ts";

const COUNTS = ["openBefore", "placed", "delivered", "late", "failed", "cancelled", "open", "sent"] as const;
const COLUMNS = [
  ...["row", "name", "from", "until", "timeZone", "minutes", ...COUNTS, "meanSeconds", "p95Seconds"],
  ...ACTIVITIES.map((activity) => `${activity}Minutes`),
  ...["alarms", "severity", "text"],
];

type Cells = Readonly<Record<string, string | number | undefined>>;
type Figures = Partial<Record<(typeof COUNTS)[number] | "mean" | "p95", number>> & { time?: ShiftView["time"] };

/** As spreadsheets read it for a date: 2026-03-01 06:00:00. Throws a RangeError for an unknown time zone. */
export function localDates(timeZone: string | undefined): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat("sv-SE", { dateStyle: "short", timeStyle: "medium", timeZone });
}

/** One table, which a spreadsheet can filter by its first column: the plant, each station, each robot, each alarm. */
export function tableOf(summary: ShiftView, dates: Intl.DateTimeFormat): Cells[string][][] {
  const dateOf = (iso: string | undefined) => iso && dates.format(new Date(iso));
  const period = { from: dateOf(summary.from), until: dateOf(summary.until), minutes: minutesOf(summary.seconds) };
  const cellsOf = (figures: Figures): Cells => ({
    ...period,
    ...Object.fromEntries(COUNTS.map((count) => [count, figures[count]])),
    meanSeconds: figures.mean,
    p95Seconds: figures.p95,
    ...Object.fromEntries(
      Object.entries(figures.time ?? {}).map(([name, seconds]) => [`${name}Minutes`, minutesOf(seconds)]),
    ),
  });
  const rows: Cells[] = [
    { row: "plant", ...cellsOf({ ...summary.orders, time: summary.time }), alarms: summary.alarmCount.raised },
    ...summary.stations.map((station) => ({ row: "station", name: station.id, ...cellsOf(station) })),
    ...summary.robots.map((robot) => ({ row: "robot", name: robot.id, ...cellsOf(robot) })),
    ...summary.alarms.toReversed().map(({ kind, since, ended, seconds, severity, text }) => ({
      row: "alarm",
      name: kind,
      from: dateOf(since),
      until: dateOf(ended),
      minutes: minutesOf(seconds),
      severity,
      text,
    })),
  ];
  const { timeZone } = dates.resolvedOptions();
  return [COLUMNS, ...rows.map((row) => COLUMNS.map((column) => (column === "timeZone" ? timeZone : row[column])))];
}

function minutesOf(seconds: number): number {
  return Math.round(seconds / 6) / 10;
}

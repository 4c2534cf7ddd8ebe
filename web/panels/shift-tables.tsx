import { ACTIVITIES, type Activity } from "../../src/model/time-use.ts";
import type { ShiftView } from "../../src/server/shift/summary.ts";
import type { Site } from "../data/snapshot.ts";
import { amount, clockTime, counted, duration, percent } from "../ui/format.ts";
import { Badge, Card, Empty, Station, usePaged } from "../ui/parts.tsx";

const PAGE_SIZE = 12;
const WORDS: Readonly<Record<Activity, string>> = {
  loaded: "Driving loaded",
  empty: "Driving empty",
  handling: "Handling",
  waiting: "Waiting",
  charging: "Charging",
  idle: "Idle",
  stopped: "Stopped",
};

type Time = ShiftView["time"];
type Column<Row> = readonly [title: string, cell: (row: Row) => string];
type Closed = Omit<ShiftView["robots"][number], "time">;

const timeOrDash = (seconds: number | undefined) => (seconds === undefined ? "–" : duration(seconds));
const OF_CLOSED: readonly Column<Closed>[] = [
  ["Delivered", ({ delivered }) => amount(delivered)],
  ["Late", ({ late }) => amount(late)],
  ["Failed", ({ failed }) => amount(failed)],
  ["Cancelled", ({ cancelled }) => amount(cancelled)],
  ["Mean time", ({ mean }) => timeOrDash(mean)],
  ["95% within", ({ p95 }) => timeOrDash(p95)],
];
const OF_STATIONS: readonly Column<ShiftView["stations"][number]>[] = [
  ["Placed", ({ placed }) => amount(placed)],
  ...OF_CLOSED,
  ["Still open", ({ open }) => amount(open)],
  ["Sent on", ({ sent }) => amount(sent)],
];

function Heads({ columns }: { columns: readonly Column<never>[] }) {
  return columns.map(([title]) => <th key={title}>{title}</th>);
}

function Cells<Row>({ columns, row }: { columns: readonly Column<Row>[]; row: Row }) {
  return columns.map(([title, cell]) => (
    <td key={title} data-label={title} class={["0", "–"].includes(cell(row)) ? "none" : undefined}>
      {cell(row)}
    </td>
  ));
}

function sharesOf(time: Time): { activity: Activity; share: number }[] {
  const total = ACTIVITIES.reduce((sum, activity) => sum + time[activity], 0);
  return ACTIVITIES.filter((activity) => time[activity] > 0).map((activity) => ({
    activity,
    share: time[activity] / total,
  }));
}

function TimeBar({ time }: { time: Time }) {
  const shares = sharesOf(time);
  const words = ({ activity, share }: (typeof shares)[number]) => `${WORDS[activity]} ${percent(share)}`;
  return (
    <span class="time-bar" role="img" aria-label={shares.map(words).join(", ") || "No time recorded"}>
      {shares.map((part) => (
        <i
          key={part.activity}
          title={`${words(part)}, ${duration(time[part.activity])}`}
          style={{ flexGrow: 1000 * part.share, background: `var(--time-${part.activity})` }}
        />
      ))}
    </span>
  );
}

export function RobotsOfShift({ summary: { time, robots, isTimeEstimated } }: { summary: ShiftView }) {
  const { shown, pager } = usePaged(robots, PAGE_SIZE);
  const note = isTimeEstimated ? "Estimated, as the period is old and not on quarters of an hour" : undefined;
  return (
    <Card title="Where the robots' time went" note={note} tools={pager}>
      <TimeBar time={time} />
      <ul class="legend of-time">
        {sharesOf(time).map(({ activity, share }) => (
          <li key={activity}>
            <i style={{ background: `var(--time-${activity})` }} /> {WORDS[activity]}{" "}
            <strong>{share < 0.005 ? "under 1%" : percent(share)}</strong>
          </li>
        ))}
      </ul>
      <table class="list of-shift">
        <thead>
          <tr>
            <th>Robot</th>
            <th class="broad">Time</th>
            <Heads columns={OF_CLOSED} />
          </tr>
        </thead>
        <tbody>
          {shown.map((robot) => (
            <tr key={robot.id}>
              <th scope="row">{robot.id}</th>
              <td class="broad">
                <TimeBar time={robot.time} />
              </td>
              <Cells columns={OF_CLOSED} row={robot} />
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}

export function StationsOfShift({ site, summary: { stations } }: { site: Site; summary: ShiftView }) {
  const isLong = stations.length > PAGE_SIZE;
  const { shown, pager } = usePaged(
    isLong ? stations.toSorted((first, second) => second.placed - first.placed) : stations,
    PAGE_SIZE,
  );
  return (
    <Card title="Orders by station" note={`By where they go${isLong ? ", the busiest first" : ""}`} tools={pager}>
      {stations.length === 0 ? (
        <Empty title="No orders in this period" />
      ) : (
        <table class="list of-shift">
          <thead>
            <tr>
              <th class="wordy">Station</th>
              <Heads columns={OF_STATIONS} />
            </tr>
          </thead>
          <tbody>
            {shown.map((station) => (
              <tr key={station.id}>
                <th scope="row">
                  <Station site={site} id={station.id} />
                </th>
                <Cells columns={OF_STATIONS} row={station} />
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </Card>
  );
}

export function AlarmsOfShift({ summary: { alarms, alarmCount } }: { summary: ShiftView }) {
  const { shown, pager } = usePaged(alarms, PAGE_SIZE);
  const all = alarmCount.raised + alarmCount.earlier;
  const note =
    all > alarms.length
      ? `The latest ${amount(alarms.length)} of ${counted(all, "alarm")}; the export has all`
      : undefined;
  return (
    <Card title="Alarms in this period" note={note} tools={pager}>
      {alarms.length === 0 ? (
        <Empty title="No alarm" />
      ) : (
        <table class="list of-shift">
          <thead>
            <tr>
              <th>Severity</th>
              <th class="half">What happened</th>
              <th>Raised</th>
              <th>Ended</th>
              <th>In this period</th>
            </tr>
          </thead>
          <tbody>
            {shown.map(({ severity, text, since, ended, seconds }) => (
              <tr key={`${since} ${text}`}>
                <th scope="row">
                  {severity === "critical" ? (
                    <Badge tone="alarm">Critical</Badge>
                  ) : (
                    <Badge tone="warning">Warning</Badge>
                  )}
                </th>
                <td class="broad">{text}</td>
                <td data-label="Raised">{clockTime(since)}</td>
                <td data-label="Ended">{ended === undefined ? "Not yet" : clockTime(ended)}</td>
                <td data-label="In this period">{duration(seconds)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </Card>
  );
}

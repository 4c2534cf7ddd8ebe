import type { StatisticsView } from "../../src/server/statistics.ts";
import { connection } from "../data/connection.ts";
import { isAwayToCharge, type Robot, type Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { amount, duration } from "../ui/format.ts";

export function useStatistics(seconds: number): StatisticsView | undefined {
  return useFresh(`statistics?seconds=${seconds}`, { gapMs: 2000, idleMs: 5000 });
}

export function KeyFigures({ present, statistics }: { present: Snapshot; statistics: StatisticsView | undefined }) {
  const { robots, status, schedule, alarms } = present;
  const { mean, p95, perHour = 0, deliveries = 0, late = 0, from = 0, until = 0 } = statistics ?? {};
  const isUnusable = (robot: Robot) =>
    (robot.unavailable !== undefined && !isAwayToCharge(robot) && !isHeldUp(robot)) ||
    (robot.alarm?.robot === robot.id && robot.alarm.kind !== "battery-low");
  const isHeldUp = ({ flag }: Robot) => flag?.word === "Held up";
  const [unusable, heldUp] = [robots.filter(isUnusable).length, robots.filter(isHeldUp).length];
  const atWork = robots.filter(
    (robot) => robot.trip && !robot.paused && (!robot.alarm || robot.alarm.kind === "battery-low"),
  ).length;
  const lateNow = alarms.find(({ kind }) => kind === "order-late")?.orderCount ?? 0;
  const stalled = alarms.reduce(
    (sum, { kind, orderCount, failedCount }) => sum + (kind === "order-late" ? 0 : orderCount - failedCount),
    0,
  );
  const failed = alarms.reduce((sum, { failedCount }) => sum + failedCount, 0);
  const orderTroubles = [
    stalled > 0 && `${amount(stalled)} held up`,
    lateNow > 0 && `${amount(lateNow)} late`,
    failed > 0 && `${amount(failed)} failed`,
  ].filter(Boolean);
  const allWell = (words: string) => (connection.value === "lost" ? "As last heard" : words);
  const charging = robots.filter(({ trip, charging }) => !trip && charging?.phase === "charging").length;
  const toCharge = robots.filter(
    (robot) => !robot.trip && robot.charging?.phase !== "charging" && (robot.charging || isAwayToCharge(robot)),
  ).length;
  const others = [
    unusable > 0 && `${unusable} cannot take orders`,
    heldUp > 0 && `${heldUp} held up`,
    charging > 0 && `${charging} charging`,
    toCharge > 0 && `${toCharge} about to charge`,
  ].filter(Boolean);
  const figures = [
    [
      "Mean delivery time",
      mean === undefined ? "–" : duration(mean),
      p95 === undefined ? "No delivery yet" : `95% within ${duration(p95)}`,
    ],
    [
      "Throughput",
      deliveries > 0 ? `${amount(perHour)} / h` : "–",
      `${amount(deliveries)} in the last ${duration(until - from)}${late > 0 ? `, ${amount(late)} late` : ""}`,
    ],
    [
      "Open orders",
      amount(schedule.open),
      orderTroubles.join(", ") ||
        (status.queued > 0 ? `${amount(status.queued)} without a robot` : allWell("None waits for a robot")),
      orderTroubles.length > 0 ? "error" : "",
    ],
    [
      "Robots at work",
      `${atWork} of ${robots.length}`,
      others.join(", ") || (alarms.length > 0 ? "See the alarms" : allWell("All can take orders")),
      robots.some(({ alarm }) => alarm) ? "error" : "",
    ],
  ];
  return (
    <dl class="figures card full">
      {figures.map(([name, value, note, tone = ""]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <strong>{value}</strong> <span class={`note ${tone}`}>{note}</span>
          </dd>
        </div>
      ))}
    </dl>
  );
}

import type { StatisticsView } from "../../src/server/statistics.ts";
import { isAwayToCharge, type Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { amount, duration } from "../ui/format.ts";

export function useStatistics(seconds: number): StatisticsView | undefined {
  return useFresh(`statistics?seconds=${seconds}`, { gapMs: 2000, idleMs: 5000 });
}

export function KeyFigures({ present, statistics }: { present: Snapshot; statistics: StatisticsView | undefined }) {
  const { robots, status, schedule } = present;
  const { mean, p95, perHour = 0, deliveries = 0, late = 0, from = 0, until = 0 } = statistics ?? {};
  const unusable = robots.filter((robot) => robot.unavailable !== undefined && !isAwayToCharge(robot)).length;
  const charging = robots.filter(({ trip, charging }) => !trip && charging?.phase === "charging").length;
  const toCharge = robots.filter(
    (robot) => !robot.trip && robot.charging?.phase !== "charging" && (robot.charging || isAwayToCharge(robot)),
  ).length;
  const others = [
    unusable > 0 && `${unusable} cannot take orders`,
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
      status.queued > 0 ? `${amount(status.queued)} without a robot` : "None waits for a robot",
    ],
    ["Robots at work", `${schedule.running.length} of ${robots.length}`, others.join(", ") || "All can take orders"],
  ];
  return (
    <dl class="figures card full">
      {figures.map(([name, value, note]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <strong>{value}</strong> <span class="note">{note}</span>
          </dd>
        </div>
      ))}
    </dl>
  );
}

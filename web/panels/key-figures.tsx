import type { StatisticsView } from "../../src/server/statistics.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { amount, duration } from "../ui/format.ts";

export function useStatistics(seconds: number): StatisticsView | undefined {
  return useFresh(`statistics?seconds=${seconds}`, { gapMs: 2000, idleMs: 5000 });
}

export function KeyFigures({ present, statistics }: { present: Snapshot; statistics: StatisticsView | undefined }) {
  const { robots, status, schedule } = present;
  const { mean, p95, perHour = 0, deliveries = 0, late = 0, from = 0, until = 0 } = statistics ?? {};
  const usable = robots.filter(({ unavailable }) => unavailable === undefined).length;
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
    [
      "Robots at work",
      `${schedule.running.length} of ${robots.length}`,
      usable < robots.length ? `${robots.length - usable} cannot take orders` : "All can take orders",
    ],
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

import {
  BatteryWarning,
  CircleCheck,
  Hourglass,
  type LucideIcon,
  OctagonAlert,
  TriangleAlert,
  WifiOff,
} from "lucide-preact";
import { causeInWords } from "../../src/estimation/diagnosis/finding.ts";
import { countOf, toneOf } from "../data/alarms.ts";
import { connection } from "../data/connection.ts";
import { laneName } from "../data/lanes.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { counted, duration, percent } from "../ui/format.ts";
import { Card, usePaged } from "../ui/parts.tsx";

interface Entry {
  readonly key: string;
  readonly tone: string;
  readonly Icon: LucideIcon;
  readonly text: string;
  readonly cause?: string;
  readonly evidence: string | undefined;
}

export function Diagnosis({
  status,
  schedule,
  robots,
  alarms,
  most,
  class: kind = "",
}: Snapshot & { most: number; class?: string }) {
  const { findings, robots: factors, lanes } = status.estimates;
  const isNamed = (lane: readonly string[]) =>
    findings.some(({ between }) => between?.every((node) => lane.includes(node)));
  const entries: Entry[] = [
    ...findings.map((finding) => ({
      key: `${finding.kind} ${finding.robot} ${finding.station} ${finding.between}`,
      tone: "warning",
      Icon: finding.kind === "battery" ? BatteryWarning : TriangleAlert,
      text: finding.text,
      cause: `${causeInWords(finding)}. ${finding.advice}`,
      evidence: finding.evidence,
    })),
    // Traffic control goes round a lane as soon as it seems slow, which may be before the diagnosis is sure.
    ...lanes
      .filter(({ between }) => !isNamed(between))
      .map(({ between, factor }) => ({
        key: `lane ${laneName(between)}`,
        tone: "warning",
        Icon: TriangleAlert,
        text: `The lane ${laneName(between)} is slow`,
        evidence: `Its latest passes took ${percent(factor)} of the usual time.`,
      })),
    ...robots.flatMap(({ id, flag, trip }) =>
      flag?.word === "Overdue" && trip
        ? {
            key: `late ${id}`,
            tone: "quiet",
            Icon: Hourglass,
            text: `${id} is overdue`,
            evidence: `This drive should have ended ${duration(schedule.now - trip.due)} ago.`,
          }
        : [],
    ),
  ];
  const legs = factors.reduce((sum, { legs }) => sum + legs, 0);
  const { shown, pager } = usePaged(entries, most);
  return (
    <Card title="Diagnosis" class={`diagnosis ${kind}`} tools={pager}>
      <ul class="findings">
        {(shown.length > 0 ? shown : [noFinding(alarms, legs)]).map(({ key, tone, Icon, text, cause, evidence }) => (
          <li key={key} class={tone}>
            <Icon />
            <div>
              <strong aria-live="polite">{text}</strong>
              {cause && <p class="cause">{cause}</p>}
              <p>{evidence?.replaceAll(/(?<=\d) (?=s\b)/g, "\u00a0")}</p>
            </div>
          </li>
        ))}
      </ul>
    </Card>
  );
}

/** That nothing is slow must not read as if all were well. */
function noFinding(alarms: Snapshot["alarms"], legs: number): Entry {
  const [key, [worst]] = ["none", alarms];
  if (connection.value === "lost")
    return { key, tone: "alarm", Icon: WifiOff, text: "Not known", evidence: "The dispatcher cannot be reached." };
  if (worst) {
    const text = `${countOf(alarms)} ${alarms.length === 1 ? "holds" : "hold"}`;
    const evidence = "Apart from that, no robot or route is known to be slow.";
    return {
      key,
      tone: toneOf(worst),
      Icon: worst.severity === "critical" ? OctagonAlert : TriangleAlert,
      text,
      evidence,
    };
  }
  const well = { key, tone: "good", Icon: CircleCheck };
  if (legs === 0)
    return {
      ...well,
      text: "Nothing to report yet",
      evidence: "Each drive is timed and compared with the plant file.",
    };
  const evidence = `${counted(legs, "drive")} measured against the plant file.`;
  return { ...well, text: "No robot or route is known to be slow", evidence };
}

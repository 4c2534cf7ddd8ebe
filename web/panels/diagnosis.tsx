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
  most,
  class: kind = "",
}: Snapshot & { most: number; class?: string }) {
  const { findings, robots: factors, lanes } = status.estimates;
  const isCloudDown = status.links.some(({ name, up }) => name === "KIS.ME" && !up);
  const isNamed = (lane: readonly string[]) =>
    findings.some(({ between }) => between?.every((node) => lane.includes(node)));
  const entries: Entry[] = [
    ...robots
      .filter(({ fault }) => fault !== undefined)
      .map(({ id, fault }) => ({
        key: `fault ${id}`,
        tone: "alarm",
        Icon: OctagonAlert,
        text: `${id} reports a fault`,
        evidence: fault,
      })),
    ...robots
      .filter(({ flag }) => flag?.word === "Unavailable")
      .map(({ id, unavailable }) => ({
        key: `unavailable ${id}`,
        tone: "warning",
        Icon: TriangleAlert,
        text: `${id} cannot take orders`,
        evidence: unavailable,
      })),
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
    // With the whole link down, the banner says it once for all boxes.
    ...status.callBoxes
      .filter(({ offline }) => offline && !isCloudDown)
      .map(({ id }) => ({
        key: `box ${id}`,
        tone: "warning",
        Icon: WifiOff,
        text: `Call box ${id} is offline`,
        evidence: "Its buttons place no orders. It still works on screen.",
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
  const allWell: Entry = {
    key: "well",
    tone: "good",
    Icon: CircleCheck,
    text: legs > 0 ? "No robot or route is known to be slow" : "Nothing to report yet",
    evidence:
      legs > 0
        ? `${counted(legs, "drive")} measured against the plant file.`
        : "Each drive is timed and compared with the plant file.",
  };
  return (
    <Card title="Diagnosis" class={`diagnosis ${kind}`} tools={pager}>
      <ul class="findings">
        {(shown.length > 0 ? shown : [allWell]).map(({ key, tone, Icon, text, cause, evidence }) => (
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

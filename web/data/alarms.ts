import type { AlarmView } from "../../src/server/views/alarms.ts";
import { counted } from "../ui/format.ts";

export function toneOf({ severity }: Pick<AlarmView, "severity">): "alarm" | "warning" {
  return severity === "critical" ? "alarm" : "warning";
}

/** Those that nobody has acknowledged come first. Each group keeps the server's ranking. */
export function newFirst(alarms: readonly AlarmView[]): AlarmView[] {
  // A critical one that was acknowledged still matters more than a new warning.
  const rankOf = ({ severity, acknowledged }: AlarmView) => 2 * Number(severity !== "critical") + Number(acknowledged);
  return alarms.toSorted((one, other) => rankOf(one) - rankOf(other));
}

export function countOf(alarms: readonly AlarmView[]): string {
  return counted(alarms.length, "alarm");
}

/** One word for the robot that an alarm is about. */
export const ROBOT_WORDS: Partial<Record<AlarmView["kind"], string>> = {
  "battery-flat": "Flat",
  "robot-fault": "Fault",
  "robot-silent": "Silent",
  "robot-stuck": "Stuck",
  "robot-may-hold-load": "Check load",
  "lane-blocked": "In the way",
  "robot-unavailable": "Unavailable",
  "battery-low": "Low battery",
};

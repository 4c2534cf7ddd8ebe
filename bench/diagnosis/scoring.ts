import { diagnose } from "../../src/estimation/diagnosis/diagnose.ts";
import type { Candidate, Finding } from "../../src/estimation/diagnosis/finding.ts";
import type { TimedDrive } from "../../src/model/timed-drive.ts";
import type { Fault } from "../../src/simulation/fault.ts";
import type { Run } from "./runs.ts";

/** What a diagnosis is given. */
export const SOURCES = {
  live: ({ model, trips, drives, batteries }: Run) => diagnose(model, trips, { drives, batteries }),
  log: ({ model, trips }: Run) => diagnose(model, trips),
  bare: ({ model, trips }: Run) =>
    diagnose(
      model,
      trips.map(({ order, robot, from, station, at, loadStart, delivered, returned }) => ({
        order,
        robot,
        from,
        station,
        at,
        loadStart,
        delivered,
        returned,
      })),
    ),
} satisfies Record<string, (run: Run) => Finding[]>;

export function hasSubjectOf(
  { robot, station, between }: Omit<Candidate, "cause" | "confidence">,
  fault: Fault,
): boolean {
  if ("between" in fault) return between?.every((node) => fault.between.includes(node)) ?? false;
  return "robot" in fault ? robot === fault.robot : station === fault.station;
}

export function names(finding: Candidate, fault: Fault): boolean {
  return finding.cause === fault.kind && hasSubjectOf(finding, fault);
}

/** Each fault is named with its cause, and nothing else is. */
export function isRight(findings: readonly Candidate[], faults: readonly Fault[]): boolean {
  return (
    findings.length === faults.length && faults.every((fault) => findings.some((finding) => names(finding, fault)))
  );
}

/** How many trips met a fault. */
export function tripsThatMet({ drives }: Run, fault: Fault): number {
  const meets = ({ robot, station, passes, handling }: TimedDrive) => {
    if (fault.kind === "slow-station") return handling?.place === fault.station;
    if ("between" in fault) return passes.some(({ nodes }) => nodes.every((node) => fault.between.includes(node)));
    return "robot" in fault ? robot === fault.robot : station === fault.station;
  };
  const met = drives.filter((drive) => (drive.loadStart ?? drive.start) >= (fault.from ?? 0) && meets(drive));
  return new Set(met.flatMap(({ order }) => order ?? [])).size;
}

/** A run as it was when this many trips had ended. Its batteries are known only as they were at its end. */
export function cutShort<Whole extends Run>(run: Whole, count: number): Whole {
  const trips = run.trips.toSorted((first, second) => first.returned - second.returned).slice(0, count);
  const now = trips.at(-1)?.returned ?? 0;
  const faults = run.faults.filter(({ from = 0 }) => from < now);
  return { ...run, trips, drives: run.drives.filter(({ end }) => end <= now), batteries: new Map(), faults };
}

import type { Trip } from "../model/trip.ts";
import { type Finding, slowsWholeDrives } from "./diagnosis/finding.ts";

/** One field of a heat map. */
export interface GridCell {
  readonly row: number;
  readonly column: number;
  /** Undefined where nothing was measured. */
  readonly value: number | undefined;
  readonly label: string;
  /** The lines of its tooltip. */
  readonly tip: readonly string[];
  /** The diagnosis names it. */
  readonly isNamed: boolean;
}

export interface DelayGrid {
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  readonly cells: readonly GridCell[];
}

export interface GridFrame {
  readonly robots: readonly string[];
  readonly stations: readonly string[];
  readonly findings: readonly Named[];
}

/** How many times the nominal time: as of the last leg measured, and now that belief in it has faded. */
export interface FactorReading {
  readonly measured: number;
  readonly expected: number;
}

type Pair = Pick<Trip, "robot" | "station">;
type Suspect = Partial<Record<keyof Pair, string | undefined>>;
type Named = Suspect & Pick<Finding, "kind">;

export const ANY_ROUTE = "Any route";
export const UNKNOWN = "?";
const NOT_MEASURED = { value: undefined, label: UNKNOWN };
const NOT_MEASURED_TIP = "Unknown: not measured";

/** The matrix F, in seconds. */
export function gridOfDelays(
  { robots, stations, findings }: GridFrame,
  delayOf: (pair: Pair) => number | undefined,
): DelayGrid {
  const cells = robots.flatMap((robot, row) =>
    stations.map((station, column): GridCell => {
      const [value, title] = [delayOf({ robot, station }), `${robot} to ${station}`];
      const isNamed = findings.some((finding) => concerns(finding, { robot, station }));
      if (value === undefined) return { row, column, ...NOT_MEASURED, tip: [title, NOT_MEASURED_TIP], isNamed: false };
      const label = signed(value, Math.abs(value) < 10 ? 1 : 0);
      return { row, column, value, label, tip: [title, `${signed(value, 1)} s on each leg`], isNamed };
    }),
  );
  return { rows: robots, columns: stations, cells };
}

export interface LearnedFactors {
  ofRobot(id: string): FactorReading | undefined;
  ofRoute(station: string): FactorReading | undefined;
  wasMeasured(pair: Pair): boolean;
}

/** In percent over the nominal time. The first column and row hold the factors, and the rest their products. */
export function gridOfFactors({ robots, stations, findings }: GridFrame, learned: LearnedFactors): DelayGrid {
  const cell = (row: number, column: number, title: string, suspect: Suspect, reading: FactorReading | undefined) => ({
    row,
    column,
    ...(reading ? { value: excessOf(reading.measured), label: percentOver(reading.measured) } : NOT_MEASURED),
    tip: [title, ...(reading ? inWords(reading) : [NOT_MEASURED_TIP])],
    isNamed: findings
      .filter(slowsWholeDrives)
      .some(({ robot, station }) => robot === suspect.robot && station === suspect.station),
  });
  const pairCell = (row: number, column: number, pair: Pair): GridCell => {
    const [own, route] = [learned.ofRobot(pair.robot), learned.ofRoute(pair.station)];
    const expected = (own?.expected ?? 1) * (route?.expected ?? 1);
    const reading = own && route && learned.wasMeasured(pair) && { measured: own.measured * route.measured, expected };
    const made = cell(row, column, `${pair.robot} to ${pair.station}`, pair, reading || undefined);
    if (reading || expected === 1) return made;
    return { ...made, tip: [...made.tip, `Expected from other trips: ${percentOver(expected)}`] };
  };
  const cells = [
    ...stations.map((station, index) =>
      cell(0, index + 1, `The route to ${station}`, { station }, learned.ofRoute(station)),
    ),
    ...robots.flatMap((robot, row) => [
      cell(row + 1, 0, `${robot} on any route`, { robot }, learned.ofRobot(robot)),
      ...stations.map((station, column) => pairCell(row + 1, column + 1, { robot, station })),
    ]),
  ];
  return { rows: ["Any robot", ...robots], columns: [ANY_ROUTE, ...stations], cells };
}

export function concerns(finding: Named, pair: Pair): boolean {
  const { robot, station } = finding;
  return (
    slowsWholeDrives(finding) && (robot ?? pair.robot) === pair.robot && (station ?? pair.station) === pair.station
  );
}

/** The `count` that weigh most, in their own sequence. Whatever the diagnosis names is kept first. */
export function mostNotable(
  ids: readonly string[],
  count: number,
  weightOf: (id: string) => number,
  named: readonly (string | undefined)[],
): string[] {
  const rankOf = (id: string) => Number(named.includes(id));
  const ranked = ids.toSorted((first, second) => rankOf(second) - rankOf(first) || weightOf(second) - weightOf(first));
  const kept = new Set(ranked.slice(0, count));
  return ids.filter((id) => kept.has(id));
}

export function excessOf(factor: number): number {
  return 100 * (factor - 1);
}

function inWords({ measured, expected }: FactorReading): string[] {
  const [then, now] = [percentOver(measured), percentOver(expected)];
  const lastMeasured = `${then} driving time, at ${Math.round(100 / measured)}% of the speed in the plant file`;
  return then === now ? [lastMeasured] : [lastMeasured, `Expected now: ${now}, since it may have changed back`];
}

function percentOver(factor: number): string {
  return `${signed(excessOf(factor), 0)}%`;
}

function signed(value: number, digits: number): string {
  const size = Math.abs(value).toLocaleString("en", { maximumFractionDigits: digits });
  return size === "0" ? size : `${value > 0 ? "+" : "−"}${size}`;
}

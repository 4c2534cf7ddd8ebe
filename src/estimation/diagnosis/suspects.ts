import { pairKey } from "../../model/pair-key.ts";
import type { Leg, Reading, Stretch } from "./leg.ts";
import { MOST_OVERHEAD } from "./overheads.ts";

/** A reading that a suspect has a part in. */
export interface Clue {
  readonly leg: Leg;
  /** The leg itself, or one of its stretches. */
  readonly reading: Reading;
  /** The suspect's nominal seconds in it, over the reading's own. */
  readonly share: number;
}

/**
 * Something that may make drives or handling take longer. A `cell` is one robot on one route. An `allowance` is what a
 * plant file leaves out everywhere, such as the time to speed up, and is nobody's fault.
 */
export type Suspect = { readonly clues: Clue[] } & (
  | { readonly kind: "robot"; readonly robot: string }
  | { readonly kind: "route" | "station"; readonly station: string }
  | { readonly kind: "cell"; readonly robot: string; readonly station: string }
  | { readonly kind: "lane"; readonly lane: number }
  | { readonly kind: "allowance"; readonly most: number; readonly isOverhead?: true }
);

export type FaultySuspect = Exclude<Suspect, { kind: "allowance" }>;

/** The allowance for halts, or that for turns. */
export function isOverhead(suspect: Suspect): boolean {
  return suspect.kind === "allowance" && suspect.isOverhead === true;
}

/** The most that counts as a flaw of the plant file: a factor on all drives, and seconds on each pick or drop. */
const MOST_ALLOWED = { pace: 1.3, handling: 2 };

/** Each with its clues in the sequence of `legs`. */
export function* suspectsIn(legs: readonly Leg[]): Generator<void, Suspect[]> {
  const known = { robot: new Map(), route: new Map(), cell: new Map(), lane: new Map(), station: new Map() };
  const cluesOf = (kind: FaultySuspect["kind"], key: string | number, make: () => FaultySuspect): Clue[] => {
    const suspects: Map<string | number, FaultySuspect> = known[kind];
    const suspect = suspects.get(key) ?? make();
    suspects.set(key, suspect);
    return suspect.clues;
  };
  // An allowance of seconds is a factor on a part that takes one second and is not in the nominal time.
  const allowance = (most: number): Suspect => ({ kind: "allowance", most, clues: [] });
  const [empty, loaded, driving] = [
    allowance(MOST_ALLOWED.pace),
    allowance(MOST_ALLOWED.pace),
    allowance(MOST_ALLOWED.pace),
  ];
  const overhead = (seconds: number): Suspect => ({
    kind: "allowance",
    most: 1 + seconds,
    isOverhead: true,
    clues: [],
  });
  const [halts, turns] = [overhead(MOST_OVERHEAD.halt), overhead(MOST_OVERHEAD.turn)];
  const handling = allowance(1 + MOST_ALLOWED.handling);

  const addStretch = (leg: Leg, reading: Stretch) => {
    const clueFor = (seconds: number) => ({ leg, reading, share: seconds / reading.nominal });
    for (const [lane, seconds] of reading.lanes)
      if (seconds > 0) cluesOf("lane", lane, () => ({ kind: "lane", lane, clues: [] })).push(clueFor(seconds));
    for (const [station, seconds] of reading.handling)
      if (seconds > 0)
        cluesOf("station", station, () => ({ kind: "station", station, clues: [] })).push(clueFor(seconds));
    if (reading.halts > 0) halts.clues.push(clueFor(reading.halts));
    if (reading.turns > 0) turns.clues.push(clueFor(reading.turns));
    if (leg.kind === "handling") handling.clues.push(clueFor(1));
  };
  for (const leg of legs) {
    yield;
    const [{ robot, station }, clue] = [leg, { leg, reading: leg, share: 1 }];
    if (leg.kind !== "handling") cluesOf("robot", robot, () => ({ kind: "robot", robot, clues: [] })).push(clue);
    // Every robot meets the same traffic, but one route may have much more of it than another.
    if (leg.mayHaveWaited) continue;
    for (const stretch of leg.stretches) addStretch(leg, stretch);
    if (leg.kind === "handling") continue;
    for (const { clues } of [driving, leg.kind === "loaded" ? loaded : empty]) clues.push(clue);
    if (station === undefined) continue;
    cluesOf("route", station, () => ({ kind: "route", station, clues: [] })).push(clue);
    cluesOf("cell", pairKey({ robot, station }), () => ({ kind: "cell", robot, station, clues: [] })).push(clue);
  }
  // What slows every drive of the only robot is that robot's fault.
  const allowances = [...(known.robot.size > 1 ? [driving, empty, loaded] : []), halts, turns, handling].filter(
    ({ clues }) => clues.length > 0,
  );
  return [...Object.values(known).flatMap((suspects) => [...suspects.values()]), ...allowances];
}

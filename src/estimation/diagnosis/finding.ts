import type { Between } from "../../model/floor/traffic-rules.ts";

/** The faults that a diagnosis tells apart, by their names in a scenario. */
export const CAUSES = ["slowdown", "wear", "obstacle", "slow-lane", "slow-station", "weak-battery"] as const;
export const FINDING_KINDS = ["robot", "route", "cell", "lane", "station", "battery"] as const;

/** One thing that may be wrong, and with what. */
export interface Candidate {
  /** `unknown` is for one robot that is slow on one route alone. */
  readonly cause: (typeof CAUSES)[number] | "unknown";
  readonly robot?: string;
  readonly station?: string;
  readonly between?: Between;
  /** The probability that cause and subject are both right. */
  readonly confidence: number;
}

/**
 * Something that is slow as of its latest trip, or a weak battery. Where the evidence fits several causes or subjects,
 * `cause` is `unknown` and `confidence` is that of the likeliest.
 */
export interface Finding extends Candidate {
  /** The paper's section 4 reads the first three as a row, a column and a cell of F. */
  readonly kind: (typeof FINDING_KINDS)[number];
  /** How many times the nominal time it takes. For a battery, how many times as fast as stated it drains. */
  readonly factor: number;
  /** When the first slow trip began loading. For a battery, when the robot's first trip in the record did. */
  readonly since: number;
  /** How many trips show it. */
  readonly trips: number;
  readonly text: string;
  readonly evidence: string;
  /** What to look at. */
  readonly advice: string;
  /** What fits, the likeliest first, where more than one thing does. */
  readonly candidates?: readonly Candidate[];
}

/** Of a robot, a route or one pair of them, as the paper's matrix has it. */
export function slowsWholeDrives({ kind }: Pick<Finding, "kind">): boolean {
  return kind === "robot" || kind === "route" || kind === "cell";
}

/** Words for a moment, such as "10:42". */
export type TimeOf = (loadStart: number) => string;

/** Nothing is reported unless some fault is at least this likely. */
export const LEAST_CERTAINTY = 0.9;
/** A cause that is less likely than this is not named. */
export const LEAST_TO_NAME = 0.6;
/** The model is never quite the plant, so no confidence is above this. */
const MOST_CONFIDENCE = 0.99;

export function confidenceOf(probability: number): number {
  return Math.round(100 * Math.min(MOST_CONFIDENCE, probability)) / 100;
}

/** Such as "Slow lane, 97% sure". */
export function causeInWords({ cause, confidence }: Pick<Candidate, "cause" | "confidence">): string {
  if (cause === "unknown") return "Cause unknown";
  return `${cause.charAt(0).toUpperCase()}${cause.slice(1).replace("-", " ")}, ${Math.round(100 * confidence)}% sure`;
}

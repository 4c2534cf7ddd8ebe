import type { Dispatcher } from "../dispatch/dispatcher.ts";
import type { LinkStatus } from "../dispatch/ports.ts";
import type { DispatchState, Robot } from "../dispatch/state.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { isDisabled } from "../model/robot.ts";
import type { Alarm, AlarmKind, FailedOrder, Remedy, Severity, Trouble } from "./alarm.ts";

/** All that the rule is shown of one moment. */
export interface Observed {
  readonly dispatcher: Dispatcher;
  /** As of the present time. */
  readonly state: DispatchState;
  readonly timeScale: number;
  /** The fleet's is the first. */
  readonly links: readonly LinkStatus[];
  readonly failedOrders: readonly FailedOrder[];
  /** When an attempt to give out orders last failed. The present time if the latest one did. */
  readonly decisionFailedAt?: number | undefined;
  /** Present while nothing can be stored, with words for the user where there are any. */
  readonly storeFailure?: { readonly advice: string | undefined } | undefined;
}

export interface Scene extends Observed {
  readonly model: PlantModel;
  readonly now: number;
  /** The alarms that hold so far, by their causes. */
  readonly held: ReadonlyMap<string, Alarm>;
}

/** Something that is wrong, before it is known what it holds up. */
export interface Problem {
  readonly cause: string;
  readonly kind: AlarmKind;
  readonly text: string;
  readonly advice: string;
  readonly remedies?: readonly Remedy[];
  readonly robot?: string | undefined;
  /** The robots that cannot work for it. */
  readonly stops?: readonly string[];
  /** The queued orders that cannot be given out for it, whichever robot is free. */
  readonly bars?: readonly string[];
  /** Without it, a problem is critical if it holds up work, and else a warning. */
  readonly severity?: Severity | undefined;
  /** The plant's seconds for which it must last before it counts. */
  readonly patience?: number;
  /** It counts only while it holds up work, as when an operator knows of it. */
  readonly needsHarm?: boolean;
  readonly lapsesAt?: number | undefined;
}

export function causeOfRobot(id: string): string {
  return `robot ${id}`;
}

export function causeOfCharger(id: string): string {
  return `charger ${id}`;
}

/** While nothing is known of its cause, an alarm stays as it is. */
export function unchanged({ cause, kind, text, advice, remedies, robot, severity, lapsesAt }: Trouble): Problem {
  return { cause, kind, text, advice, remedies, robot, severity, lapsesAt, stops: robot === undefined ? [] : [robot] };
}

/** The hall labels stations and chargers but no other node, so this follows a node's name: " (12 m from Saw)". */
export function landmarkOf({ layout, stationNodes }: PlantModel, node: string): string {
  if (!layout?.nodes.has(node)) return "";
  const own = stationNodes.get(node);
  if (own !== undefined) return own === node ? "" : ` (at ${own})`;
  const here = layout.node(node);
  let nearest = { metres: Infinity, words: "" };
  for (const [stationNode, station] of stationNodes) {
    const { x, y, map } = layout.node(stationNode);
    const metres = map && here.map && map !== here.map ? Infinity : Math.hypot(x - here.x, y - here.y);
    if (metres < nearest.metres) nearest = { metres, words: ` (${Math.max(1, Math.round(metres))} m from ${station})` };
  }
  return nearest.words;
}

export const MOST_NAMED = 5;

/** "R1, R2 and R3", or "R1, R2, R3, R4, R5 and 7 more". */
export function named(ids: readonly string[], count = ids.length): string {
  const shown = ids.slice(0, count === MOST_NAMED + 1 ? count : MOST_NAMED);
  const words = count > shown.length ? [...shown, `${(count - shown.length).toLocaleString("en")} more`] : shown;
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join("");
}

/** Others' words may or may not end in a full stop. */
export function sentence(words: string): string {
  return /[.!?]$/.test(words) ? words : `${words}.`;
}

/** No operator has taken it out of service or off the lanes. */
export function isInUse(robot: Robot): boolean {
  return !isDisabled(robot) && !robot.cleared;
}

import type { Drive } from "../../model/drive.ts";
import type { Draft } from "../draft.ts";
import type { Robot } from "../state.ts";

/** What one robot keeps from the others. */
export interface Holding {
  /** It may use these at any time, heard or not. */
  readonly released: readonly string[];
  /** It stands there without a drive. */
  readonly standsOn?: string | undefined;
}

export interface Wish {
  /** All at once, or none. */
  readonly stations: readonly string[];
  /** It has come as far as it may. */
  readonly isStanding: boolean;
}

/** When a robot needs a station, and for how long. That depends on whether it takes up room. */
export interface StationRule {
  holdingOf(draft: Draft, robot: Robot): Holding;
  wishOf(draft: Draft, robot: Robot, drive: Drive): Wish | undefined;
  /** What may be released once the wish is granted. */
  grant(
    draft: Draft,
    robot: Robot,
    drive: Drive,
    wish: Wish,
  ): Pick<Drive, "released" | "mayAct"> & Pick<Robot, "reserved">;
}

export const NOTHING: Holding = { released: [] };

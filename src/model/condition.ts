import type { Placed } from "./floor/geometry.ts";
import type { Spot } from "./ways/ways.ts";

/** What a real vehicle last said of itself, or why it says nothing. */
export interface Condition {
  /** `lost` may be over in a moment, `missing` has lasted, and `unreachable` is the link's doing, not the vehicle's. */
  readonly contact: "heard" | "lost" | "missing" | "unreachable";
  /** Why it cannot work, in words. */
  readonly obstacles: readonly string[];
  /** Why it stands, though it may go on at any moment. */
  readonly holdUp?: string | undefined;
  /** It would accept a drive or a release now, once it has left its charger. */
  readonly canDrive: boolean;
  /** It will not move again until a person has seen to it. */
  readonly isOutOfOrder: boolean;
  /** It is on a drive that the dispatcher does not know of, and may drive to these nodes. */
  readonly strayNodes?: readonly string[] | undefined;
  /** Where it stands. Absent while it follows a drive and is in order, or off the layout. */
  readonly spot?: Spot | undefined;
  /** Its measured position, where that is not on a node. Only under traffic control, and while `spot` could be given. */
  readonly point?: Placed | undefined;
  /** It names neither a position nor a node, so the spot is its parking place. */
  readonly isSpotAssumed?: boolean | undefined;
  /** The spot is from a measured position, and not just the last node that it passed. */
  readonly isSpotMeasured?: boolean | undefined;
  /** Absent if it does not say. */
  readonly isLoaded?: boolean | undefined;
  /** Percent. Absent if it cannot be read. */
  readonly charge?: number | undefined;
  readonly isOnCharger?: boolean | undefined;
  readonly chargingLimits?: ChargingLimits | undefined;
}

/** What a vehicle's maker asks for. Levels are in percent. */
export interface ChargingLimits {
  /** At or below it, the vehicle is sent only to charge. */
  readonly critical?: number | undefined;
  /** It should be kept above this level. */
  readonly least?: number | undefined;
  /** It should not be charged beyond this level. */
  readonly most?: number | undefined;
  /** Once begun, charging should last this many of the plant's seconds. */
  readonly leastSeconds?: number | undefined;
}

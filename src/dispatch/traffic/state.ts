import { type LaneRecords, laneRecordsOf } from "../../estimation/lanes.ts";
import type { Placed } from "../../model/floor/geometry.ts";
import type { TrafficModel } from "../../model/floor/traffic-model.ts";
import type { Between } from "../../model/floor/traffic-rules.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { ForecastPlan } from "../../traffic/passing-order.ts";
import { Reach } from "../../traffic/reach.ts";

/** A robot's plan as of the latest round. The robot has come some way along it since. */
export interface Itinerary extends ForecastPlan {
  /** The number of its first visit, in the count of all that the robot has made. */
  readonly first: number;
  /** The keys of the robot's goals. The first of them are those of its stops. */
  readonly keys: readonly number[];
  /** It leads to work that the robot no longer has, and is followed only until another is found. */
  readonly isOutdated?: boolean;
}

export interface Closure {
  readonly id: string;
  readonly between: Between;
  /** It is a fault of the simulated plant, and ends with that. */
  readonly isFault?: boolean | undefined;
}

/** The lanes that nobody can drive for now. */
export interface Blockage {
  /** By lane, why, as a clause. */
  readonly causes: ReadonlyMap<number, string>;
  /** By lane, the robot that stands in the way, where one does. */
  readonly robots: ReadonlyMap<number, string>;
  readonly reach: Reach;
}

/** A robot has found no route, though lanes are open to it. */
export interface Jam {
  readonly blocker: number | undefined;
  readonly tries: number;
  readonly retryAt: number;
}

/** Where a robot may be, beside what its itinerary says. */
export interface LastSeen {
  readonly point?: Placed | undefined;
  /** For one that has no position: the nodes on or between which it must be. */
  readonly nodes?: readonly string[] | undefined;
}

export interface Clearing {
  /** The operator's word overrides what the vehicle says of its place, until it names another. */
  readonly overrulesVehicle: boolean;
  /** The place that it went on naming. */
  readonly place?: Placed | undefined;
}

/** What traffic control has seen of one robot in this run. */
export interface TrafficWatch {
  /** When it began its present move or work. */
  readonly busySince?: number | undefined;
  /** It began that move from a stand. */
  readonly hasJustStarted?: boolean | undefined;
  /** It has asked for more than is released to it. */
  readonly asksForMore?: boolean | undefined;
  /** Of its latest moves: how many times as long as their lanes should take. */
  readonly paces?: readonly number[] | undefined;
  /** The seconds of driving in one stage of one mission. */
  readonly leg?: Readonly<Record<"mission" | "since" | "nominal" | "measured", number>> | undefined;
  /** Since when it could not take a release. */
  readonly unableSince?: number | undefined;
  /** The others plan as if it would never move again. */
  readonly isStuck?: boolean | undefined;
  /** It has been heard since the link to the fleet last came up. */
  readonly wasHeard?: boolean | undefined;
  /** The robot that keeps it from a place on the lanes. */
  readonly tooCloseTo?: string | undefined;
  readonly obstacle?: { readonly lane: number; readonly until: number; readonly hasWayRound: boolean } | undefined;
}

/** Only the itineraries, the closures and the slow lanes are stored. */
export interface TrafficState {
  /** By robot. Absent for one that has no place on the lanes. */
  readonly itineraries: readonly (Itinerary | undefined)[];
  readonly closures: readonly Closure[];
  readonly lanes: LaneRecords;
  readonly blockage: Blockage;
  /** By robot. */
  readonly jams: ReadonlyMap<number, Jam>;
  readonly rounds: number;
  readonly plannedAt: number;
  /** Nothing is released before the next round. */
  readonly isRoundDue: boolean;
  /** Another round may find better plans, even if nothing goes wrong. */
  readonly isUnsettled: boolean;
  /** Idle robots may have better places to wait than they had at the last look for those. */
  readonly maySpread: boolean;
  /** They look again no sooner than this. */
  readonly spreadAt: number;
  /** Until then, the orders that robots are on their way for stay with them. */
  readonly reassignAt: number;
  /** When to look next whether robots are on time. */
  readonly lookAt: number;
  /** When this run first looked. */
  readonly startedAt: number | undefined;
}

export function emptyTraffic({ robots }: PlantModel): TrafficState {
  return {
    itineraries: robots.ids.map(() => undefined),
    closures: [],
    lanes: laneRecordsOf(),
    blockage: { causes: new Map(), robots: new Map(), reach: new Reach(new Set()) },
    jams: new Map(),
    rounds: 0,
    plannedAt: 0,
    isRoundDue: true,
    isUnsettled: false,
    maySpread: false,
    spreadAt: 0,
    reassignAt: 0,
    lookAt: Infinity,
    startedAt: undefined,
  };
}

export function trafficOf({ traffic }: PlantModel): TrafficModel {
  if (!traffic) throw new Error("The plant has no traffic control");
  return traffic;
}

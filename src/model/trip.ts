import { type AcceptedOrder, taskOf } from "./order.ts";
import type { PlantModel } from "./plant-model.ts";
import type { TripTimes } from "./step.ts";

/** One order carried out, from loading until the robot is home again or, with no drive home, has delivered. */
export interface Trip extends TripTimes {
  readonly order: string;
  readonly robot: string;
  readonly from: string;
  readonly station: string;
  /** When the order was placed. */
  readonly at: number;
}

/** A trip that was driven. The extra times tell driving from waiting; they are absent where nobody saw them. */
export interface MeasuredTrip extends Trip {
  /** When the robot was sent for the load. From then until `returned` it was not free. */
  readonly sent?: number | undefined;
  readonly loaded?: number | undefined;
  readonly arrived?: number | undefined;
  /** When it had its turn at the station. */
  readonly unloadStart?: number | undefined;
  /** Its times are no measure of speed: see RunningTrip. */
  readonly disturbed?: boolean | undefined;
  /** The seconds that the plant file allowed for the way out when the trip was driven. */
  readonly nominalOut?: number | undefined;
  /** The same for the way back. */
  readonly nominalBack?: number | undefined;
  /** With no drive home, the seconds that it drove empty to the loading station. */
  readonly approach?: number | undefined;
  /** What the plant file allowed for that. */
  readonly nominalApproach?: number | undefined;
  /** The order's, if it had one. */
  readonly due?: number | undefined;
}

/** A trip that took a robot's time and delivered nothing, since it was cancelled, withdrawn or failed. */
export interface AbortedTrip {
  readonly order: string;
  readonly robot: string;
  readonly sent: number;
  readonly returned: number;
}

/** What a plant reports of a trip that goes well, in sequence. */
export const MILESTONES = ["loading", "loaded", "arrived", "unloaded", "back"] as const;
export type Milestone = (typeof MILESTONES)[number];

/** The last thing known of a trip. After `dropped` the order is off the robot's hands, and the robot goes home. */
export type TripStage = "sent" | Exclude<Milestone, "back"> | "dropped";

/** A trip under way, as far as it has been observed. */
export interface RunningTrip {
  /** Unique in the plant's life, so that a late report of an earlier trip is never taken for this one's. */
  readonly number: number;
  readonly order: AcceptedOrder;
  readonly stage: TripStage;
  /** When the present stage began. */
  readonly since: number;
  /** When each stage was seen to begin. */
  readonly seenAt: Readonly<Partial<Record<TripStage, number>>>;
  /** The robot has been told to turn back. */
  readonly recalled: boolean;
  /** It was told so not because the order was cancelled, but so that another robot can take it. */
  readonly withdrawn?: boolean | undefined;
  /** A restart, a recall, a reported fault or an unseen start has spoilt its times as a measure of speed. */
  readonly disturbed: boolean;
  /** What the paper's model expected when loading began: on nominal times, and with the delays F. */
  readonly predicted: { readonly nominal: TripTimes; readonly corrected: TripTimes } | undefined;
  /** @internal The way to the pick, where that does not begin at the robot's home. */
  readonly approach?: Approach | undefined;
  /** @internal */
  readonly unloadStart?: number | undefined;
}

export interface Approach {
  /** Its nominal seconds. */
  readonly nominal: number;
  /** When the robot was given it. Absent while its time would be no measure of speed. */
  readonly since?: number | undefined;
  /** How long it took, once that is known. */
  readonly measured?: number | undefined;
}

export function isCancelling({ recalled, withdrawn }: Pick<RunningTrip, "recalled" | "withdrawn">): boolean {
  return recalled && !withdrawn;
}

/** By the plant file as it is now. Undefined if that no longer has the trip's robot or one of its places. */
export function nominalLegsOf(
  model: PlantModel,
  trip: Trip,
): { readonly nominalOut: number; readonly nominalBack: number } | undefined {
  const { robots, stations, loadingStations, nominal } = model;
  if (!robots.has(trip.robot) || !stations.has(trip.station) || !loadingStations.has(trip.from)) return undefined;
  const [robot, { from, station }] = [robots.indexOf(trip.robot), taskOf(model, trip)];
  return {
    nominalOut: nominal.out(robot, from, station),
    nominalBack: model.returnsHome ? nominal.back(robot, station) : 0,
  };
}

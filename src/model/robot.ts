import { item } from "../support/item.ts";
import type { Allowance, BatteryStatus, ChargerVisit } from "./battery-status.ts";
import { nodeOfCharger } from "./chargers.ts";
import type { Drive } from "./drive.ts";
import type { Mission } from "./mission.ts";
import type { AcceptedOrder, Order } from "./order.ts";
import { type PlantModel, speedOf, waitingNodeOf } from "./plant-model.ts";
import type { RunningTrip } from "./trip.ts";
import { type Spot, spotOn } from "./ways/ways.ts";

/** All that has been observed of a robot or decided for it. */
export interface RobotStatus {
  readonly id: string;
  /** False once it has been taken out of service. */
  readonly inService: boolean;
  /** @internal The dispatcher took it out of service, since it may hold a load, and no operator has seen to it yet. */
  readonly awaitsInspection?: boolean | undefined;
  /** @internal An operator had taken it out of service before it came to await inspection. */
  readonly wasDisabled?: boolean | undefined;
  /** The fault that the robot itself reports. */
  readonly fault: string | undefined;
  /** What keeps it from new orders though it has no fault, such as a low battery or a lost connection. */
  readonly hindrances: readonly Hindrance[];
  readonly trip: RunningTrip | undefined;
  /** The order that it will take next, once it is docked and can load. */
  readonly booked: AcceptedOrder | undefined;
  readonly tripsMade: number;
  /** @internal Since when an operator has it paused. */
  readonly pausedAt?: number | undefined;
  /** When its last trip ended. */
  readonly dockedAt: number;
  /** @internal `trip` is a view of this. */
  readonly mission?: Mission | undefined;
  /** @internal */
  readonly drive?: Drive | undefined;
  /** @internal Where its last drive ended. Absent for one that is on its parking place. */
  readonly spot?: Spot | undefined;
  /** @internal Under traffic control. */
  readonly expected?: ExpectedTimes | undefined;
  /** @internal Absent for a robot that has no `battery` in the plant file, or has not reported its charge yet. */
  readonly battery?: BatteryStatus | undefined;
  /** @internal */
  readonly charging?: ChargerVisit | undefined;
  /** @internal Only in what a policy is shown. */
  readonly allowance?: Allowance | undefined;
}

/** @internal What the forecast of the traffic says of a trip. */
export interface ExpectedTimes {
  /** The trip's number. */
  readonly trip: number;
  readonly loaded: number;
  readonly delivered: number;
  readonly parked: number;
}

export interface Hindrance {
  /** Who says so. Each source has at most one hindrance on a robot. */
  readonly source: string;
  readonly reason: string;
  /** A rest after a failed load lasts until this time, and until this order has left the queue. */
  readonly until?: number;
  readonly order?: string;
}

/** The paper's Table 6. */
export const ROBOT_STATES = ["docked", "moving", "loading", "unloading", "returning", "fault"] as const;
export type RobotState = (typeof ROBOT_STATES)[number];

export function newRobot(id: string): RobotStatus {
  return {
    id,
    inService: true,
    fault: undefined,
    hindrances: [],
    trip: undefined,
    booked: undefined,
    tripsMade: 0,
    dockedAt: 0,
  };
}

export function isUsable(robot: RobotStatus): boolean {
  return robot.inService && robot.fault === undefined && robot.hindrances.length === 0;
}

/** Out of service on an operator's word, and not only because it may hold a load. */
export function isDisabled({ inService, awaitsInspection, wasDisabled }: RobotStatus): boolean {
  return !inService && (!awaitsInspection || wasDisabled === true);
}

/** Out of service and unable to work, so it may never finish its trip. */
export function isGivenUp({ inService, hindrances }: RobotStatus): boolean {
  return !inService && hindrances.length > 0;
}

export function whyUnusable({ inService, fault, hindrances }: RobotStatus): string | undefined {
  const reasons = hindrances.map(({ reason }) => reason);
  if (fault !== undefined) reasons.unshift(`fault: ${fault}`);
  if (!inService) reasons.unshift("out of service");
  return reasons.length > 0 ? reasons.join("; ") : undefined;
}

/** Usable, on no trip and promised to no order. With `returnHome: false` it may be on its way to park. */
export function isIdle(robot: RobotStatus): boolean {
  return !robot.trip && !robot.booked && isUsable(robot);
}

/** For a robot in a policy's situation: whether its battery allows an order next. True for one without a battery. */
export function hasChargeFor(
  { allowance }: RobotStatus,
  order: Pick<Order, "from" | "station" | "notBefore">,
): boolean {
  return allowance?.covers(order) ?? true;
}

/** It has a charger, and takes no order for now. */
export function isHeldOnCharger({ charging, hindrances }: RobotStatus): boolean {
  return charging !== undefined && hindrances.length > 0;
}

/** Where a robot with no trip belongs: on its charger, or else on its parking place. */
export function restNodeOf(model: PlantModel, { id, charging }: RobotStatus): string {
  return (charging && nodeOfCharger(model, charging.charger)) ?? waitingNodeOf(model, id);
}

/** Where robots go home after every drop, one begins its next trip there unless charging has taken it elsewhere. */
export function startsFromHome(model: PlantModel, { id, battery, trip, drive, spot }: RobotStatus): boolean {
  if (!model.returnsHome || !battery || trip) return model.returnsHome;
  return !drive && (!spot || (spot.toward === undefined && spot.node === waitingNodeOf(model, id)));
}

/** The indices of the robots that pass a test. */
export function robotsWhere(robots: readonly RobotStatus[], test: (robot: RobotStatus) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < robots.length; index++) if (test(item(robots, index))) indices.push(index);
  return indices;
}

/** Where a robot is, going by its last report and its nominal speed, times `pace`. */
export function presentSpot(model: PlantModel, robot: RobotStatus, now: number, pace = 1): Spot {
  const { id, drive, spot, pausedAt = now } = robot;
  if (!drive) return spot ?? { node: waitingNodeOf(model, id) };
  const isDriving = drive.reached >= 0 && drive.reached < drive.released;
  const metres = isDriving ? (Math.max(0, pausedAt - drive.reachedAt) * speedOf(model, id)) / pace : 0;
  return spotOn(drive.route, Math.max(0, drive.reached), metres);
}

/** The metres that a robot with no trip has to drive to a loading station. */
export function metresToLoad(model: PlantModel, robot: number, spot: Spot, from: number): number {
  return item(model.ways, robot).metres(spot, item(model.nodes.loading, from));
}

/** Whether a robot that is sent for an order is at the loading station already, and so can load without a drive. */
export function loadsOnTheSpot(model: PlantModel, robot: RobotStatus, from: string): boolean {
  const { robots, loadingStations, nodes } = model;
  const node = item(nodes.loading, loadingStations.indexOf(from));
  if (robot.trip?.approach) return robot.trip.approach.nominal === 0;
  if (startsFromHome(model, robot)) return item(nodes.waiting, robots.indexOf(robot.id)) === node;
  return !robot.drive && presentSpot(model, robot, 0).node === nodes.roster.idAt(node);
}

export function robotState(model: PlantModel, robot: RobotStatus): RobotState {
  const { fault, trip, drive } = robot;
  if (fault !== undefined) return "fault";
  switch (trip?.stage) {
    case undefined:
      return drive?.step === "park" ? "returning" : "docked";
    case "sent":
      return loadsOnTheSpot(model, robot, trip.order.from) ? "loading" : "moving";
    case "loading":
      return "loading";
    case "loaded":
      return trip.recalled ? "returning" : "moving";
    case "arrived":
      return "unloading";
    case "unloaded":
    case "dropped":
      return "returning";
  }
}

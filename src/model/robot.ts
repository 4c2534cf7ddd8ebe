import { item } from "../support/item.ts";
import type { AcceptedOrder } from "./order.ts";
import type { PlantModel } from "./plant-model.ts";
import type { RunningTrip } from "./trip.ts";

/** All that has been observed of a robot or decided for it. */
export interface RobotStatus {
  readonly id: string;
  /** False once it has been taken out of service. */
  readonly inService: boolean;
  /** The dispatcher took it out of service, since it may hold a load, and no operator has seen to it yet. */
  readonly awaitsInspection?: boolean | undefined;
  /** The fault that the robot itself reports. */
  readonly fault: string | undefined;
  /** What keeps it from new orders though it has no fault, such as a low battery or a lost connection. */
  readonly hindrances: readonly Hindrance[];
  readonly trip: RunningTrip | undefined;
  /** The order that it will take next, once it is docked and can load. */
  readonly booked: AcceptedOrder | undefined;
  readonly tripsMade: number;
  /** When it last came home. */
  readonly dockedAt: number;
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

/** Docked, usable and promised to no order. */
export function isIdle(robot: RobotStatus): boolean {
  return !robot.trip && !robot.booked && isUsable(robot);
}

/** The indices of the robots that pass a test. */
export function robotsWhere(robots: readonly RobotStatus[], test: (robot: RobotStatus) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < robots.length; index++) if (test(item(robots, index))) indices.push(index);
  return indices;
}

/** Whether a robot waits at a loading station itself, and so can load there without a drive. */
export function livesAt(model: PlantModel, robot: string, loadingStation: string): boolean {
  const [index, from] = [model.robots.indexOf(robot), model.loadingStations.indexOf(loadingStation)];
  const { layout, homes } = model;
  return layout ? item(layout.waitingNodes, index) === item(layout.loadingNodes, from) : item(homes, index) === from;
}

export function robotState(model: PlantModel, { id, fault, trip }: RobotStatus): RobotState {
  if (fault !== undefined) return "fault";
  switch (trip?.stage) {
    case undefined:
      return "docked";
    case "sent":
      return livesAt(model, id, trip.order.from) ? "loading" : "moving";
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

import { FULL } from "./battery.ts";
import type { Order } from "./order.ts";

/** Points of charge as they were reported, and as the plant file predicts them. Old ones count for less. */
export interface Tally {
  readonly seen: number;
  readonly predicted: number;
}

/** What has been measured of a battery, by what its robot was doing. */
export type BatteryRecord = Readonly<Record<"driving" | "standing" | "charging", Tally>>;

/** A robot's latest reading, and what the readings before it have taught. */
export interface BatteryStatus {
  /** Percent. */
  readonly charge: number;
  readonly at: number;
  /** Present while the robot says that it charges. */
  readonly session?: OpenSession | undefined;
  /** The reading up to which `record` goes: the latest, or during a drive that at the last node. */
  readonly mark?: { readonly charge: number; readonly at: number } | undefined;
  readonly ceiling?: Ceiling | undefined;
  readonly record: BatteryRecord;
}

/** Where charging has levelled off below 100. That may have been the charger's doing, so it is tested again. */
export interface Ceiling {
  readonly level: number;
  /** How often in a row. */
  readonly timesSeen: number;
  readonly until: number;
}

/** The most that charging is expected to give. */
export function topOf({ ceiling }: BatteryStatus, now: number): number {
  return ceiling && now < ceiling.until ? ceiling.level : FULL;
}

export interface OpenSession {
  /** Absent where the plant file has no charger. */
  readonly charger: string | undefined;
  readonly start: number;
  /** The charge at the start. */
  readonly from: number;
  /** When the charge was last seen to rise. */
  readonly roseAt: number;
}

/** A time that a robot spent charging. `from` and `to` are its charge before and after, in percent. */
export interface Charge {
  readonly robot: string;
  readonly charger: string;
  readonly start: number;
  readonly end: number;
  readonly from: number;
  readonly to: number;
}

/** A charger is one robot's from when that is sent there until it is sent away. */
export interface ChargerVisit {
  readonly charger: string;
  /** `starting`: it has been told to charge, and has not yet said that it does. */
  readonly phase: "driving" | "starting" | "charging";
  /** It was sent because it had to charge, and takes no order until it has enough. */
  readonly isForced: boolean;
}

/** What a robot's battery allows at one moment, once its present trip is over. */
export interface Allowance {
  covers(order: Pick<Order, "from" | "station" | "notBefore"> & { readonly id?: string }): boolean;
  /** The seconds by which it must beat another robot to get an order, since it is charging or has little left. */
  readonly reluctance: number;
  /** The same for each second that it would drive empty to the pick, since that charge must be made up for. */
  readonly priceOfDriving: number;
}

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
  readonly isCharging: boolean;
  readonly record: BatteryRecord;
}

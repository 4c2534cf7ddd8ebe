import { z } from "zod";
import { idSchema, positiveSchema } from "./fields.ts";

/** Charge is in points, of which a full battery has this many. */
export const FULL = 100;

const percentSchema = z.number().min(0).max(FULL);

export const batterySchema = z.strictObject({
  /** The metres that a full battery lasts. */
  range: positiveSchema,
  /** The seconds from flat to full. */
  chargeTime: positiveSchema,
  /** The seconds that a full battery lasts in a robot that stands; for ever, if absent. */
  standby: positiveSchema.optional(),
  /** Where a simulation starts it. */
  charge: percentSchema.optional(),
});

/** In a plant without a layout, `node` names the station at which the charger stands. */
export const chargerSchema = z.strictObject({ id: idSchema, node: idSchema });

const thresholdsSchema = z.strictObject({
  critical: percentSchema.optional(),
  sufficient: percentSchema.optional(),
  good: percentSchema.optional(),
});

export const chargingSchema = z.strictObject({
  reserve: z.number().min(0).max(90).optional(),
  thresholds: thresholdsSchema.optional(),
});

export type Battery = z.output<typeof batterySchema>;

export const CHARGING_STRATEGIES = ["planned", "thresholds"] as const;
export type ChargingStrategy = (typeof CHARGING_STRATEGIES)[number];

export const DEFAULT_RESERVE = 15;
/** Those of openTCS's demo. */
export const DEFAULT_THRESHOLDS = { critical: 30, sufficient: 45, good: 90 };
export type Thresholds = typeof DEFAULT_THRESHOLDS;

/** How fast a battery empties and fills, in points. The two drains add up, and on a charger there is neither. */
export interface BatteryRates {
  readonly perMetre: number;
  readonly perSecond: number;
  readonly gainPerSecond: number;
}

export function ratesOf({ range, chargeTime, standby = Infinity }: Battery): BatteryRates {
  return { perMetre: FULL / range, perSecond: FULL / standby, gainPerSecond: FULL / chargeTime };
}

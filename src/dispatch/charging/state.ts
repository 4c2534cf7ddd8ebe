import type { ChargingModel } from "../../model/chargers.ts";
import type { PlantModel } from "../../model/plant-model.ts";

/** A charger that has failed is left alone for a while. None of this is stored, so a restart tries each again. */
export interface ChargerFault {
  /** In words that follow the charger's name. */
  readonly reason: string;
  readonly failures: number;
  readonly retryAt: number;
}

/** By the charger's ID. An entry stays until the charger has been seen to work. */
export type ChargerFaults = ReadonlyMap<string, ChargerFault>;

export function chargingOf({ charging }: PlantModel): ChargingModel {
  if (!charging) throw new Error("The plant has no batteries");
  return charging;
}

import type { PlantModel } from "../model/plant-model.ts";
import { type DelayMatrix, noDelays } from "./delay-matrix.ts";
import type { Demand } from "./demand.ts";
import { type Speeds, unknownSpeeds } from "./speeds.ts";

/** What the dispatcher has learned. It learns under every policy, so a change of policy loses nothing. */
export interface Estimates {
  readonly delays: DelayMatrix;
  readonly speeds: Speeds;
  readonly demand: Demand;
}

export function noEstimates(model: PlantModel): Estimates {
  return { delays: noDelays(model), speeds: unknownSpeeds(model), demand: [] };
}

import type { OpenFleet } from "../../dispatch/ports.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../support/input-error.ts";

export function vda5050Fleet(_url: URL, _model: PlantModel, _environment: NodeJS.ProcessEnv): OpenFleet {
  throw new InputError("--fleet: this version drives no vehicles over MQTT");
}

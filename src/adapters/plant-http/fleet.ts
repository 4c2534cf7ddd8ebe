import type { OpenFleet } from "../../dispatch/ports.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../support/input-error.ts";

export function httpFleet(_url: URL, _model: PlantModel): OpenFleet {
  throw new InputError("--fleet: this version drives no plant over HTTP");
}

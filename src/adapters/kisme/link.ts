import type { DispatcherPort, Link } from "../../dispatch/ports.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../support/input-error.ts";

export function kismeLink(_model: PlantModel, _environment: NodeJS.ProcessEnv): (port: DispatcherPort) => Link {
  throw new InputError("kisme: this version has no KIS.ME link");
}

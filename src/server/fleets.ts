import type { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../support/input-error.ts";
import type { LiveParts } from "./live-plant.ts";
import { SimulatedFleet } from "./simulated-fleet.ts";

export const SIMULATED = "sim";

/** Reads `--fleet`, and checks that the plant suits it. Nothing connects until the result is called. */
export async function chooseFleet(fleet: string, model: PlantModel): Promise<LiveParts["openFleet"]> {
  if (fleet === SIMULATED) return (live, stored) => new SimulatedFleet(live, stored);
  const url = URL.canParse(fleet) ? new URL(fleet) : undefined;
  switch (url?.protocol) {
    case "http:":
    case "https:":
      return (await import("../adapters/plant-http/fleet.ts")).httpFleet(url, model);
    case "mqtt:":
    case "mqtts:":
      return (await import("../adapters/vda5050/fleet.ts")).vda5050Fleet(url, model, process.env);
    default:
      // The value is not repeated, since it may hold a password.
      throw new InputError("--fleet: must be sim, or a URL that starts with http://, https://, mqtt:// or mqtts://");
  }
}

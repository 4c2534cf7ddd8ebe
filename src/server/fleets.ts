import { vehicleFleetOf } from "../adapters/vda5050/settings.ts";
import type { FleetKind } from "../dispatch/dispatcher.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../support/input-error.ts";
import type { LiveParts } from "./live-plant.ts";
import { SimulatedFleet } from "./simulated-fleet.ts";

export const SIMULATED = "sim";

interface ChosenFleet {
  readonly kind: FleetKind;
  readonly openFleet: LiveParts["openFleet"];
}

/** Reads `--fleet`, and checks that the plant suits it. Nothing connects until `openFleet` is called. */
export async function chooseFleet(fleet: string, model: PlantModel, timeScale: number): Promise<ChosenFleet> {
  if (fleet === SIMULATED)
    return { kind: { kind: "simulated" }, openFleet: (live, stored) => new SimulatedFleet(live, stored) };
  const url = URL.canParse(fleet) ? new URL(fleet) : undefined;
  switch (url?.protocol) {
    case "http:":
    case "https:": {
      const { httpFleet } = await import("../adapters/plant-http/fleet.ts");
      return { kind: { kind: "whole-trips" }, openFleet: httpFleet(url, model) };
    }
    case "mqtt:":
    case "mqtts:": {
      const { vda5050Fleet } = await import("../adapters/vda5050/fleet.ts");
      const openFleet = vda5050Fleet(url, model, process.env);
      return { kind: vehicleFleetOf(model.plant, timeScale), openFleet };
    }
    default:
      // The value is not repeated, since it may hold a password.
      throw new InputError("--fleet: must be sim, or a URL that starts with http://, https://, mqtt:// or mqtts://");
  }
}

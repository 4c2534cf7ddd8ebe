import type { FleetKind } from "../../dispatch/dispatcher.ts";
import type { Plant } from "../../model/plant.ts";
import { fitsInTopic } from "../../model/vehicle.ts";
import { InputError } from "../../support/input-error.ts";
import { quote } from "../../support/wording.ts";
import { PROFILES } from "./profiles.ts";

const DEFAULTS = {
  leastCharge: 20,
  nodeTolerance: 0.5,
  nodeDeviation: 0.3,
  stationType: "floor",
  loadType: "EPAL",
  resendAfter: 2,
  answerTimeout: 15,
  // The standard lets a vehicle keep quiet for 30 s.
  silenceTimeout: 45,
};

type Stated = NonNullable<Plant["robots"][number]["vda5050"]>;

/** Timeouts are in real seconds, whatever the time scale. */
export type VehicleSettings = Stated & typeof DEFAULTS & { readonly robot: string; readonly serialNumber: string };

/** Where a vehicle may be heard. The standard suggests the first for version 2, and the second for version 3. */
export function topicPrefixesOf({ topicPrefix }: VehicleSettings): string[] {
  return topicPrefix === undefined ? ["uagv/v2", "vda5050/v3"] : [topicPrefix];
}

export function readsFactsheet({ ignoreFactsheet, profile = "standard" }: VehicleSettings): boolean {
  return !ignoreFactsheet && !PROFILES[profile].hasNoFactsheet;
}

/** Throws an InputError where a robot could not be addressed, or not be told from another. */
export function vehicleSettingsOf({ robots, vda5050 }: Plant): VehicleSettings[] {
  const bySerial = new Map<string, VehicleSettings[]>();
  return robots.map(({ id, vda5050: own }, index) => {
    const settings: VehicleSettings = Object.assign({ ...DEFAULTS, robot: id, serialNumber: id }, vda5050, own);
    const { serialNumber, manufacturer } = settings;
    const path = ["robots", index, "vda5050", "serialNumber"];
    if (!fitsInTopic(serialNumber)) {
      throw new InputError(`is missing, and the robot's ID ${quote(id)} cannot be part of an MQTT topic`, path);
    }
    const namesakes = bySerial.get(serialNumber) ?? [];
    const twin = namesakes.find((other) => !manufacturer || !other.manufacturer || other.manufacturer === manufacturer);
    if (twin) {
      throw new InputError(`robot ${quote(twin.robot)} has it too; change one, or give each its manufacturer`, path);
    }
    bySerial.set(serialNumber, [...namesakes, settings]);
    return settings;
  });
}

/** What the core needs of those settings, in the plant's seconds. */
export function vehicleFleetOf(plant: Plant, timeScale: number): FleetKind {
  const limits = vehicleSettingsOf(plant).map(({ leastCharge, answerTimeout }) => ({
    leastCharge,
    patience: answerTimeout * timeScale,
  }));
  return { kind: "vehicles", limits };
}

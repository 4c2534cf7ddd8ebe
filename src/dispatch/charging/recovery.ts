import { batteryOf } from "../../model/chargers.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { RobotStatus } from "../../model/robot.ts";

type Stored = Pick<RobotStatus, "battery" | "charging">;

/** The plant file may have been edited: a battery or a charger may be gone, or out of the robot's reach. */
export function restoredBattery(model: PlantModel, { id, battery, charging }: Stored & { id: string }): Stored {
  if (!battery && !charging) return {};
  if (!model.robots.has(id) || !model.charging || !batteryOf(model, id))
    return { battery: undefined, charging: undefined };
  const { chargers, usable } = model.charging;
  const isUsable = usable[model.robots.indexOf(id)]?.some((charger) => chargers.idAt(charger) === charging?.charger);
  return { battery, charging: isUsable ? charging : undefined };
}

import { nodeOfCharger } from "../../model/chargers.ts";
import { type PlantModel, waitingNodeOf } from "../../model/plant-model.ts";
import type { RobotStatus } from "../../model/robot.ts";
import { chargerOf } from "./charging.ts";

/** What a robot with no stop to make finds at the last node of its route. */
export function destinationOf(model: PlantModel, robot: RobotStatus, node: string | undefined) {
  const charger = robot.trip ? undefined : chargerOf(robot);
  return {
    parks: node === waitingNodeOf(model, robot.id),
    charger: charger !== undefined && node === nodeOfCharger(model, charger) ? charger : undefined,
  };
}

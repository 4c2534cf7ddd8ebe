import { type Mission, placeOf, type StepKind, stepOf } from "../../model/mission.ts";
import { handlingTime, nodeOfPlace, type PlantModel } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import type { Goal } from "../../traffic/scene.ts";
import type { Robot } from "../state.ts";
import { releasedOn } from "./position.ts";
import type { Itinerary } from "./state.ts";

const WORK: readonly StepKind[] = ["pick", "drop", "return"];

export function keyOf({ number }: Mission, step: StepKind): number {
  return number * WORK.length + WORK.indexOf(step);
}

/** A robot that has been recalled has none until it is known where the load is. */
export function stepsLeft({ mission }: Robot): StepKind[] {
  if (!mission || (mission.recalled && stepOf(mission) !== "return")) return [];
  return mission.steps.filter((step, index) => index >= mission.cursor && step !== "park");
}

export function goalsOf(model: PlantModel, robot: Robot): (Goal & { readonly place: string })[] {
  const { mission } = robot;
  if (!mission) return [];
  return stepsLeft(robot).map((step) => {
    const place = placeOf(step, mission.order) ?? "";
    return {
      key: keyOf(mission, step),
      place,
      node: model.nodes.roster.indexOf(nodeOfPlace(model, place)),
      seconds: handlingTime(model, place, step === "drop" ? "unload" : "load"),
      earliest: step === "pick" ? (mission.order.notBefore ?? 0) : 0,
    };
  });
}

/** It may begin a pick or a drop at any moment, heard or not. */
export function mayAct({ drive }: Robot): boolean {
  return drive?.mayAct === true && !drive.hasActed;
}

export function keysOf(robot: Robot): number[] {
  const { mission } = robot;
  return mission ? stepsLeft(robot).map((step) => keyOf(mission, step)) : [];
}

export function hasNewGoal(robot: Robot, { keys }: Itinerary): boolean {
  return keysOf(robot).some((key) => !keys.includes(key));
}

export function hasLostGoal(robot: Robot, itinerary: Itinerary): boolean {
  const [wanted, released] = [keysOf(robot), releasedOn(itinerary, robot)];
  return itinerary.stops.some((visit, stop) => visit > released && !wanted.includes(item(itinerary.keys, stop)));
}

import { type StationColour, stationColours } from "../model/plant.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { quote } from "../support/wording.ts";
import type { Draft } from "./draft.ts";
import type { DispatchEvent, Refusal } from "./messages.ts";
import { placeOrder } from "./orders.ts";
import type { CallBoxStatus } from "./state.ts";

type Press = Extract<DispatchEvent, { type: "button-pressed" }>;

/** The paper's Algorithm 1: button 1 selects the next station, and button 2 orders and locks the box. */
export function pressButton(draft: Draft, { box: id, button, orderId }: Press): Refusal | undefined {
  const { callBoxes, stations, loadingStations, plant } = draft.model;
  const index = callBoxes.indexOf(id);
  const box = item(draft.state.callBoxes, index);
  if (box.order !== undefined) return `The box is locked until the robot of order ${quote(box.order)} is back.`;

  if (button === 1) {
    const next = box.selected === undefined ? 0 : (stations.indexOf(box.selected) + 1) % stations.ids.length;
    draft.updateBox({ ...box, selected: stations.idAt(next) });
    return undefined;
  }
  if (box.selected === undefined) return "No station is selected. Press button 1 first.";
  const from = item(plant.callBoxes, index).from ?? loadingStations.idAt(0);
  const refusal = placeOrder(draft, { id: orderId, from, station: box.selected, priority: 0 });
  if (refusal === undefined) draft.updateBox({ ...box, order: orderId });
  return refusal;
}

export interface Led {
  /** Black, that is off, stands for a selected station that has no colour. */
  readonly colour: StationColour | "white" | "black";
  readonly flashing: boolean;
}

export function ledOf(model: PlantModel, { selected, order }: CallBoxStatus): Led {
  if (order !== undefined) return { colour: "green", flashing: true };
  if (selected === undefined) return { colour: "white", flashing: false };
  return { colour: stationColours(model.plant)[model.stations.indexOf(selected)] ?? "black", flashing: false };
}

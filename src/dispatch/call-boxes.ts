import type { CallBox } from "../model/call-box.ts";
import { whyNoRobotCan } from "../model/capability.ts";
import { stationColours } from "../model/plant.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { quote } from "../support/wording.ts";
import { type DeviceMemory, isNews, isPress, type LedColour, remember, withoutStamps } from "./box-device.ts";
import type { Draft } from "./draft.ts";
import type { DispatchEvent, FleetReport, Refusal } from "./messages.ts";
import { placeOrder } from "./orders.ts";
import { changeHindrance } from "./robots.ts";
import type { CallBoxStatus } from "./state.ts";

type Event<Type> = Omit<Extract<DispatchEvent, { type: Type }>, "type">;

/** The paper's Algorithm 1: button 1 selects the next station, and button 2 orders and locks the box. */
export function pressButton(draft: Draft, { box: id, button, orderId }: Event<"button-pressed">): Refusal | undefined {
  if (button === 2) return confirm(draft, id, orderId);
  const { stations } = draft.model;
  const { selected } = statusOf(draft, id);
  const choices = stations.ids.filter((station) => station !== sourceOf(draft, id));
  return select(draft, id, choices[(choices.indexOf(selected ?? "") + 1) % choices.length]);
}

/** A physical box. Its buttons follow Algorithm 1; in its colours, button 2 selects and button 1 orders (Table 9). */
export function hearBox(draft: Draft, { box: id, reading, orderId }: Event<"box-heard">): Refusal | undefined {
  const box = statusOf(draft, id);
  const memory = memoryOf(draft, box);
  const locked = box.order !== undefined;
  if (!memory || !isNews(memory, reading, locked)) return undefined;
  draft.updateBox({ ...box, device: remember(memory, reading, locked) });
  if (!isPress(memory, reading)) return undefined;

  const { stations, plant } = draft.model;
  const colours: readonly unknown[] = stationColours(plant);
  const station = stations.ids[colours.indexOf(reading.value)];
  switch (reading.datapoint) {
    case "button1":
      return pressButton(draft, { box: id, button: 1, orderId });
    case "button2":
      return confirm(draft, id, orderId);
    case "button2Color":
      return select(draft, id, station);
    case "button1Color":
      return station === undefined ? `No station is ${reading.value}.` : confirm(draft, id, orderId);
  }
}

function select(draft: Draft, id: string, selected: string | undefined): Refusal | undefined {
  const box = statusOf(draft, id);
  if (box.order !== undefined) return lockedBy(box.order);
  draft.updateBox({ ...box, selected });
  return undefined;
}

function confirm(draft: Draft, id: string, orderId: string): Refusal | undefined {
  const box = statusOf(draft, id);
  if (box.order !== undefined) return lockedBy(box.order);
  if (box.selected === undefined) return "No station is selected. Select one first.";
  const from = sourceOf(draft, id);
  const order = { id: orderId, from, station: box.selected, priority: 0 };
  const obstacle =
    from === order.station ? `the load is at ${from} already` : whyNoRobotCan(draft.model, order)?.problem;
  if (obstacle !== undefined) return `This cannot be ordered: ${obstacle}.`;
  const refusal = placeOrder(draft, { order });
  if (refusal !== undefined) return refusal;
  const memory = memoryOf(draft, box);
  draft.updateBox({ ...box, order: orderId, device: memory && { ...memory, acknowledging: true } });
  return undefined;
}

function sourceOf(draft: Draft, id: string): string {
  return settingsOf(draft, id).from ?? draft.model.loadingStations.idAt(0);
}

function lockedBy(order: string): Refusal {
  return `The box is locked until the robot of order ${quote(order)} is free again.`;
}

export function forgetStamps(draft: Draft, id: string): void {
  const box = statusOf(draft, id);
  if (box.device) draft.updateBox({ ...box, device: withoutStamps(box.device) });
}

export function changeReach(draft: Draft, id: string, online: boolean): void {
  const box = statusOf(draft, id);
  if ((box.online ?? false) !== online) draft.updateBox({ ...box, online });
  const hindrance = offlineHindrance(settingsOf(draft, id));
  if (hindrance) changeHindrance(draft, hindrance.robot, hindrance.source, online ? undefined : hindrance.reason);
}

/** Table 5: a box that is offline keeps new orders from the robot that is tied to it. */
export function offlineHindrance({ id, robot }: CallBox) {
  if (robot === undefined) return undefined;
  const [source, reason] = [`call box ${id}`, `call box ${id} is offline`];
  return { type: "hindrance-changed", robot, source, reason } satisfies FleetReport;
}

function statusOf(draft: Draft, id: string): CallBoxStatus {
  return item(draft.state.callBoxes, draft.model.callBoxes.indexOf(id));
}

function settingsOf({ model }: Draft, id: string): CallBox {
  return item(model.plant.callBoxes, model.callBoxes.indexOf(id));
}

/** Undefined for a box that is on screen only. */
function memoryOf(draft: Draft, { id, device }: CallBoxStatus): DeviceMemory | undefined {
  const { kisme } = settingsOf(draft, id);
  return device ?? (kisme && { asset: String(kisme.assetId), heard: {} });
}

export interface Led {
  /** Black, that is off, stands for a selected station that has no colour. */
  readonly colour: LedColour;
  readonly flashing: boolean;
}

/** Algorithm 1's one LED. */
export function ledOf(model: PlantModel, box: CallBoxStatus): Led {
  const { button1Color, button2Color } = buttonLedsOf(model, box);
  return box.order === undefined ? button2Color : button1Color;
}

/** Table 9's two: that of button 1 acknowledges, and that of button 2 shows the selection. */
export function buttonLedsOf(model: PlantModel, { selected, order }: CallBoxStatus) {
  const colour = selected === undefined ? "white" : stationColours(model.plant)[model.stations.indexOf(selected)];
  return {
    button1Color: { colour: order === undefined ? "white" : "green", flashing: order !== undefined },
    button2Color: { colour: colour ?? "black", flashing: false },
  } satisfies Record<string, Led>;
}

import { withDelay } from "../estimation/delay-matrix.ts";
import { type Estimates, noEstimates } from "../estimation/estimates.ts";
import { UNSEEN } from "../estimation/factor.ts";
import type { CallBox } from "../model/call-box.ts";
import { type AcceptedOrder, type Order, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { newRobot, type RobotStatus } from "../model/robot.ts";
import type { Roster } from "../model/roster.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { Change, NamedFactor } from "./messages.ts";
import { type Settled, settlePlantEdits } from "./plant-edits.ts";
import { outlineOf, type PlantOutline, retimedSince } from "./plant-outline.ts";
import { type CallBoxStatus, type DispatchState, idleBox, initialState } from "./state.ts";

/** The latest of each recorded change, without the closed orders and finished trips. */
export interface SavedState {
  readonly now: number;
  readonly ordersAccepted: number;
  readonly tripsStarted: number;
  readonly queued: readonly AcceptedOrder[];
  readonly robots: readonly RobotStatus[];
  readonly callBoxes: readonly CallBoxStatus[];
  readonly noise: number | undefined;
  readonly factors: readonly NamedFactor[];
  /** Oldest first, closed ones too. */
  readonly latestOrders: readonly Order[];
  /** The plant on which all this was recorded, where that is known. */
  readonly plant?: PlantOutline | undefined;
  readonly delays: readonly { readonly robot: string; readonly station: string; readonly seconds: number }[];
}

/** The plant may have been edited since; the changes that this calls for must be recorded before anything else. */
export function recover(
  dispatcher: Dispatcher,
  saved: SavedState,
): Pick<Settled, "changes" | "notes"> & { state: DispatchState } {
  const { changes, notes, ...work } = settlePlantEdits(dispatcher.model, saved);
  const { forgotten, ...learned } = withoutRetimed(dispatcher.model, saved);
  return { state: stateOf(dispatcher, { ...saved, ...work, ...learned }), changes: [...changes, ...forgotten], notes };
}

/** Factors and delays are relative to the plant file, so an edited speed or distance must be learned anew. */
function withoutRetimed(model: PlantModel, { plant, factors, delays }: SavedState) {
  const { robots, stations } = retimedSince(plant ?? outlineOf(model), outlineOf(model));
  const isStaleFactor = ({ of, id }: NamedFactor) => (of === "robot" ? robots : stations).has(id);
  const isStaleDelay = ({ robot, station }: SavedState["delays"][number]) => robots.has(robot) || stations.has(station);
  const forgotten = [
    ...factors.filter(isStaleFactor).map((named): Change => ({ type: "factor", ...named, factor: UNSEEN })),
    ...delays.filter(isStaleDelay).map(({ robot, station }): Change => ({ type: "delay-forgotten", robot, station })),
  ];
  return {
    factors: factors.filter((factor) => !isStaleFactor(factor)),
    delays: delays.filter((delay) => !isStaleDelay(delay)),
    forgotten,
  };
}

function stateOf(dispatcher: Dispatcher, saved: SavedState): DispatchState {
  const { model } = dispatcher;
  const empty = initialState(dispatcher);
  // Each link reports its hindrances afresh, and one that is gone could never lift them.
  const robots = new Map(saved.robots.map((robot) => [robot.id, { ...robot, hindrances: [] }]));
  const boxes = new Map(saved.callBoxes.map((box) => [box.id, box]));
  return {
    ...empty,
    now: saved.now,
    ordersAccepted: saved.ordersAccepted,
    tripsStarted: saved.tripsStarted,
    queue: saved.queued.reduce((queue, order) => queue.with(order), empty.queue),
    robots: model.robots.ids.map((id) => robots.get(id) ?? newRobot(id)),
    callBoxes: model.plant.callBoxes.map((box) => recoverBox(model, saved, box, boxes.get(box.id))),
    estimates: recoverEstimates(model, saved),
  };
}

/** What was learned of robots and stations that are gone is left aside. */
function recoverEstimates(model: PlantModel, saved: SavedState): Estimates {
  const { robots, stations, loadingStations } = model;
  let { delays, speeds } = noEstimates(model);
  for (const { robot, station, seconds } of saved.delays) {
    if (!robots.has(robot) || !stations.has(station)) continue;
    delays = withDelay(delays, robots.indexOf(robot), stations.indexOf(station), seconds);
  }
  const factorsOf = (kind: NamedFactor["of"], { ids }: Roster) => {
    const known = new Map(saved.factors.filter(({ of }) => of === kind).map(({ id, factor }) => [id, factor]));
    return ids.map((id) => known.get(id) ?? UNSEEN);
  };
  return {
    delays,
    speeds: {
      ...speeds,
      robots: factorsOf("robot", robots),
      routes: factorsOf("route", stations),
      noise: saved.noise ?? speeds.noise,
    },
    demand: saved.latestOrders
      .filter(({ from, station }) => loadingStations.has(from) && stations.has(station))
      .map((order) => taskOf(model, order)),
  };
}

function ordersWith({ trip, booked }: RobotStatus): AcceptedOrder[] {
  return [trip?.order, booked].filter((order) => order !== undefined);
}

/** A physical box is offline until its link says otherwise. What was heard from a replaced device is dropped. */
function recoverBox(model: PlantModel, saved: SavedState, { id, kisme }: CallBox, box = idleBox(id)): CallBoxStatus {
  const { selected, order } = stillHolds(model, saved, box) ? box : idleBox(id);
  const device = kisme && box.device?.asset === String(kisme.assetId) ? box.device : undefined;
  return { id, selected, order, device };
}

/** A box that was left out of the plant for a while has missed the end of its order. */
function stillHolds(model: PlantModel, saved: SavedState, { selected, order }: CallBoxStatus): boolean {
  if (selected !== undefined && !model.stations.has(selected)) return false;
  const isIt = ({ id }: AcceptedOrder) => id === order;
  return order === undefined || saved.queued.some(isIt) || saved.robots.flatMap(ordersWith).some(isIt);
}

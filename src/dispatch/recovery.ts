import { withDelay } from "../estimation/delay-matrix.ts";
import { type Estimates, noEstimates } from "../estimation/estimates.ts";
import { UNSEEN } from "../estimation/factor.ts";
import { type AcceptedOrder, type Order, taskOf } from "../model/order.ts";
import type { PlantModel, Roster } from "../model/plant-model.ts";
import { newRobot, type RobotStatus } from "../model/robot.ts";
import { InputError } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { NamedFactor } from "./messages.ts";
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
  readonly delays: readonly { readonly robot: string; readonly station: string; readonly seconds: number }[];
}

/** The plant may have been edited since. That is refused only where it would strand an order. */
export function recoverState(dispatcher: Dispatcher, saved: SavedState): DispatchState {
  const { model } = dispatcher;
  checkNothingIsStranded(model, saved);
  const empty = initialState(dispatcher);
  // Each link reports its hindrances afresh, and one that is gone could never lift them.
  const robots = new Map(saved.robots.map((robot) => [robot.id, { ...robot, hindrances: [] }]));
  const boxes = new Map(saved.callBoxes.filter((box) => stillHolds(model, saved, box)).map((box) => [box.id, box]));
  return {
    ...empty,
    now: saved.now,
    ordersAccepted: saved.ordersAccepted,
    tripsStarted: saved.tripsStarted,
    queue: saved.queued.reduce((queue, order) => queue.with(order), empty.queue),
    robots: model.robots.ids.map((id) => robots.get(id) ?? newRobot(id)),
    callBoxes: model.callBoxes.ids.map((id) => boxes.get(id) ?? idleBox(id)),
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

/** A box that was left out of the plant for a while has missed the end of its order. */
function stillHolds(model: PlantModel, saved: SavedState, { selected, order }: CallBoxStatus): boolean {
  if (selected !== undefined && !model.stations.has(selected)) return false;
  const isIt = ({ id }: AcceptedOrder) => id === order;
  return order === undefined || saved.queued.some(isIt) || saved.robots.flatMap(ordersWith).some(isIt);
}

function checkNothingIsStranded(model: PlantModel, { queued, robots }: SavedState): void {
  const stranded = (order: AcceptedOrder, kind: string, id: string) =>
    new InputError(
      `order ${quote(order.id)} is not finished and needs ${kind} ${quote(id)}, which this plant lacks; ` +
        "finish or cancel it with the earlier plant file, or use other data",
    );
  for (const robot of robots) {
    const [order] = ordersWith(robot);
    if (order && !model.robots.has(robot.id)) throw stranded(order, "robot", robot.id);
  }
  for (const order of [...queued, ...robots.flatMap(ordersWith)]) {
    if (!model.stations.has(order.station)) throw stranded(order, "station", order.station);
    if (!model.loadingStations.has(order.from)) throw stranded(order, "loading station", order.from);
  }
}

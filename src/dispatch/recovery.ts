import { withDelay } from "../estimation/delay-matrix.ts";
import type { AcceptedOrder } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { newRobot, type RobotStatus } from "../model/robot.ts";
import { InputError } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { type CallBoxStatus, type DispatchState, idleBox, initialState } from "./state.ts";

/** The latest of each recorded change, without the closed orders and finished trips. */
export interface SavedState {
  readonly now: number;
  readonly ordersAccepted: number;
  readonly tripsStarted: number;
  readonly queued: readonly AcceptedOrder[];
  readonly robots: readonly RobotStatus[];
  readonly callBoxes: readonly CallBoxStatus[];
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
  const delays = saved.delays
    .filter(({ robot, station }) => model.robots.has(robot) && model.stations.has(station))
    .reduce(
      (matrix, { robot, station, seconds }) =>
        withDelay(matrix, model.robots.indexOf(robot), model.stations.indexOf(station), seconds),
      empty.estimates.delays,
    );
  return {
    ...empty,
    now: saved.now,
    ordersAccepted: saved.ordersAccepted,
    tripsStarted: saved.tripsStarted,
    queue: saved.queued.reduce((queue, order) => queue.with(order), empty.queue),
    robots: model.robots.ids.map((id) => robots.get(id) ?? newRobot(id)),
    callBoxes: model.callBoxes.ids.map((id) => boxes.get(id) ?? idleBox(id)),
    estimates: { delays },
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

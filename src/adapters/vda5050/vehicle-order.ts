import type { Drive } from "../../model/drive.ts";
import {
  errorInWords,
  isBusy,
  LAYOUT_ACTION,
  OWN_ID_PREFIX,
  referenceOf,
  type VehicleError,
  type VehicleState,
} from "./vehicle-state.ts";

/**
 * A drive as one VDA 5050 order. It ends with its pick or drop, so no vehicle can drive on after that has failed,
 * and no update joins at a node that has one. Places on the route are indices of its nodes.
 */
export interface VehicleOrder {
  readonly orderId: string;
  readonly nodes: readonly string[];
  readonly action: { readonly actionType: "pick" | "drop"; readonly actionId: string } | undefined;
  /** Where it picks or drops. */
  readonly station: string | undefined;
  /** Of the drive. */
  readonly revision: number;
  readonly updateId: number;
  /** Where the latest message begins. */
  readonly joint: number;
  /** The last released node. */
  readonly base: number;
  /** Where the latest message ends. */
  readonly last: number;
  /** The latest update takes its horizon away. */
  readonly isCut: boolean;
}

export function orderOf({ id, step, place, route, revision, joint, released }: Drive): VehicleOrder {
  const [orderId, actionType] = [`${OWN_ID_PREFIX}${id}`, step === "pick" ? "pick" : "drop"] as const;
  const action = place === undefined ? undefined : { actionType, actionId: `${orderId}.${actionType}` };
  return {
    orderId,
    nodes: route.nodes,
    action,
    station: place,
    revision,
    updateId: revision,
    joint,
    base: released,
    last: route.nodes.length - 1,
    isCut: false,
  };
}

export function lastIndexOf({ nodes }: VehicleOrder): number {
  return nodes.length - 1;
}

export function hasHorizon(order: VehicleOrder): boolean {
  return order.base < lastIndexOf(order);
}

/** For a state that names this order. A vehicle that has just taken it still shows the last order's node. */
export function nodeReached(order: VehicleOrder, state: VehicleState): number {
  const status = actionStateOf(order, state)?.actionStatus;
  if (!hasHorizon(order) && (status === "RUNNING" || status === "FINISHED")) return order.base;
  const { lastNodeId, lastNodeSequenceId, nodeStates } = state;
  const index = lastNodeSequenceId / 2;
  const isOnRoute = index <= order.base && order.nodes[index] === lastNodeId;
  return isOnRoute && nodeStates.every(({ sequenceId }) => sequenceId >= lastNodeSequenceId) ? index : 0;
}

export function actionStateOf(order: VehicleOrder, { actionStates }: VehicleState) {
  const id = order.action?.actionId;
  return actionStates.findLast(({ actionId }) => actionId === id);
}

const REJECTION_TYPES = /order|valid|route|node|edge|map|param|support|reject|not_available|memory/i;
/** These are about something else, whatever other words they hold. */
const OTHER_TYPES = /(?<!following_)cancel|instant/i;

/**
 * Rejections linger (6.6.4), so one that names an order counts only for the latest message of that order. One that
 * names none counts if `isNews`.
 */
export function rejectionOf(
  order: VehicleOrder,
  isTaken: boolean,
  { errors, actionStates }: VehicleState,
  isNews: (error: VehicleError) => boolean,
) {
  // One that it lists, it has accepted.
  const isNewLayoutAction = (id: string) =>
    id.startsWith(`${order.orderId}.`) &&
    id.endsWith(`.${LAYOUT_ACTION}`) &&
    !actionStates.some(({ actionId }) => actionId === id);
  const rejection = errors.find((error) => {
    const [named, update, action] = ["orderId", "orderUpdateId", "actionId"].map((key) => referenceOf(error, key));
    const hasTheType = REJECTION_TYPES.test(error.errorType) && !OTHER_TYPES.test(error.errorType);
    if (named === undefined && action === undefined) return hasTheType && isNews(error);
    const isItsAction = action !== undefined && (action === order.action?.actionId || isNewLayoutAction(action));
    const isThisOrder = named === order.orderId || isItsAction;
    return isThisOrder && (hasTheType || !isTaken) && (update === undefined || Number(update) === order.updateId);
  });
  return rejection && errorInWords(rejection);
}

/** Some vehicles clear their order's IDs in the very state that tells its end. This puts them back. */
export function withClearedOrder(order: VehicleOrder, isTaken: boolean, state: VehicleState): VehicleState {
  if (state.orderId !== "" || isBusy(state) || hasHorizon(order)) return state;
  const status = actionStateOf(order, state)?.actionStatus;
  const isAtEnd = state.lastNodeId === order.nodes.at(-1);
  const hasEnded = status === "FINISHED" || (isAtEnd && (status === "FAILED" || (!order.action && isTaken)));
  if (!hasEnded) return state;
  return {
    ...state,
    orderId: order.orderId,
    orderUpdateId: order.updateId,
    lastNodeSequenceId: 2 * lastIndexOf(order),
  };
}

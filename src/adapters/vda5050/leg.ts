import type { Route } from "../../model/layout/layout.ts";
import { item } from "../../support/item.ts";
import { errorInWords, isBusy, referenceOf, type VehicleError, type VehicleState } from "./vehicle-state.ts";

/** Far enough before the end of its base that a vehicle need not brake, and near enough not to hog a station. */
const METRES_AHEAD = 5;

export type Purpose = "fetch" | "deliver" | "take-back" | "park";
type IsStation = (node: string) => boolean;

/**
 * One VDA 5050 order. It ends with its only action, so no vehicle can drive on after a failed pick or drop, and no
 * update joins at a node that has an action. Places on the route are indices of its nodes.
 */
export interface Leg {
  readonly orderId: string;
  readonly purpose: Purpose;
  /** Where it picks or drops. */
  readonly station: string | undefined;
  readonly route: Route;
  /** How far from the first node the vehicle may be. */
  readonly startDeviation: number;
  readonly updateId: number;
  /** Where the latest message begins. */
  readonly joint: number;
  /** The last released node. */
  readonly base: number;
  /** Stations beyond the base that are kept for it, since it has no place to wait before them. */
  readonly reserved: readonly string[];
  /** The vehicle has been seen to hold this order. */
  readonly taken: boolean;
  /** How it is being ended early: by `cancelOrder`, or also by an update that takes its horizon away. */
  readonly stopping?: "cancel" | "cut" | undefined;
  /** Why, if the vehicle is to blame. */
  readonly trouble?: string | undefined;
  /** The trouble is that no answer came, which may be the network's doing. */
  readonly unanswered?: boolean | undefined;
}

/** The first base ends before the first station, so an order that was never confirmed cannot lead to a pick. */
export function newLeg(
  plan: Pick<Leg, "orderId" | "purpose" | "station" | "route" | "startDeviation" | "reserved">,
  isStation: IsStation,
): Leg {
  return { ...plan, updateId: 0, joint: 0, base: lastBeforeStation(plan.route, 0, isStation), taken: false };
}

export function endOf({ route }: Leg): number {
  return route.edges.length;
}

export function isFullyReleased(leg: Leg): boolean {
  return leg.base === endOf(leg);
}

export function actionOf({ orderId, purpose }: Leg) {
  if (purpose === "park") return undefined;
  const actionType = purpose === "fetch" ? "pick" : "drop";
  return { actionType, actionId: `${orderId}.${actionType}` } as const;
}

export function nodeIds({ nodes }: Route, from = 0, until = nodes.length): string[] {
  return nodes.slice(from, until).map(({ id }) => id);
}

/** The stations with which a way begins. Taking them all at once, a vehicle never waits while it blocks one. */
export function leadingStations(way: readonly string[], isStation: IsStation): string[] {
  const free = way.findIndex((node) => !isStation(node));
  return way.slice(0, free < 0 ? way.length : free);
}

export function needsMoreBase(leg: Leg, reached: number): boolean {
  if (isFullyReleased(leg) || leg.stopping) return false;
  const left = leg.route.edges.slice(reached, leg.base);
  return left.length <= 1 || left.reduce((metres, { length }) => metres + length, 0) <= METRES_AHEAD;
}

/** The update that releases the stations which follow the base, and the way to the next one. */
export function extended(leg: Leg, stations: readonly string[], isStation: IsStation): Leg {
  const onRoute = Math.min(stations.length, endOf(leg) - leg.base);
  const base = lastBeforeStation(leg.route, leg.base + onRoute, isStation);
  return { ...leg, updateId: leg.updateId + 1, joint: leg.base, base, reserved: stations.slice(onRoute) };
}

export function cutShort(leg: Leg): Leg {
  return { ...leg, updateId: leg.updateId + 1, joint: leg.base, reserved: [], stopping: "cut" };
}

function lastBeforeStation({ nodes }: Route, from: number, isStation: IsStation): number {
  let last = from;
  while (last + 1 < nodes.length && !isStation(item(nodes, last + 1).id)) last++;
  return last;
}

/** For a state that names this leg's order. A vehicle that has just taken it still shows the last order's node. */
export function nodeReached(leg: Leg, state: VehicleState): number {
  const status = actionStateOf(leg, state)?.actionStatus;
  if (isFullyReleased(leg) && (status === "RUNNING" || status === "FINISHED")) return leg.base;
  const { lastNodeId, lastNodeSequenceId, nodeStates } = state;
  const index = lastNodeSequenceId / 2;
  const isOnRoute = index <= leg.base && leg.route.nodes[index]?.id === lastNodeId;
  return isOnRoute && nodeStates.every(({ sequenceId }) => sequenceId >= lastNodeSequenceId) ? index : 0;
}

export function actionStateOf(leg: Leg, { actionStates }: VehicleState) {
  const id = actionOf(leg)?.actionId;
  return actionStates.findLast(({ actionId }) => actionId === id);
}

/** What the vehicle says of a failed pick or drop, if anything. */
export function failureInWords(leg: Leg, state: VehicleState): string | undefined {
  const id = actionOf(leg)?.actionId;
  const error = state.errors.find((candidate) => id !== undefined && referenceOf(candidate, "actionId") === id);
  return error ? errorInWords(error) : actionStateOf(leg, state)?.resultDescription || undefined;
}

const REJECTION_TYPES = /order|valid|route|node|edge|map|param|support|reject/i;

/**
 * Rejections linger (6.6.4), so one that names an order counts only for the latest message of that order. One that
 * names none counts if `isNews`.
 */
export function rejectionOf(leg: Leg, { errors }: VehicleState, isNews: (error: VehicleError) => boolean) {
  const rejection = errors.find((error) => {
    const [order, update, action] = ["orderId", "orderUpdateId", "actionId"].map((key) => referenceOf(error, key));
    const hasTheType = REJECTION_TYPES.test(error.errorType) && !/cancel/i.test(error.errorType);
    if (order === undefined && action === undefined) return hasTheType && isNews(error);
    const isThisOrder = order === leg.orderId || (action !== undefined && action === actionOf(leg)?.actionId);
    return isThisOrder && (hasTheType || !leg.taken) && (update === undefined || Number(update) === leg.updateId);
  });
  return rejection && errorInWords(rejection);
}

/** Some vehicles clear their order's IDs in the very state that tells its end. This puts them back. */
export function withClearedOrder(leg: Leg, state: VehicleState): VehicleState {
  if (state.orderId !== "" || isBusy(state) || !isFullyReleased(leg)) return state;
  const status = actionStateOf(leg, state)?.actionStatus;
  const isAtEnd = state.lastNodeId === leg.route.nodes.at(-1)?.id;
  const hasEnded = status === "FINISHED" || (isAtEnd && (status === "FAILED" || (leg.purpose === "park" && leg.taken)));
  if (!hasEnded) return state;
  return { ...state, orderId: leg.orderId, orderUpdateId: leg.updateId, lastNodeSequenceId: 2 * endOf(leg) };
}

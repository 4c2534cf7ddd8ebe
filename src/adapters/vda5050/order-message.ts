import { metresBetween, type Point } from "../../model/floor/geometry.ts";
import type { LayoutNode, RouteEdge } from "../../model/layout/layout.ts";
import { item } from "../../support/item.ts";
import type { Dialect } from "./dialect.ts";
import type { VehicleSettings } from "./settings.ts";
import type { Site } from "./site.ts";
import { lastIndexOf, type VehicleOrder } from "./vehicle-order.ts";
import { LAYOUT_ACTION, type VehicleState } from "./vehicle-state.ts";
import type { ActionMessage, EdgeMessage, NodeMessage, OptionalField, OrderMessage } from "./wire/messages.ts";
import type { WireIds } from "./wire-ids.ts";

/** How the vehicle stood when it was first sent its order. A repeat must be the same, so this is kept. */
export type Start = Pick<VehicleState, "agvPosition" | "lastNodeId">;

export interface Wording {
  readonly settings: VehicleSettings;
  readonly site: Site;
  readonly dialect: Dialect;
  readonly ids: WireIds;
  /** The vehicle's own name for its map. */
  readonly map: string | undefined;
}

type PlannedAction = Omit<ActionMessage, "actionId">;

/** Section 6.6.6. Undefined for an order from before the layout was edited, which can only be cancelled. */
export function orderMessageOf(order: VehicleOrder, start: Start, wording: Wording): OrderMessage | undefined {
  const { site, settings, ids } = wording;
  const { joint, last } = order;
  // A node's heading comes from the edge that leads to it, so the edge before the joint is needed too.
  const first = Math.max(0, joint - 1);
  const edges = site.edgesAlong(settings.robot, order.nodes.slice(first, last + 1));
  if (!edges) return undefined;
  const indices = Array.from({ length: last - joint + 1 }, (_, offset) => joint + offset);
  return {
    orderId: ids.own(order.orderId),
    orderUpdateId: order.updateId,
    nodes: indices.map((index) =>
      index === 0 ? firstNode(order, start, wording) : laterNode(order, index, item(edges, index - 1 - first), wording),
    ),
    edges: indices.slice(0, -1).map((index) => edgeMessage(order, index, item(edges, index - first), wording)),
  };
}

/**
 * The vehicle must count as standing on it, however it stands: by a deviation that covers it or, failing that, by a
 * position that is its own (6.6.3.1). It has carried out the node's own actions as it came.
 */
function firstNode(order: VehicleOrder, { agvPosition, lastNodeId }: Start, wording: Wording): NodeMessage {
  const { site, settings, dialect } = wording;
  const node = site.node(item(order.nodes, 0));
  const { x, y } = (!dialect.supports("allowedDeviationXY") && agvPosition) || node;
  const offset = agvPosition ? metresBetween(node, agvPosition) : 0;
  const pose = {
    theta: dialect.requires("theta") ? asAngle(agvPosition?.theta ?? node.theta ?? 0) : undefined,
    allowedDeviationXY: Math.ceil((offset + settings.nodeTolerance) * 100) / 100,
    allowedDeviationTheta: dialect.requires("theta") || dialect.requires("allowedDeviationTheta") ? Math.PI : undefined,
  };
  const id = (dialect.profile.startsAtLastNode && lastNodeId) || node.id;
  return nodeMessage(order, 0, { id, x, y, map: node.map, ...pose }, wording);
}

/** All of it follows from the node and the way to it, so that it is the same when an update joins there. */
function laterNode(order: VehicleOrder, index: number, edge: RouteEdge, wording: Wording): NodeMessage {
  const { site, settings, dialect } = wording;
  const node = site.node(edge.to);
  const orIfRequired = (field: OptionalField, value: number) => (dialect.requires(field) ? value : undefined);
  const repeatsActions = dialect.profile.repeatsJointActions ?? dialect.wire.repeatsJointActions;
  const wanted = Math.min(settings.nodeDeviation, settings.nodeTolerance);
  const filledIn = {
    ...node,
    theta: node.theta ?? orIfRequired("theta", headingAtEnd(edge, site)),
    allowedDeviationXY: site.deviationAt(node.id, wanted) || orIfRequired("allowedDeviationXY", 0),
    allowedDeviationTheta:
      node.allowedDeviationTheta ?? orIfRequired("allowedDeviationTheta", node.theta === undefined ? Math.PI : 0),
    actions: index > order.joint || repeatsActions ? node.actions : undefined,
  };
  return nodeMessage(order, index, filledIn, wording);
}

function nodeMessage(order: VehicleOrder, index: number, node: LayoutNode, wording: Wording): NodeMessage {
  const { site, settings, dialect, ids } = wording;
  const { id, x, y, map, theta, allowedDeviationXY, allowedDeviationTheta, actions } = node;
  const mapId = (site.hasSeveralMaps ? map : undefined) ?? settings.map ?? wording.map ?? map ?? ids.other("map");
  const optional = supportedOf(dialect, {
    theta,
    allowedDeviationXY: allowedDeviationXY === undefined ? undefined : asFraction(allowedDeviationXY, dialect),
    allowedDeviationTheta: allowedDeviationTheta === undefined ? undefined : asFraction(allowedDeviationTheta, dialect),
  });
  return {
    nodeId: ids.node(id),
    sequenceId: 2 * index,
    released: index <= order.base,
    nodePosition: dialect.supports("nodePosition") ? { x, y, mapId, ...optional } : undefined,
    actions: [
      ...layoutActions(order, 2 * index, actions, wording),
      ...(index === lastIndexOf(order) ? handling(order, wording) : []),
    ],
  };
}

function edgeMessage(order: VehicleOrder, index: number, edge: RouteEdge, wording: Wording): EdgeMessage {
  const { site, settings, dialect, ids } = wording;
  const { id, from, to, types: _, actions, ...rules } = edge;
  const ends = [site.node(from), site.node(to)];
  const straight = { degree: 1, knotVector: [0, 0, 1, 1], controlPoints: ends.map(({ x, y }) => ({ x, y })) };
  const trajectory = rules.trajectory ?? (dialect.requires("trajectory") ? straight : undefined);
  const filledIn = {
    ...rules,
    maxSpeed: rules.maxSpeed ?? (dialect.requires("maxSpeed") ? site.speedOf(settings.robot) : undefined),
    trajectory: trajectory && {
      ...trajectory,
      knotVector: trajectory.knotVector.map((knot) => asFraction(knot, dialect)),
    },
  };
  return {
    edgeId: ids.other(id),
    sequenceId: 2 * index + 1,
    released: index < order.base,
    startNodeId: ids.node(from),
    endNodeId: ids.node(to),
    ...supportedOf(dialect, filledIn),
    actions: layoutActions(order, 2 * index + 1, actions, wording),
  };
}

function layoutActions(
  { orderId }: VehicleOrder,
  sequenceId: number,
  actions: readonly PlannedAction[] | undefined,
  wording: Wording,
): ActionMessage[] {
  const idOf = (number: number) => `${orderId}.${sequenceId}.${number}.${LAYOUT_ACTION}`;
  return actions?.map((action, number) => actionMessage(idOf(number), action, wording)) ?? [];
}

/** The parameters that the plant file sets are always sent, and our own three only if the vehicle knows them. */
function handling({ action, station }: VehicleOrder, wording: Wording): ActionMessage[] {
  if (!action || station === undefined) return [];
  const { site, settings, dialect } = wording;
  const { actionId, actionType } = action;
  const declared = dialect.factsheet.actions?.find((known) => known.actionType === actionType)?.actionParameters;
  const isKnown = (key: string) => declared?.some((known) => known.key === key) ?? dialect.supports("actionParameters");
  const usual = { stationType: settings.stationType, stationName: station, loadType: settings.loadType };
  const parameters = {
    ...Object.fromEntries(Object.entries(usual).filter(([key]) => isKnown(key))),
    ...settings[`${actionType}Parameters`],
    ...site.handlingAt(station, actionType),
  };
  const actionParameters = Object.entries(parameters)
    .filter(([, value]) => value !== "")
    .map(([key, value]) => ({ key, value }));
  return [actionMessage(actionId, { actionType, blockingType: "HARD", actionParameters }, wording)];
}

function actionMessage(id: string, { actionParameters = [], ...action }: PlannedAction, { dialect, ids }: Wording) {
  const sent = dialect.profile.takesOnlyText
    ? actionParameters.map(({ key, value }) => ({ key, value: String(value) }))
    : actionParameters;
  return { actionId: ids.own(id), ...action, actionParameters: sent.length > 0 ? sent : undefined };
}

function supportedOf<Fields extends Partial<Record<OptionalField, unknown>>>(dialect: Dialect, fields: Fields) {
  const isSent = ([field, value]: [string, unknown]) => value !== undefined && dialect.supports(field as OptionalField);
  return Object.fromEntries(Object.entries(fields).filter(isSent)) as Partial<Fields>;
}

/** The way that a vehicle faces as it comes off an edge. */
function headingAtEnd({ from, to, trajectory, orientation = 0, orientationType }: RouteEdge, site: Site): number {
  if (orientationType === "GLOBAL") return orientation;
  const points: readonly Point[] = trajectory?.controlPoints ?? [site.node(from), site.node(to)];
  const [before, end] = [item(points, points.length - 2), item(points, points.length - 1)];
  return asAngle(Math.atan2(end.y - before.y, end.x - before.x) + orientation);
}

function asAngle(radians: number): number {
  return Math.atan2(Math.sin(radians), Math.cos(radians));
}

/** JSON.stringify cannot write 1.0. The nudge is inward, since a knot must stay between 0 and 1. */
function asFraction(value: number, { profile }: Dialect): number {
  return profile.takesOnlyFractions && Number.isInteger(value) ? Math.abs(value - 1e-9) : value;
}

import type { RouteEdge } from "../../model/layout/layout.ts";
import type { VehicleSettings } from "./settings.ts";
import type { Site } from "./site.ts";
import { lastIndexOf, type VehicleOrder } from "./vehicle-order.ts";

/** What a vehicle's own messages have shown of it. */
export interface Identity {
  readonly manufacturer?: string | undefined;
  readonly version?: string | undefined;
  readonly map?: string | undefined;
}

type InstantActionType = "cancelOrder" | "startCharging" | "stopCharging" | "stateRequest";

export interface ChannelParts {
  readonly settings: VehicleSettings;
  readonly topicPrefix: string;
  readonly site: Site;
  publish(topic: string, message: object): void;
}

/** Words our messages for one vehicle. */
export class Channel {
  identity: Identity;
  readonly #parts: ChannelParts;
  readonly #headerIds = { order: 0, instantActions: 0 };

  constructor(parts: ChannelParts, identity: Identity) {
    this.#parts = parts;
    this.identity = identity;
  }

  get manufacturer(): string | undefined {
    return this.#parts.settings.manufacturer ?? this.identity.manufacturer;
  }

  /** Section 6.6.6. An update begins at the last node of the base before it. */
  sendOrder(order: VehicleOrder, startDeviation: number): void {
    const { site, settings } = this.#parts;
    const { orderId, updateId, joint, base, isCut } = order;
    const nodes = order.nodes.slice(joint, (isCut ? base : lastIndexOf(order)) + 1);
    const edges = site.edgesAlong(settings.robot, nodes);
    // An order from before the layout was edited can only be cancelled.
    if (!edges) return;
    this.#send("order", {
      orderId,
      orderUpdateId: updateId,
      nodes: nodes.map((node, index) => this.#node(order, node, joint + index, startDeviation)),
      edges: edges.map((edge, index) => edgeMessage(order, edge, joint + index)),
    });
  }

  /** Section 6.9. Returns the action's ID. */
  sendInstantAction(actionType: InstantActionType, uniqueId: string): string {
    const blockingType = actionType === "stateRequest" ? "NONE" : "HARD";
    const actionId = `${uniqueId}.${actionType}`;
    const actions = [{ actionId, actionType, blockingType }];
    const isDoubled = this.#parts.settings.alsoInstantActionsKey ?? this.#isVersion20;
    this.#send("instantActions", { actions, ...(isDoubled && { instantActions: actions }) });
    return actionId;
  }

  get #version(): string {
    return this.#parts.settings.version ?? this.identity.version ?? "2.1.0";
  }

  get #isVersion20(): boolean {
    return this.#version.startsWith("2.0");
  }

  #send(topic: "order" | "instantActions", body: object): void {
    const { settings, topicPrefix, publish } = this.#parts;
    const [manufacturer, serialNumber] = [this.manufacturer, settings.serialNumber];
    if (manufacturer === undefined) return;
    const header = { headerId: this.#headerIds[topic]++, timestamp: new Date().toISOString(), version: this.#version };
    publish(`${topicPrefix}/${manufacturer}/${serialNumber}/${topic}`, {
      ...header,
      manufacturer,
      serialNumber,
      ...body,
    });
  }

  #node(order: VehicleOrder, id: string, index: number, startDeviation: number) {
    const { settings, site } = this.#parts;
    const { x, y, theta, map } = site.node(id);
    const mapId = (site.hasSeveralMaps ? map : undefined) ?? settings.map ?? this.identity.map ?? map ?? "map";
    // The vehicle must count as standing on the first node, however it stands (6.6.3.1).
    const start = {
      allowedDeviationXY: startDeviation,
      ...((settings.alsoDeviationXyKey ?? this.#isVersion20) && { allowedDeviationXy: startDeviation }),
    };
    return {
      nodeId: id,
      sequenceId: 2 * index,
      released: index <= order.base,
      nodePosition: { x, y, mapId, ...(index === 0 ? start : { theta }) },
      actions: index === lastIndexOf(order) ? this.#actions(order) : [],
    };
  }

  #actions({ action, station }: VehicleOrder) {
    if (!action) return [];
    const { stationType, loadType, pickParameters, dropParameters } = this.#parts.settings;
    const extra = action.actionType === "pick" ? pickParameters : dropParameters;
    const actionParameters = Object.entries({ stationType, stationName: station, loadType, ...extra })
      .filter(([, value]) => value !== "")
      .map(([key, value]) => ({ key, value }));
    return [{ ...action, blockingType: "HARD", actionParameters }];
  }
}

function edgeMessage({ base }: VehicleOrder, { id, from, to, types: _, ...rules }: RouteEdge, index: number) {
  const sequenceId = 2 * index + 1;
  return { edgeId: id, sequenceId, released: index < base, startNodeId: from, endNodeId: to, ...rules, actions: [] };
}

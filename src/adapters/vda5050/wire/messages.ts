import type { LayoutEdge } from "../../../model/layout/layout.ts";

// What we have to say, under the names of version 2.1. Each version's file beside this one puts it into its own form.

export interface ActionMessage {
  readonly actionId: string;
  readonly actionType: string;
  readonly blockingType: "NONE" | "SOFT" | "HARD";
  readonly actionParameters?:
    | readonly { readonly key: string; readonly value: string | number | boolean }[]
    | undefined;
}

export interface PositionMessage {
  readonly x: number;
  readonly y: number;
  readonly mapId: string;
  readonly theta?: number | undefined;
  readonly allowedDeviationXY?: number | undefined;
  readonly allowedDeviationTheta?: number | undefined;
}

export interface NodeMessage {
  readonly nodeId: string;
  readonly sequenceId: number;
  readonly released: boolean;
  readonly nodePosition?: PositionMessage | undefined;
  readonly actions: readonly ActionMessage[];
}

type EdgeRules = Omit<LayoutEdge, "id" | "from" | "to" | "types" | "actions">;

export interface EdgeMessage extends EdgeRules {
  readonly edgeId: string;
  readonly sequenceId: number;
  readonly released: boolean;
  readonly startNodeId: string;
  readonly endNodeId: string;
  readonly actions: readonly ActionMessage[];
}

export interface OrderMessage {
  readonly orderId: string;
  readonly orderUpdateId: number;
  readonly nodes: readonly NodeMessage[];
  readonly edges: readonly EdgeMessage[];
}

/** The fields of an order that the standard leaves optional, as far as we ever send them. */
export type OptionalField =
  "nodePosition" | "actionParameters" | Exclude<keyof PositionMessage, "x" | "y" | "mapId"> | keyof EdgeRules;

export type InstantActionType =
  | "cancelOrder"
  | "startCharging"
  | "stopCharging"
  | "startPause"
  | "stopPause"
  | "stateRequest"
  | "factsheetRequest"
  | "clearInstantActions";

export interface InstantAction {
  readonly actionId: string;
  readonly actionType: InstantActionType;
  /** The order that a cancellation is meant for. */
  readonly orderId?: string | undefined;
}

/** One major version's form of our messages, without their headers, and the rules that come with it. */
export interface Wire {
  order(message: OrderMessage): object;
  instantActions(action: InstantAction): object;
  /** An update's first node has its actions again. */
  readonly repeatsJointActions: boolean;
  readonly takesUpdateAfterCancel: boolean;
  readonly takesRequestsInManualMode: boolean;
}

import { z } from "zod";
import type { LayoutNode } from "../../model/layout/layout.ts";

const actionSchema = z.object({
  actionId: z.string(),
  actionType: z.string(),
  actionParameters: z.array(z.object({ key: z.string(), value: z.unknown() })).default([]),
});
const nodeSchema = z.object({
  nodeId: z.string(),
  sequenceId: z.int(),
  released: z.boolean(),
  nodePosition: z.object({ x: z.number(), y: z.number(), allowedDeviationXY: z.number().optional() }),
  actions: z.array(actionSchema),
});
const edgeSchema = z.object({
  edgeId: z.string(),
  sequenceId: z.int(),
  released: z.boolean(),
  length: z.number().min(0).optional(),
});
const orderSchema = z.object({
  orderId: z.string(),
  orderUpdateId: z.int(),
  nodes: z.tuple([nodeSchema], nodeSchema),
  edges: z.array(edgeSchema),
});
const instantActionsSchema = z.object({ actions: z.array(actionSchema) });

type Order = z.output<typeof orderSchema>;
type Node = z.output<typeof nodeSchema>;
type Action = z.output<typeof actionSchema> & { status: string; secondsLeft: number };

export interface Build {
  readonly start: LayoutNode;
  speed: number;
  /** How long a pick or a drop takes there. */
  secondsAt(station: unknown): number;
}

/** A vehicle that keeps to VDA 5050, drives in straight lines at one speed, and never tires. */
export class StandIn {
  /** Its state has changed in a way that must be reported at once (6.10). */
  hasNews = true;
  isLoaded = false;
  readonly build: Build;
  #position: { x: number; y: number };
  #theta = 0;
  #order = { orderId: "", orderUpdateId: 0 };
  #last: { nodeId: string; sequenceId: number };
  #nodes: Node[] = [];
  #edges: Order["edges"] = [];
  #metresLeft: number | undefined;
  #actions: Action[] = [];
  #instantAction: { actionId: string; actionType: string; actionStatus: string } | undefined;
  #warnings: object[] = [];

  constructor(build: Build) {
    this.build = build;
    this.#position = { x: build.start.x, y: build.start.y };
    this.#last = { nodeId: build.start.id, sequenceId: 0 };
  }

  /** A state message without its header. */
  get state() {
    const waiting = this.#nodes.flatMap(({ actions }) => actions.map((action) => ({ ...action, status: "WAITING" })));
    const actionStates = [...this.#actions, ...waiting].map(({ actionId, actionType, status }) => ({
      actionId,
      actionType,
      actionStatus: status,
    }));
    return {
      ...this.#order,
      lastNodeId: this.#last.nodeId,
      lastNodeSequenceId: this.#last.sequenceId,
      nodeStates: this.#nodes.map(({ nodeId, sequenceId, released }) => ({ nodeId, sequenceId, released })),
      edgeStates: this.#edges.map(({ edgeId, sequenceId, released }) => ({ edgeId, sequenceId, released })),
      actionStates: this.#instantAction ? [...actionStates, this.#instantAction] : actionStates,
      driving: !this.#actionInHand && this.#nodes[0]?.released === true,
      agvPosition: {
        ...this.#position,
        theta: this.#theta,
        mapId: this.build.start.map ?? "map",
        positionInitialized: true,
      },
      loads: this.isLoaded ? [{}] : [],
      operatingMode: "AUTOMATIC",
      batteryState: { batteryCharge: 100, charging: false },
      safetyState: { eStop: "NONE", fieldViolation: false },
      errors: this.#warnings,
    };
  }

  /** Figure 8 of the standard. */
  takeOrder(message: unknown): void {
    const order = orderSchema.safeParse(message).data;
    const isUpdate = order?.orderId === this.#order.orderId;
    this.hasNews = true;
    if (isUpdate && order.orderUpdateId === this.#order.orderUpdateId) return;
    if (!order) this.#warn("validationError", "the order is malformed", {});
    else if (isUpdate) this.#takeUpdate(order);
    else this.#takeNewOrder(order);
  }

  takeInstantActions(message: unknown): void {
    for (const { actionId, actionType } of instantActionsSchema.safeParse(message).data?.actions ?? []) {
      const isCancel = actionType === "cancelOrder";
      const succeeds = isCancel ? this.#isBusy : actionType === "stateRequest";
      if (isCancel && succeeds) this.#cancel();
      else if (isCancel) this.#warn("noOrderToCancel", "there is no order to cancel", { actionId });
      this.#instantAction = { actionId, actionType, actionStatus: succeeds ? "FINISHED" : "FAILED" };
      this.hasNews = true;
    }
  }

  advance(seconds: number): void {
    let left = seconds;
    while (left > 0) {
      const [action, next] = [this.#actionInHand, this.#nodes[0]];
      if (action) left = this.#work(action, left);
      else if (next?.released) left = this.#drive(next, left);
      else return;
    }
  }

  get #actionInHand(): Action | undefined {
    return this.#actions.find(({ status }) => status === "RUNNING");
  }

  get #isBusy(): boolean {
    return this.#nodes.length > 0 || this.#actionInHand !== undefined;
  }

  #takeNewOrder(order: Order): void {
    const { orderId, nodes, edges } = order;
    const [first, ...rest] = nodes;
    const { x, y, allowedDeviationXY = 0 } = first.nodePosition;
    if (this.#isBusy) this.#warn("orderError", "it is busy with another order", { orderId });
    else if (Math.hypot(x - this.#position.x, y - this.#position.y) > Math.max(allowedDeviationXY, 0.1)) {
      this.#warn("noRouteError", "it is not at the first node", { orderId });
    } else {
      this.#actions = [];
      this.#accept(order, rest, edges);
      this.#pass(first);
    }
  }

  #takeUpdate(order: Order): void {
    const { orderId, orderUpdateId, nodes, edges } = order;
    const [joint, ...rest] = nodes;
    const base = this.#nodes.filter(({ released }) => released);
    const { nodeId, sequenceId } = base.at(-1) ?? this.#last;
    if (orderUpdateId > this.#order.orderUpdateId && joint.nodeId === nodeId && joint.sequenceId === sequenceId) {
      this.#accept(order, [...base, ...rest], [...this.#edges.filter(({ released }) => released), ...edges]);
    } else this.#warn("orderUpdateError", "the update does not join the base", { orderId, orderUpdateId });
  }

  #accept({ orderId, orderUpdateId }: Order, nodes: Node[], edges: Order["edges"]): void {
    this.#order = { orderId, orderUpdateId };
    this.#nodes = nodes;
    this.#edges = edges;
    this.#warnings = [];
  }

  #warn(errorType: string, errorDescription: string, references: Record<string, string | number>): void {
    const errorReferences = Object.entries(references).map(([key, value]) => ({
      referenceKey: key,
      referenceValue: String(value),
    }));
    this.#warnings = [{ errorType, errorLevel: "WARNING", errorDescription, errorReferences }];
  }

  #cancel(): void {
    for (const action of this.#actions) if (action.status === "RUNNING") action.status = "FAILED";
    const unreached = this.#nodes.flatMap(({ actions }) => actions);
    this.#actions.push(...unreached.map((action) => ({ ...action, status: "FAILED", secondsLeft: 0 })));
    this.#nodes = [];
    this.#edges = [];
    this.#metresLeft = undefined;
  }

  #pass({ nodeId, sequenceId, actions }: Node): void {
    this.#last = { nodeId, sequenceId };
    this.hasNews = true;
    for (const action of actions) {
      const station = action.actionParameters.find(({ key }) => key === "stationName")?.value;
      this.#actions.push({ ...action, status: "RUNNING", secondsLeft: this.build.secondsAt(station) });
    }
  }

  /** Returns the seconds that are left over, as `#drive` does. */
  #work(action: Action, seconds: number): number {
    action.secondsLeft -= seconds;
    if (action.secondsLeft > 0) return 0;
    const isPossible = action.actionType === (this.isLoaded ? "drop" : "pick");
    if (isPossible) this.isLoaded = !this.isLoaded;
    action.status = isPossible ? "FINISHED" : "FAILED";
    this.hasNews = true;
    return -action.secondsLeft;
  }

  /** An edge that is longer than the straight line takes as long as its length says. */
  #drive(next: Node, seconds: number): number {
    const [dx, dy] = [next.nodePosition.x - this.#position.x, next.nodePosition.y - this.#position.y];
    const metresLeft = this.#metresLeft ?? this.#edges[0]?.length ?? Math.hypot(dx, dy);
    const metres = seconds * this.build.speed;
    const share = metres >= metresLeft ? 1 : metres / metresLeft;
    this.#position = { x: this.#position.x + share * dx, y: this.#position.y + share * dy };
    this.#theta = Math.atan2(dy, dx);
    this.#metresLeft = share < 1 ? metresLeft - metres : undefined;
    if (share < 1) return 0;
    this.#nodes.shift();
    this.#edges.shift();
    this.#pass(next);
    return (metres - metresLeft) / this.build.speed;
  }
}

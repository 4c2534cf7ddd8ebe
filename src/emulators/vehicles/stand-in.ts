import { z } from "zod";
import type { LayoutNode } from "../../model/layout/layout.ts";
import { Body } from "../../simulation/body.ts";
import { VirtualClock } from "../../simulation/virtual-clock.ts";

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
  maxSpeed: z.number().positive().optional(),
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
type Action = z.output<typeof actionSchema> & { status: string };

export interface Build {
  readonly start: LayoutNode;
  speed: number;
  /** How long a pick or a drop takes there. */
  secondsAt(station: unknown, actionType: string): number;
}

/** A vehicle that keeps to VDA 5050, drives in straight lines at one speed, and never tires. */
export class StandIn {
  /** Its state has changed in a way that must be reported at once (6.10). */
  hasNews = true;
  isLoaded = false;
  readonly build: Build;
  readonly #clock = new VirtualClock();
  readonly #body = new Body(this.#clock);
  /** Where it stands, or where it began the edge that it is on. */
  #origin: { x: number; y: number };
  #theta = 0;
  #order = { orderId: "", orderUpdateId: 0 };
  #last: { nodeId: string; sequenceId: number };
  #nodes: Node[] = [];
  #edges: Order["edges"] = [];
  #actions: Action[] = [];
  #instantAction: { actionId: string; actionType: string; actionStatus: string } | undefined;
  #warnings: object[] = [];

  constructor(build: Build) {
    this.build = build;
    this.#origin = { x: build.start.x, y: build.start.y };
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
    const until = this.#clock.now + seconds;
    if (!this.#body.isBusy) this.#goOn();
    while (this.#clock.runNext(until));
  }

  get #position(): { x: number; y: number } {
    const [{ x, y }, next] = [this.#origin, this.#nodes[0]?.nodePosition];
    const share = this.#actionInHand ? 0 : this.#body.share;
    return next ? { x: x + share * (next.x - x), y: y + share * (next.y - y) } : { x, y };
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
    this.#origin = this.#position;
    this.#body.abandon();
    for (const action of this.#actions) if (action.status === "RUNNING") action.status = "FAILED";
    const unreached = this.#nodes.flatMap(({ actions }) => actions);
    this.#actions.push(...unreached.map((action) => ({ ...action, status: "FAILED" })));
    this.#nodes = [];
    this.#edges = [];
  }

  #pass({ nodeId, sequenceId, actions }: Node): void {
    this.#last = { nodeId, sequenceId };
    this.hasNews = true;
    this.#actions.push(...actions.map((action) => ({ ...action, status: "RUNNING" })));
  }

  #goOn(): void {
    const action = this.#actionInHand;
    if (!action) {
      this.#body.follow({ nextEdge: () => this.#setOff(), reachNode: () => this.#reachNode() });
      return;
    }
    const station = action.actionParameters.find(({ key }) => key === "stationName")?.value;
    this.#body.work(this.build.secondsAt(station, action.actionType), () => {
      const isPossible = action.actionType === (this.isLoaded ? "drop" : "pick");
      if (isPossible) this.isLoaded = !this.isLoaded;
      action.status = isPossible ? "FINISHED" : "FAILED";
      this.hasNews = true;
      this.#goOn();
    });
  }

  /** An edge that is longer than the straight line takes as long as its length says. */
  #setOff(): number | undefined {
    const [next, { length, maxSpeed = Infinity } = {}] = [this.#nodes[0], this.#edges[0]];
    if (!next?.released) return undefined;
    const [dx, dy] = [next.nodePosition.x - this.#origin.x, next.nodePosition.y - this.#origin.y];
    this.#theta = Math.atan2(dy, dx);
    return (length ?? Math.hypot(dx, dy)) / Math.min(this.build.speed, maxSpeed);
  }

  #reachNode(): void {
    const node = this.#nodes.shift();
    this.#edges.shift();
    if (!node) return;
    this.#origin = { x: node.nodePosition.x, y: node.nodePosition.y };
    this.#pass(node);
    if (this.#actionInHand) this.#goOn();
  }
}

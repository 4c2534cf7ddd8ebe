import { z } from "zod";
import { metresBetween, type Point } from "../../model/floor/geometry.ts";
import type { LayoutNode } from "../../model/layout/layout.ts";
import { Body } from "../../simulation/body.ts";
import { VirtualClock } from "../../simulation/virtual-clock.ts";
import { type BatteryBuild, type Charger, StandInBattery } from "./stand-in-battery.ts";

/** In metres: how near to a charger it must stand. */
const CHARGER_REACH = 0.5;
const FLAT_ERROR = { errorType: "batteryEmpty", errorLevel: "FATAL", errorDescription: "its battery is flat" };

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
  /** Without one it never tires. */
  readonly battery?: BatteryBuild | undefined;
  readonly chargers: readonly Charger[];
  /** How long a pick or a drop takes there. */
  secondsAt(station: unknown, actionType: string): number;
}

/** A vehicle that keeps to VDA 5050, and drives in straight lines at one speed. */
export class StandIn {
  /** Its state has changed in a way that must be reported at once (6.10). */
  hasNews = true;
  isLoaded = false;
  readonly build: Build;
  readonly battery: StandInBattery | undefined;
  readonly #clock = new VirtualClock();
  readonly #body = new Body(this.#clock);
  /** Where it stands, or where it began the edge that it is on. */
  #origin: { x: number; y: number };
  #theta = 0;
  /** Up to `#origin`. */
  #metresDriven = 0;
  #edgeInHand: { readonly metres: number; readonly seconds: number } | undefined;
  #order = { orderId: "", orderUpdateId: 0 };
  #last: { nodeId: string; sequenceId: number };
  #lastPoint: Point | undefined;
  #nodes: Node[] = [];
  #edges: Order["edges"] = [];
  #actions: Action[] = [];
  /** The latest of each type. */
  readonly #instantActions = new Map<string, { actionId: string; actionType: string; actionStatus: string }>();
  #warnings: object[] = [];

  constructor(build: Build) {
    this.build = build;
    this.#origin = { x: build.start.x, y: build.start.y };
    this.#last = { nodeId: build.start.id, sequenceId: 0 };
    this.battery = build.battery && new StandInBattery(build.battery, this.#clock, () => this.#odometer);
  }

  /** The same vehicle, switched on again there. It keeps its load and its charge, and has forgotten all else. */
  restartedAt(start: LayoutNode): StandIn {
    const restarted = new StandIn({ ...this.build, start });
    restarted.isLoaded = this.isLoaded;
    if (restarted.battery && this.battery) restarted.battery.charge = this.battery.charge;
    return restarted;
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
      actionStates: [...actionStates, ...this.#instantActions.values()],
      driving: !this.#isFlat && !this.#actionInHand && this.#nodes[0]?.released === true,
      agvPosition: {
        ...this.#position,
        theta: this.#theta,
        mapId: this.build.start.map ?? "map",
        positionInitialized: true,
      },
      loads: this.isLoaded ? [{}] : [],
      operatingMode: "AUTOMATIC",
      batteryState: { batteryCharge: this.battery?.reading ?? 100, charging: this.battery?.isCharging ?? false },
      safetyState: { eStop: "NONE", fieldViolation: false },
      errors: this.#isFlat ? [FLAT_ERROR, ...this.#warnings] : this.#warnings,
    };
  }

  /** Figure 8 of the standard. */
  takeOrder(message: unknown): void {
    const order = orderSchema.safeParse(message).data;
    const isUpdate = order?.orderId === this.#order.orderId;
    this.hasNews = true;
    if (isUpdate && order.orderUpdateId === this.#order.orderUpdateId) return;
    if (!order) this.#warn("validationError", "the order is malformed", {});
    else if (this.battery?.isCharging) this.#warn("orderError", "it is charging", { orderId: order.orderId });
    else if (isUpdate) this.#takeUpdate(order);
    else this.#takeNewOrder(order);
  }

  takeInstantActions(message: unknown): void {
    for (const { actionId, actionType } of instantActionsSchema.safeParse(message).data?.actions ?? []) {
      const [errorType, description] = this.#carryOut(actionType) ?? [];
      if (errorType && description) this.#warn(errorType, description, { actionId });
      this.#instantActions.set(actionType, { actionId, actionType, actionStatus: errorType ? "FAILED" : "FINISHED" });
      this.hasNews = true;
    }
  }

  advance(seconds: number): void {
    const until = this.#clock.now + seconds;
    const newsBefore = this.battery?.news;
    this.#settleBattery();
    if (!this.#body.isBusy) this.#goOn();
    for (let hasRun = true; hasRun || this.#clock.now < until; this.#settleBattery()) {
      const { metres = 0, seconds: edgeSeconds = 0 } = this.#edgeInHand ?? {};
      const secondsLeft = this.battery?.secondsLeftAt(edgeSeconds > 0 ? metres / edgeSeconds : 0) ?? Infinity;
      hasRun = this.#clock.runNext(Math.min(until, this.#clock.now + Math.max(secondsLeft, 1e-6)));
    }
    this.hasNews ||= this.battery?.news !== newsBefore;
  }

  #settleBattery(): void {
    this.battery?.settle();
    if (this.#isFlat !== this.#body.halted) this.#body.halted = this.#isFlat;
  }

  /** Returns the type and the words of the error, if it fails. */
  #carryOut(actionType: string): [string, string] | undefined {
    if (actionType === "cancelOrder" && !this.#isBusy) return ["noOrderToCancel", "there is no order to cancel"];
    if (actionType === "startCharging") {
      const failure = this.#startCharging();
      return failure === undefined ? undefined : ["chargingError", failure];
    }
    if (actionType === "cancelOrder") this.#cancel();
    else if (actionType === "stopCharging") this.battery?.connect(undefined);
    else if (actionType !== "stateRequest") return ["instantActionError", "it does not know this action"];
    return undefined;
  }

  #startCharging(): string | undefined {
    const here = this.#position;
    const [charger] = this.build.chargers.toSorted(
      (one, other) => metresBetween(one, here) - metresBetween(other, here),
    );
    if (!this.battery) return "it has no battery";
    if (this.#isFlat) return FLAT_ERROR.errorDescription;
    if (this.#isBusy) return "it is busy with an order";
    if (!charger || metresBetween(charger, here) > CHARGER_REACH) return "it is not on a charger";
    this.battery.connect(charger);
    return charger.fault?.words;
  }

  get #isFlat(): boolean {
    return this.battery?.isFlat === true;
  }

  get #odometer(): number {
    return this.#metresDriven + (this.#edgeInHand?.metres ?? 0) * this.#body.share;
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
      this.#instantActions.clear();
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
    this.#metresDriven = this.#odometer;
    this.#edgeInHand = undefined;
    this.#body.abandon();
    for (const action of this.#actions) if (action.status === "RUNNING") action.status = "FAILED";
    const unreached = this.#nodes.flatMap(({ actions }) => actions);
    this.#actions.push(...unreached.map((action) => ({ ...action, status: "FAILED" })));
    this.#nodes = [];
    this.#edges = [];
  }

  #pass({ nodeId, sequenceId, nodePosition, actions }: Node): void {
    this.#lastPoint = nodePosition;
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
    const seconds = (length ?? Math.hypot(dx, dy)) / Math.min(this.build.speed, maxSpeed);
    // After a cancellation it starts part of the way along.
    const chord = metresBetween(this.#lastPoint ?? this.#origin, next.nodePosition);
    const metres = chord > 0 ? ((length ?? chord) * Math.hypot(dx, dy)) / chord : (length ?? 0);
    this.#edgeInHand = { metres, seconds };
    return seconds;
  }

  #reachNode(): void {
    const node = this.#nodes.shift();
    this.#edges.shift();
    this.#metresDriven += this.#edgeInHand?.metres ?? 0;
    this.#edgeInHand = undefined;
    if (!node) return;
    this.#origin = { x: node.nodePosition.x, y: node.nodePosition.y };
    this.#pass(node);
    if (this.#actionInHand) this.#goOn();
  }
}

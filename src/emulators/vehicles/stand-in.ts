import { metresBetween, type Point } from "../../model/floor/geometry.ts";
import type { LayoutNode } from "../../model/layout/layout.ts";
import { Body } from "../../simulation/body.ts";
import { VirtualClock } from "../../simulation/virtual-clock.ts";
import { actionsFromVersion3, orderFromVersion3, stateInVersion3 } from "./in-version-3.ts";
import { type BatteryBuild, type Charger, StandInBattery } from "./stand-in-battery.ts";
import { type Abilities, factsheetOf } from "./stand-in-factsheet.ts";
import {
  type Action,
  type Complaint,
  ERROR_TYPES,
  instantActionsSchema,
  type Node,
  type Order,
  orderSchema,
  parameterOf,
} from "./stand-in-messages.ts";

/** In metres: how near to a charger it must stand. */
const CHARGER_REACH = 0.5;
const FLAT: Complaint = { kind: "flat", words: "its battery is flat" };

type Progress = Action & { status: string };

export interface Build extends Abilities {
  readonly start: LayoutNode;
  version: string;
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
  /** It has been asked for its factsheet. */
  owesFactsheet = false;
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
  #actions: Progress[] = [];
  #instantActions: Progress[] = [];
  #warning: Complaint | undefined;
  #isPaused = false;
  #isCancelled = false;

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

  get isVersion3(): boolean {
    return this.build.version.startsWith("3");
  }

  /** Without its header. */
  get factsheet() {
    return factsheetOf(this.build, this.isVersion3);
  }

  /** In its own version, and without its header. */
  get stateMessage() {
    return this.isVersion3 ? stateInVersion3(this.state, this.#instantActions.length) : this.state;
  }

  /** Under the names of version 2. */
  get state() {
    const waiting = this.#actionsAhead.map((action) => ({ ...action, status: "WAITING" }));
    const actionStates = [...this.#actions, ...waiting, ...this.#instantActions].map(
      ({ actionId, actionType, status }) => ({
        actionId,
        actionType,
        actionStatus: status,
      }),
    );
    return {
      ...this.#order,
      lastNodeId: this.#last.nodeId,
      lastNodeSequenceId: this.#last.sequenceId,
      nodeStates: this.#nodes.map(({ nodeId, sequenceId, released }) => ({ nodeId, sequenceId, released })),
      edgeStates: this.#edges.map(({ edgeId, sequenceId, released }) => ({ edgeId, sequenceId, released })),
      actionStates,
      paused: this.#isPaused,
      driving: !this.#isFlat && !this.#isPaused && !this.#actionInHand && this.#nodes[0]?.released === true,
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
      errors: [
        ...(this.#isFlat ? [this.#errorOf(FLAT, "FATAL")] : []),
        ...(this.#warning ? [this.#errorOf(this.#warning, "WARNING")] : []),
      ],
    };
  }

  /** Figure 8 of the standard. */
  takeOrder(message: unknown): void {
    const order = orderSchema.safeParse(this.isVersion3 ? orderFromVersion3(message) : message).data;
    const isUpdate = order?.orderId === this.#order.orderId;
    this.hasNews = true;
    if (isUpdate && order.orderUpdateId === this.#order.orderUpdateId) return;
    if (!order) this.#warn("malformed", "the order is malformed", {});
    else if (this.battery?.isCharging) this.#warn("charging", "it is charging", { orderId: order.orderId });
    else if (isUpdate) this.#takeUpdate(order);
    else this.#takeNewOrder(order);
  }

  takeInstantActions(message: unknown): void {
    const { data } = instantActionsSchema.safeParse(this.isVersion3 ? actionsFromVersion3(message) : message);
    for (const action of data ?? []) {
      const failure = this.#carryOut(action);
      if (failure) this.#warn(failure.kind, failure.words, { actionId: action.actionId });
      // In version 2 nothing but a new order empties the list, so it keeps only the latest of each type.
      const kept = this.#instantActions.filter(({ actionType }) => this.isVersion3 || actionType !== action.actionType);
      this.#instantActions = [...kept, { ...action, status: failure ? "FAILED" : "FINISHED" }];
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
      const secondsLeft =
        this.battery?.secondsLeftAt(edgeSeconds > 0 && !this.#body.halted ? metres / edgeSeconds : 0) ?? Infinity;
      hasRun = this.#clock.runNext(Math.min(until, this.#clock.now + Math.max(secondsLeft, 1e-6)));
    }
    this.hasNews ||= this.battery?.news !== newsBefore;
  }

  #settleBattery(): void {
    this.battery?.settle();
    const isHalted = this.#isFlat || this.#isPaused;
    if (isHalted !== this.#body.halted) this.#body.halted = isHalted;
  }

  /** Returns what went wrong, if anything did. */
  #carryOut(action: Action): Complaint | undefined {
    const { actionType } = action;
    if (actionType === "cancelOrder") {
      const isMeant = (parameterOf(action, "orderId") ?? this.#order.orderId) === this.#order.orderId;
      if (!this.#isBusy || !isMeant) return { kind: "nothingToCancel", words: "there is no order to cancel" };
      this.#cancel();
    } else if (actionType === "startCharging") {
      const words = this.#startCharging();
      return words === undefined ? undefined : { kind: "noCharge", words };
    } else if (actionType === "stopCharging") this.battery?.connect(undefined);
    else if (actionType === "startPause" || actionType === "stopPause") this.#isPaused = actionType === "startPause";
    else if (actionType === "factsheetRequest") this.owesFactsheet = true;
    else if (actionType === "clearInstantActions" && this.isVersion3) this.#instantActions = [];
    else if (actionType !== "stateRequest") return { kind: "unknownAction", words: "it does not know this action" };
    return undefined;
  }

  #startCharging(): string | undefined {
    const here = this.#position;
    const [charger] = this.build.chargers.toSorted(
      (one, other) => metresBetween(one, here) - metresBetween(other, here),
    );
    if (!this.battery) return "it has no battery";
    if (this.#isFlat) return FLAT.words;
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

  get #actionsAhead(): Action[] {
    return [...this.#nodes, ...this.#edges].flatMap(({ actions }) => actions);
  }

  get #actionInHand(): Progress | undefined {
    return this.#actions.find(({ status }) => status === "RUNNING");
  }

  get #isBusy(): boolean {
    return this.#nodes.length > 0 || this.#actionInHand !== undefined;
  }

  #takeNewOrder(order: Order): void {
    const { orderId, nodes, edges } = order;
    const [first, ...rest] = nodes;
    const { x, y, allowedDeviationXY = 0 } = first.nodePosition;
    if (this.#isBusy) this.#warn("busy", "it is busy with another order", { orderId });
    else if (Math.hypot(x - this.#position.x, y - this.#position.y) > Math.max(allowedDeviationXY, 0.1)) {
      this.#warn("offStart", "it is not at the first node", { orderId });
    } else {
      this.#actions = [];
      if (!this.isVersion3) this.#instantActions = [];
      this.#isCancelled = false;
      this.#accept(order, rest, edges);
      this.#pass(first);
    }
  }

  #takeUpdate(order: Order): void {
    const { orderId, orderUpdateId, nodes, edges } = order;
    const [joint, ...rest] = nodes;
    const base = this.#nodes.filter(({ released }) => released);
    const { nodeId, sequenceId } = base.at(-1) ?? this.#last;
    if (this.#isCancelled && this.isVersion3)
      this.#warn("cancelled", "the order was cancelled", { orderId, orderUpdateId });
    else if (orderUpdateId > this.#order.orderUpdateId && joint.nodeId === nodeId && joint.sequenceId === sequenceId) {
      this.#accept(order, [...base, ...rest], [...this.#edges.filter(({ released }) => released), ...edges]);
    } else this.#warn("badUpdate", "the update does not join the base", { orderId, orderUpdateId });
  }

  #accept({ orderId, orderUpdateId }: Order, nodes: Node[], edges: Order["edges"]): void {
    this.#order = { orderId, orderUpdateId };
    this.#nodes = nodes;
    this.#edges = edges;
    this.#warning = undefined;
  }

  #warn(kind: Complaint["kind"], words: string, references: Complaint["references"] & object): void {
    this.#warning = { kind, words, references };
  }

  #errorOf({ kind, words, references = {} }: Complaint, errorLevel: string) {
    const errorReferences = Object.entries(references).map(([key, value]) => ({
      referenceKey: key,
      referenceValue: String(value),
    }));
    return {
      errorType: ERROR_TYPES[kind][this.isVersion3 ? 1 : 0],
      errorLevel,
      errorDescription: words,
      errorReferences,
    };
  }

  #cancel(): void {
    this.#origin = this.#position;
    this.#metresDriven = this.#odometer;
    this.#edgeInHand = undefined;
    this.#body.abandon();
    for (const action of this.#actions) if (action.status === "RUNNING") action.status = "FAILED";
    this.#actions.push(...this.#actionsAhead.map((action) => ({ ...action, status: "FAILED" })));
    this.#isCancelled = true;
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
    const isHandling = action.actionType === "pick" || action.actionType === "drop";
    const seconds = isHandling ? this.build.secondsAt(parameterOf(action, "stationName"), action.actionType) : 0;
    this.#body.work(seconds, () => {
      const isPossible = !isHandling || action.actionType === (this.isLoaded ? "drop" : "pick");
      if (isPossible && isHandling) this.isLoaded = !this.isLoaded;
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
    const { actions = [] } = this.#edges.shift() ?? {};
    this.#actions.push(...actions.map((action) => ({ ...action, status: "FINISHED" })));
    this.#metresDriven += this.#edgeInHand?.metres ?? 0;
    this.#edgeInHand = undefined;
    if (!node) return;
    this.#origin = { x: node.nodePosition.x, y: node.nodePosition.y };
    this.#pass(node);
    if (this.#actionInHand) this.#goOn();
  }
}

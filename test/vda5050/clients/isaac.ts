import { complaint, FIELDS, HEADER, hasOnly, isOver, RosClient } from "./chassis.ts";

/** Behaves as the bridge and the client of NVIDIA's isaac_ros_cloud_control (main, c7234a1) read. */
export class IsaacClient extends RosClient {
  rejections = [];
  /** Its navigation gives up when it is to drive to a node of which this holds. */
  findsNoWayTo = (_node) => false;
  #mode = "idle";
  #order;
  #at = 0;
  #isAtStop = true;
  #told = { orderId: "", lastNodeId: "", lastNodeSequenceId: 0, nodeStates: [], actionStates: [], errors: [] };

  /** It never fills in its header, its update's ID, `paused` or its loads. */
  get state() {
    return structuredClone({
      ...{ headerId: 0, version: "", manufacturer: "", serialNumber: "", ...this.#told, orderUpdateId: 0 },
      ...{ agvPosition: this.chassis.agvPosition, driving: this.chassis.isDriving, paused: false },
      ...{ edgeStates: [], loads: [], informations: [], newBaseRequested: false, operatingMode: "AUTOMATIC" },
      batteryState: { batteryCharge: 100, charging: false },
      safetyState: { eStop: "NONE", fieldViolation: false },
    });
  }

  takeOrder(order) {
    if (!this.survives(() => checkOrder(order))) return;
    if (this.#canAccept) this.#begin(order);
    else if (order.orderId !== this.#order.orderId) {
      this.#told.errors.push(
        complaint("orderUpdateError", "WARNING", "An order is running", { orderId: order.orderId }),
      );
      this.rejections.push("An order is running");
    }
  }

  takeInstantActions(message) {
    if (!this.survives(() => hasOnly(message, `${HEADER} instantActions`))) return;
    for (const { actionId, actionType } of message.instantActions) {
      // One that it has no handler for stays like this for ever.
      const listed = { actionId, actionType, actionStatus: "WAITING" };
      this.#told.actionStates.push(listed);
      const status = this.#carryOut(actionType);
      if (status) this.#update(listed, status);
    }
  }

  advance(seconds) {
    if (this.#mode === "running" && this.#told.errors[0]?.errorLevel === "FATAL") this.#mode = "idle";
    if (this.#mode === "running" && this.#isAtStop) this.#goOn();
    this.chassis.advance(seconds);
  }

  get #canAccept() {
    if (this.#mode !== "running") return this.#mode === "idle";
    return this.#at === this.#order.nodes.length - 1 && this.#ofOrder.every(isOver);
  }

  get #ofOrder() {
    const ids = this.#order?.nodes.flatMap(({ actions }) => actions.map(({ actionId }) => actionId)) ?? [];
    return this.#told.actionStates.filter(({ actionId }) => ids.includes(actionId));
  }

  /** Also for an order that it has carried out already. The last node's sequence ID stays what it was. */
  #begin(order) {
    const unfinished = this.#told.actionStates.filter((action) => !isOver(action) && !this.#ofOrder.includes(action));
    const actions = order.nodes.flatMap((node) => node.actions);
    Object.assign(this.#told, {
      ...{ orderId: order.orderId, lastNodeId: order.nodes[0].nodeId, errors: [] },
      nodeStates: order.nodes.slice(1).map(({ nodeId, sequenceId, released }) => ({ nodeId, sequenceId, released })),
      actionStates: [
        ...actions.map(({ actionId, actionType }) => ({ actionId, actionType, actionStatus: "WAITING" })),
        ...unfinished,
      ],
    });
    [this.#order, this.#at, this.#isAtStop, this.#mode] = [order, 0, true, "running"];
  }

  #carryOut(actionType) {
    if (actionType === "cancelOrder") {
      if (this.#mode === "idle") return void this.crashes.push("a cancellation with no order");
      for (const action of this.#ofOrder) if (!isOver(action)) action.actionStatus = "FAILED";
      this.chassis.stop();
      this.#setMode("idle");
    } else if (actionType === "startPause") {
      if (this.#mode === "idle") return "FAILED";
      this.#setMode("paused");
    } else if (actionType === "stopPause") {
      if (this.#mode !== "paused") return "FAILED";
      this.#setMode("running");
    } else return undefined;
    return "FINISHED";
  }

  #setMode(mode) {
    this.#mode = mode;
    this.chassis.isPaused = mode === "paused";
  }

  #update(listed, actionStatus) {
    listed.actionStatus = actionStatus;
    this.hasNews = true;
  }

  #goOn() {
    const { nodes } = this.#order;
    for (const action of nodes[this.#at].actions) {
      const listed = this.#ofOrder.find(({ actionId }) => actionId === action.actionId);
      if (isOver(listed)) continue;
      if (listed.actionStatus !== "WAITING") return;
      this.#update(listed, "RUNNING");
      return this.chassis.handle(action, (status) => this.#update(listed, status));
    }
    if (this.#at < nodes.length - 1) return this.#driveOn();
    this.#mode = "idle";
    this.hasNews = true;
  }

  /** It never looks at `released`. */
  #driveOn() {
    const next = this.#order.nodes[this.#at + 1];
    this.#isAtStop = false;
    if (this.findsNoWayTo(next.nodeId)) {
      this.#told.errors.push(complaint("", "FATAL", "Nav goal aborted", { node_id: next.nodeId }));
      this.hasNews = true;
      return;
    }
    this.chassis.driveTo(next.nodePosition, () => {
      this.#at++;
      this.#told.nodeStates.shift();
      Object.assign(this.#told, { lastNodeId: next.nodeId, lastNodeSequenceId: next.sequenceId });
      const goesThrough = next.nodePosition.allowedDeviationXY > 0 && next.actions.length === 0;
      if (goesThrough && this.#told.nodeStates.length > 0) this.#driveOn();
      else this.#isAtStop = true;
    });
  }
}

function checkOrder(order) {
  hasOnly(order, FIELDS.order);
  for (const node of order.nodes) {
    hasOnly(node, FIELDS.node);
    hasOnly(node.nodePosition, FIELDS.position);
  }
  for (const edge of order.edges) {
    hasOnly(edge, `${FIELDS.edge} orientationType`);
    if (edge.trajectory) throw new Error("its converter garbles a list of numbers");
  }
  for (const action of [...order.nodes, ...order.edges].flatMap(({ actions }) => actions)) {
    hasOnly(action, FIELDS.action);
    if (action.actionParameters?.some(({ value }) => typeof value !== "string"))
      throw new Error("a value is no string");
  }
}

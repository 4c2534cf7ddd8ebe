import { isDeepStrictEqual } from "node:util";
import { complaint, FIELDS, HEADER, hasOnly, isOver, RosClient } from "./chassis.ts";

/** How long its adapter takes to answer an instant action. */
const SECONDS_TO_ANSWER = 0.15;

/** Behaves as the bridge and the controller of InOrbit's ros_amr_interop (humble-devel, bebd6d2) read. */
export class InOrbitClient extends RosClient {
  /** It reports every 5 s, and otherwise only on request or with an error. */
  stepsBetweenStates = 50;
  rejections = [];
  #order = { orderId: "-1", nodes: [], edges: [] };
  #told = { orderId: "", orderUpdateId: 0, lastNodeId: "", lastNodeSequenceId: 0, newBaseRequest: false };
  #lists = { nodeStates: [], edgeStates: [], actionStates: [], errors: [] };
  #nodeActions = [];
  #pending = [];
  #cancel;
  #isNavigating = false;

  get state() {
    const { agvPosition, isDriving, isPaused } = this.chassis;
    return structuredClone({
      ...{ version: "2.0.0", ...this.#told, ...this.#lists, agvPosition, driving: isDriving, paused: isPaused },
      ...{ loads: [], informations: [], operatingMode: "AUTOMATIC" },
      batteryState: { batteryCharge: 100, charging: false },
      safetyState: { eStop: "NONE", fieldViolation: false },
    });
  }

  takeOrder(order) {
    if (!this.survives(() => checkOrder(order))) return;
    const isActive = this.#isActive;
    if (order.orderId !== this.#order.orderId) {
      if (isActive) this.#reject(order, "There is an active running order.");
      else this.#accept(order, false);
    } else if (order.orderUpdateId !== this.#order.orderUpdateId) {
      const same = ({ nodeId, sequenceId, nodePosition, actions }) => ({ nodeId, sequenceId, nodePosition, actions });
      const joins = isDeepStrictEqual(same(this.#order.nodes.at(-1)), same(order.nodes[0]));
      if (joins && order.orderUpdateId > this.#order.orderUpdateId) this.#accept(order, isActive);
      else this.#reject(order, "New base start node doesn't match with old base last node");
    }
  }

  takeInstantActions(message) {
    if (!this.survives(() => hasOnly(message, `${HEADER} actions instantActions`))) return;
    for (const action of message.instantActions ?? message.actions) {
      const { actionId, actionType } = action;
      const listed = { actionId, actionType, actionStatus: "RUNNING" };
      this.#lists.actionStates.push(listed);
      if (actionType === "cancelOrder") this.#cancel = listed;
      else this.#pending.push({ listed, seconds: SECONDS_TO_ANSWER });
    }
  }

  advance(seconds) {
    for (const pending of this.#pending) pending.seconds -= seconds;
    for (const { listed } of this.#pending.filter((one) => one.seconds <= 0)) {
      listed.actionStatus = "FINISHED";
      if (listed.actionType.endsWith("Pause")) this.chassis.isPaused = listed.actionType === "startPause";
      this.hasNews ||= listed.actionType === "stateRequest";
    }
    this.#pending = this.#pending.filter((one) => one.seconds > 0);
    if (this.#cancel) this.#cancelOrder();
    else if (this.#isActive) this.#goOn();
    this.chassis.advance(seconds);
  }

  get #isActive() {
    const { actionStates, nodeStates, edgeStates } = this.#lists;
    const isAtWork = actionStates.some((action) => action !== this.#cancel && !isOver(action));
    return isAtWork || (nodeStates.length > 0 && edgeStates.length > 0);
  }

  #reject({ orderId, orderUpdateId }, reason) {
    const references = { order_id: orderId, order_update_id: orderUpdateId };
    this.#lists.errors.push(complaint("orderUpdateError", "WARNING", reason, references));
    this.rejections.push(reason);
    this.hasNews = true;
  }

  #accept(order, isStitch) {
    const { orderId, orderUpdateId, nodes, edges } = order;
    const stays = (part) => isStitch && part.released && part.sequenceId !== nodes[0].sequenceId;
    const { nodeStates, edgeStates, actionStates } = this.#lists;
    const isNew = orderId !== this.#order.orderId;
    const waiting = [...nodes, ...edges].flatMap(({ actions }) => actions);
    this.#lists = {
      nodeStates: [
        ...nodeStates.filter(stays),
        ...nodes.map(({ nodeId, sequenceId, released }) => ({ nodeId, sequenceId, released })),
      ],
      edgeStates: [
        ...edgeStates.filter(stays),
        ...edges.map(({ edgeId, sequenceId, released }) => ({ edgeId, sequenceId, released })),
      ],
      // With no action on the joint, the source's slice drops all that it had listed.
      actionStates: [
        ...(isNew ? [] : actionStates.slice(0, -nodes[0].actions.length)),
        ...waiting.map(({ actionId, actionType }) => ({ actionId, actionType, actionStatus: "WAITING" })),
      ],
      errors: [],
    };
    const kept = this.#order;
    this.#order = {
      ...order,
      nodes: [...kept.nodes.filter(stays), ...nodes],
      edges: [...kept.edges.filter(stays), ...edges],
    };
    Object.assign(this.#told, { orderId, orderUpdateId, newBaseRequest: false });
    if (!isStitch) this.#pass(nodes[0]);
  }

  #pass({ nodeId, sequenceId, actions }) {
    this.#lists.nodeStates = this.#lists.nodeStates.filter((node) => node.sequenceId !== sequenceId);
    Object.assign(this.#told, { lastNodeId: nodeId, lastNodeSequenceId: sequenceId });
    this.#nodeActions = actions;
  }

  #goOn() {
    const listedOf = ({ actionId }) => this.#lists.actionStates.find((one) => one.actionId === actionId);
    const action = this.#nodeActions.find((one) => listedOf(one) && !isOver(listedOf(one)));
    const listed = action && listedOf(action);
    if (listed?.actionStatus === "WAITING") {
      listed.actionStatus = "RUNNING";
      this.chassis.handle(action, (actionStatus) => Object.assign(listed, { actionStatus }));
    }
    const after = (steps) => (part) => part.sequenceId === this.#told.lastNodeSequenceId + steps;
    const [edge, node] = [this.#order.edges.find(after(1)), this.#order.nodes.find(after(2))];
    if (action || this.#isNavigating || !edge) return;
    this.#told.newBaseRequest = !edge.released;
    if (!edge.released) return;
    this.#isNavigating = true;
    this.chassis.driveTo(node.nodePosition, () => {
      this.#isNavigating = false;
      this.#lists.edgeStates = this.#lists.edgeStates.filter(({ edgeId }) => edgeId !== edge.edgeId);
      this.#pass(node);
    });
  }

  #cancelOrder() {
    const wasActive = this.#isActive;
    this.#cancel.actionStatus = wasActive ? "FINISHED" : "FAILED";
    this.#cancel = undefined;
    this.hasNews ||= !wasActive;
    if (!wasActive) return;
    for (const action of this.#lists.actionStates) if (!isOver(action)) action.actionStatus = "FAILED";
    this.chassis.stop();
    Object.assign(this.#lists, { nodeStates: [], edgeStates: [] });
    this.#order = { orderId: "-1", nodes: [], edges: [] };
    this.#isNavigating = false;
    this.#nodeActions = [];
  }
}

/** The bridge turns some numbers into floats, and the message types insist on it for the rest. */
function checkOrder(order) {
  hasOnly(order, FIELDS.order);
  const isFloat = (value) => value === undefined || !Number.isInteger(value);
  for (const node of order.nodes) {
    const { theta, allowedDeviationXY, allowedDeviationTheta } = node.nodePosition;
    hasOnly(node, FIELDS.node);
    hasOnly(node.nodePosition, FIELDS.position);
    if (theta === undefined) throw new Error("no theta");
    if (!isFloat(allowedDeviationXY) || !isFloat(allowedDeviationTheta)) throw new Error("a deviation is no float");
  }
  for (const edge of order.edges) {
    hasOnly(edge, FIELDS.edge);
    if (edge.trajectory && !edge.trajectory.knotVector.every(isFloat)) throw new Error("a knot is no float");
  }
  for (const { actions } of [...order.nodes, ...order.edges])
    for (const action of actions) hasOnly(action, FIELDS.action);
}

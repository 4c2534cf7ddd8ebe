import { StandIn } from "../../../src/emulators/vehicles/stand-in.ts";
import { complaint } from "./chassis.ts";

const BLOCKING = { cancelOrder: "HARD", startPause: "HARD", stopPause: "HARD", stateRequest: "NONE" };

/** A stand-in behind the parser and the validators of libVDA5050++, as cmraaron's copy of June 2023 reads. */
export class LibVda5050ppClient extends StandIn {
  crashes = [];
  rejections = [];
  #errors = [];

  constructor({ build }) {
    super(build);
  }

  get stateMessage() {
    const { state } = this;
    return { ...state, errors: [...state.errors, ...this.#errors] };
  }

  takeOrder(order) {
    const parameters = order.nodes.flatMap(({ actions }) => actions).flatMap((action) => action.actionParameters ?? []);
    if (parameters.some(({ value }) => typeof value !== "string"))
      return void this.crashes.push("a value is no string");
    const [{ nodeId }] = order.nodes;
    const { orderId, lastNodeId } = this.state;
    if (order.orderId !== orderId && nodeId !== lastNodeId)
      return this.#reject("First Node of the Order is not trivially reachable", { "node.nodeId": nodeId });
    this.#errors = [];
    super.takeOrder(order);
  }

  takeInstantActions({ instantActions }) {
    if (!instantActions) return void this.crashes.push("no key instantActions");
    const undeclared = instantActions.find(({ actionType, blockingType }) => BLOCKING[actionType] !== blockingType);
    if (undeclared) this.#reject("Unknown action", { "action.actionId": undeclared.actionId });
    else super.takeInstantActions({ actions: instantActions });
  }

  #reject(words, references) {
    this.#errors = [complaint("OrderError", "WARNING", words, references)];
    this.rejections.push(words);
    this.hasNews = true;
  }
}

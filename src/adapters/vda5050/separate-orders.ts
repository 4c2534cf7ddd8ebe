import { isReferenceTo, OWN_ID_PREFIX, referenceOf, type VehicleError, type VehicleState } from "./vehicle-state.ts";
import type { OrderMessage } from "./wire/messages.ts";

// For a vehicle that ignores updates, each is sent as an order of its own, and read back as if it were an update. The
// order's ID holds all that this takes, so it works across a restart: `tf-7:3` is the update of `tf-7` that joins at
// its third node.

export function updateIdAt(joint: number): number {
  return joint + 1;
}

export function asSeparateOrder(message: OrderMessage): OrderMessage {
  const { orderId, orderUpdateId, nodes, edges } = message;
  if (orderUpdateId === 0) return message;
  const renumbered = <Part extends { sequenceId: number }>(part: Part) => ({
    ...part,
    sequenceId: part.sequenceId - sequenceShiftOf(orderUpdateId),
  });
  return {
    orderId: `${orderId}:${orderUpdateId}`,
    orderUpdateId: 0,
    nodes: nodes.map(renumbered),
    edges: edges.map(renumbered),
  };
}

export function asUpdatedOrder(state: VehicleState): VehicleState {
  const { orderId, orderUpdateId } = idsIn(state.orderId);
  const shift = sequenceShiftOf(orderUpdateId);
  return {
    ...state,
    orderId,
    orderUpdateId,
    lastNodeSequenceId: state.lastNodeSequenceId + shift,
    nodeStates: state.nodeStates.map((node) => ({ ...node, sequenceId: node.sequenceId + shift })),
    errors: state.errors.map(aboutUpdate),
  };
}

function aboutUpdate(error: VehicleError): VehicleError {
  const named = referenceOf(error, "orderId");
  if (named === undefined) return error;
  const others = error.errorReferences.filter(({ referenceKey }) => !isReferenceTo(referenceKey, "orderId"));
  const ids = Object.entries(idsIn(named)).map(([key, value]) => ({ referenceKey: key, referenceValue: `${value}` }));
  return { ...error, errorReferences: [...ids, ...others] };
}

function idsIn(sent: string) {
  const [, orderId = sent, update = "0"] = (sent.startsWith(OWN_ID_PREFIX) && /^(.*):(\d{1,9})$/.exec(sent)) || [];
  return { orderId, orderUpdateId: Number(update) };
}

function sequenceShiftOf(updateId: number): number {
  return 2 * Math.max(0, updateId - updateIdAt(0));
}

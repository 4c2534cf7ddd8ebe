import type { Drive } from "../../model/drive.ts";
import type { Channel } from "./channel.ts";
import { updateIdAt } from "./separate-orders.ts";
import { lastIndexOf, nodeReached, orderOf, type VehicleOrder } from "./vehicle-order.ts";
import { isBusy, type VehicleState } from "./vehicle-state.ts";

export type Limits = Pick<Channel, "dialect" | "limitsStamp" | "objectionTo">;

/**
 * Cuts a drive into the messages that one vehicle can take. For most, that is one for each revision, with all the rest
 * of the route. Others get no horizon, or only as many nodes ahead as fit, and more as they pass them. No message
 * releases more than the drive does.
 */
export class Feed {
  /** The latest message. The next is made only once the vehicle has confirmed this one. */
  order: VehicleOrder;
  /** Why not even the next edge can be sent. */
  objection: string | undefined;
  readonly #limits: Limits;
  #whole: VehicleOrder;
  /** The limits that `order` was cut for; undefined until it has been. */
  #cutFor: string | undefined;
  /** The circumstances in which no further node fitted. */
  #fullAt: string | undefined;

  constructor(drive: Drive, limits: Limits) {
    this.#limits = limits;
    this.#whole = this.order = orderOf(drive);
  }

  revise(drive: Drive): void {
    if (drive.revision > this.#whole.revision) this.#whole = orderOf(drive);
  }

  /** Settles which message is in hand, and cuts it anew if it is unconfirmed and the limits have changed. */
  begin(state: VehicleState, reached: number): void {
    const { limitsStamp } = this.#limits;
    if (this.#cutFor === limitsStamp) return;
    if (this.#cutFor === undefined && this.#comesInPieces) {
      const isHeld = state.orderId === this.order.orderId;
      this.order = isHeld ? heldOf(this.#whole, state) : { ...this.#whole, updateId: 0, joint: 0 };
    }
    this.#cutFor = limitsStamp;
    if (isConfirmed(this.order, state) || this.order.isCut) return;
    const piece = this.#pieceOf(this.order, reached);
    this.objection = this.#limits.objectionTo(piece);
    this.order = piece;
  }

  /** For a vehicle that has confirmed the latest message. Returns whether there is a new one. */
  advance(state: VehicleState, reached: number): boolean {
    const [{ order }, whole, { takes }] = [this, this.#whole, this.#limits.dialect.profile];
    if (whole.revision === order.revision && whole.base === order.base) return false;
    const isAtBase = reached === order.base;
    const circumstances = `${reached} ${whole.revision} ${this.#limits.limitsStamp}`;
    const mayTakeMore = takes !== "orders" || (isAtBase && !state.driving && !isBusy(state));
    if (mayTakeMore && circumstances !== this.#fullAt) {
      const updateId = takes === "orders" ? updateIdAt(order.base) : Math.max(whole.revision, order.updateId + 1);
      const next = this.#pieceOf({ ...whole, updateId, joint: order.base }, reached);
      // With no more base, an update is only good for changing the horizon.
      if (next.base > order.base || (whole.base === order.base && !takes)) {
        this.order = next;
        return true;
      }
      this.#fullAt = circumstances;
      if (isAtBase && whole.base > order.base)
        this.objection = this.#limits.objectionTo({ ...next, last: reached + 1 });
    }
    if (whole.revision !== order.revision) {
      const { updateId, joint, base, last } = order;
      this.order = { ...whole, updateId, joint, base, last };
    }
    return false;
  }

  /** The latest message takes the horizon away. */
  cutShort(): void {
    const { updateId, base } = this.order;
    this.order = { ...this.order, updateId: updateId + 1, joint: base, last: base, isCut: true };
  }

  /** Its messages so far may not have followed the drive's revisions, so only the vehicle can say what it has. */
  get #comesInPieces(): boolean {
    const whole = this.#whole;
    const released = { ...whole, joint: 0, last: Math.min(lastIndexOf(whole), whole.base + 1) };
    return this.#limits.dialect.profile.takes !== undefined || this.#limits.objectionTo(released) !== undefined;
  }

  /** All that lies ahead of the vehicle must fit in one message, which keeps its states small too. */
  #pieceOf(order: VehicleOrder, reached: number): VehicleOrder {
    const { joint } = order;
    const { takes } = this.#limits.dialect.profile;
    const from = Math.min(joint, Math.max(0, reached));
    const fits = (last: number) => this.#limits.objectionTo({ ...order, joint: from, last }) === undefined;
    const end = takes ? order.base : lastIndexOf(order);
    const last = fits(end) ? end : lastThatHolds(joint, end - 1, fits);
    // A node of horizon tells the vehicle that its order goes on.
    const keepsHorizon = !takes && last < end && last - from > 1;
    return { ...order, last, base: Math.max(joint, Math.min(order.base, keepsHorizon ? last - 1 : last)) };
  }
}

export function isConfirmed(order: VehicleOrder, { orderId, orderUpdateId }: VehicleState): boolean {
  return orderId === order.orderId && orderUpdateId >= order.updateId;
}

/** What a vehicle has of an order, by its own word. */
function heldOf(whole: VehicleOrder, state: VehicleState): VehicleOrder {
  const furthest = (nodes: VehicleState["nodeStates"]) =>
    nodes.reduce((index, { sequenceId }) => Math.max(index, sequenceId / 2), nodeReached(whole, state));
  const base = Math.min(whole.base, furthest(state.nodeStates.filter(({ released }) => released)));
  // A horizon that the drive no longer has must still be taken from it.
  const revision = furthest(state.nodeStates) > lastIndexOf(whole) ? -1 : whole.revision;
  return { ...whole, revision, updateId: state.orderUpdateId, joint: base, base, last: furthest(state.nodeStates) };
}

/** By bisection. It gives `low` if the test holds for none. */
function lastThatHolds(low: number, high: number, holds: (index: number) => boolean): number {
  let [good, bad] = [low, high + 1];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (holds(middle)) good = middle;
    else bad = middle;
  }
  return good;
}
